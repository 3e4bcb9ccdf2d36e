package actor

import (
	"slices"
	"time"

	"github.com/admmsim/admmsim/channel"
)

// standing is one agent's answer when an async run has gone quiet.
type standing struct {
	Agent   int
	Busy    bool          // a step is under way, or is the agent's first
	Horizon time.Duration // until then, a fresh message may be in flight
	Links   []channel.LinkState
}

// describe fills in an agent's standing, reusing its memory.
func (h *host) describe(s *standing, agent int, now time.Duration) {
	st := &h.stations[agent]
	s.Agent, s.Horizon, s.Links = agent, h.links.Horizon, s.Links[:0]
	s.Busy = st.busy || h.opening(agent) && st.down == 0
	for k := range st.in.ports {
		s.Links = append(s.Links, h.links.State(agent, k, now))
	}
}

// prospect is what a census shows.
type prospect int

const (
	hopeless prospect = iota // no gate would open even if every resend got through
	hopeful                  // one would
	active                   // a step or a fresh message is under way
)

// judge reads a census. On the real clock agents answer at different moments,
// which is safe: the first of them to step after answering must have used a
// message that the census shows as sent and not seen.
func (c *conductor) judge(census []standing, now time.Duration) prospect {
	best := hopeless
	for agent := range census {
		switch s := &census[agent]; {
		case c.Gone[agent]:
		case s.Busy || s.Horizon > now:
			return active
		case best == hopeless && c.steps[agent] < c.cfg.Rounds && c.mayStep(census, agent):
			best = hopeful
		}
	}
	return best
}

func (c *conductor) mayStep(census []standing, agent int) bool {
	schedule, neighbors := &c.cfg.Schedule, c.cfg.Graph.Neighbors(agent)
	if c.steps[agent] == 0 && c.conditions[agent].down > 0 {
		return true
	}
	fresh, live := 0, 0
	for k, link := range census[agent].Links {
		peer := neighbors[k]
		switch {
		case link.Waiting || !c.Gone[peer] && c.sentTo(census, peer, agent) > link.Seen:
			fresh++
		case link.Silent || schedule.GiveUp > 0 && c.Gone[peer]:
			continue
		case schedule.overdue(link):
			return false
		}
		live++
	}
	return fresh >= schedule.quorum(len(neighbors), live)
}

func (c *conductor) sentTo(census []standing, from, to int) uint32 {
	k, _ := slices.BinarySearch(c.cfg.Graph.Neighbors(from), to)
	return census[from].Links[k].Sent
}

// waits names, for each agent, the neighbours that keep its gate shut. Those
// who wait for an agent that is gone come first, as they are the cause.
func (c *conductor) waits(census []standing) []Wait {
	var causes, rest []Wait
	for agent := range census {
		if c.Gone[agent] || c.steps[agent] >= c.cfg.Rounds {
			continue
		}
		var overdue, missing []int
		for k, peer := range c.cfg.Graph.Neighbors(agent) {
			if link := census[agent].Links[k]; c.cfg.Schedule.overdue(link) {
				overdue = append(overdue, peer)
			} else if !link.Waiting && !link.Silent {
				missing = append(missing, peer)
			}
		}
		wait := Wait{agent, overdue}
		if overdue == nil {
			wait.For = missing
		}
		if slices.ContainsFunc(wait.For, func(peer int) bool { return c.Gone[peer] }) {
			causes = append(causes, wait)
		} else if wait.For != nil {
			rest = append(rest, wait)
		}
	}
	return append(causes, rest...)
}
