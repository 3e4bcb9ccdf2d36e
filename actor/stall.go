package actor

import (
	"slices"
	"time"

	"github.com/admmsim/admmsim/internal/remote"
)

// describe fills in an agent's answer to a poll, reusing its memory.
func (h *host) describe(s *remote.Answer, agent int, now time.Duration) {
	a := &h.agents[agent]
	s.Agent, s.Horizon, s.Links = agent, h.links.Horizon, s.Links[:0]
	s.Busy = a.busy() || h.opening(agent) && a.down == 0
	for k := range h.cfg.Graph.Degree(agent) {
		s.Links = append(s.Links, h.links.State(agent, k, now))
	}
}

// progress is what a poll shows.
type progress int

const (
	stuck       progress = iota // no gate would open even if every resend got through
	needsResend                 // one would
	active                      // a step or a fresh message is under way
)

// progressOf reads a poll. On the real clock agents answer at different moments, and
// yet a live run never looks stuck: the first agent to step after it has answered
// needs a message to do so, and the poll shows that message as sent and not seen.
func (c *conductor) progressOf(states []remote.Answer, now time.Duration) progress {
	best := stuck
	for agent := range states {
		switch s := &states[agent]; {
		case c.Gone[agent]:
		case s.Busy || s.Horizon > now:
			return active
		case best == stuck && !c.Halted[agent] && c.Steps[agent] < c.cfg.Rounds && c.mayStep(states, agent):
			best = needsResend
		}
	}
	return best
}

// mayStep reports whether an agent's gate would open if every resend got through.
func (c *conductor) mayStep(states []remote.Answer, agent int) bool {
	schedule, neighbors := &c.cfg.Schedule, c.cfg.Graph.Neighbors(agent)
	downFromStart := c.Steps[agent] == 0 && c.outageCounts[agent].down > 0 // its first step needs no message
	willBeDismissed := c.cfg.Stop != nil && slices.ContainsFunc(neighbors, func(peer int) bool { return c.Halted[peer] && !c.Gone[peer] })
	if schedule.Free || downFromStart || willBeDismissed {
		return true
	}
	fresh, live := 0, 0
	for k, link := range states[agent].Links {
		peer := neighbors[k]
		back, _ := slices.BinarySearch(c.cfg.Graph.Neighbors(peer), agent)
		usable := link.Waiting && !link.TooOld
		resendable := !c.Gone[peer] && !link.Closed && states[peer].Links[back].Sent > link.Seen
		switch {
		case usable || resendable:
			fresh++
		case link.Silent || link.Closed || schedule.GiveUp > 0 && c.Gone[peer]:
			continue
		case schedule.overdue(link):
			return false
		}
		live++
	}
	return fresh >= schedule.quorum(c.cfg.inDegree(agent), live)
}

// waits names, for each agent, the neighbours that keep its gate shut. Those
// who wait for an agent that is gone come first, as they are the cause.
func (c *conductor) waits(states []remote.Answer) []Wait {
	var causes, rest []Wait
	for agent := range states {
		if c.Gone[agent] || c.Halted[agent] || c.Steps[agent] >= c.cfg.Rounds {
			continue
		}
		var overdue, missing []int
		for k, peer := range c.cfg.Graph.Neighbors(agent) {
			if link := states[agent].Links[k]; c.cfg.Schedule.overdue(link) {
				overdue = append(overdue, peer)
			} else if !link.Waiting && !link.Silent && !link.Closed {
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
