package stress

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/channel"
)

// checkScheduler holds every step to its scheduler's rule.
func (r *record) checkScheduler() error {
	for agent, links := range r.byLink() {
		err := r.checkSteps(agent)
		for link := 0; link < len(links) && err == nil; link++ {
			switch {
			case !r.hears(agent, link):
				err = r.checkUnused(agent, link, links[link])
			case r.setup.Schedule.Async:
				err = r.checkStaleness(agent, link, links[link])
			default:
				err = r.checkBarrier(agent, link, links[link])
			}
		}
		if err != nil {
			return fmt.Errorf("agent %s %w", r.name(agent), err)
		}
	}
	return nil
}

// hears reports whether a link runs towards the agent.
func (r *record) hears(agent, link int) bool {
	return r.setup.Network.HasArc(r.setup.Network.Neighbors(agent)[link], agent)
}

// checkUnused requires that nothing comes against the direction of a one-way link.
func (r *record) checkUnused(agent, link int, events []*channel.Event) error {
	if len(events) > 0 || slices.ContainsFunc(r.steps[agent], func(s step) bool { return s.links[link].fresh }) {
		return fmt.Errorf("was sent a message by %s, which has no link to it", r.name(r.setup.Network.Neighbors(agent)[link]))
	}
	return nil
}

func (r *record) checkSteps(agent int) error {
	schedule, last := r.setup.Schedule, 0
	if len(r.steps[agent]) > r.Rounds {
		return fmt.Errorf("took %d steps of %d", len(r.steps[agent]), r.Rounds)
	}
	for k, s := range r.steps[agent] {
		// Only an agent that was down can miss a round.
		if s.round <= last || s.round > last+1 && (schedule.Async || r.upsets&absence == 0) {
			return fmt.Errorf("went from round %d to round %d", last, s.round)
		}
		last = s.round
		fresh, live, incoming := 0, 0, 0
		for number, link := range s.links {
			if !r.hears(agent, number) {
				continue
			}
			incoming++
			live++
			switch {
			case link.silent && (link.fresh || schedule.GiveUp == 0):
				return fmt.Errorf("gave up a neighbour in round %d without cause", s.round)
			case link.silent:
				live--
			case link.fresh:
				fresh++
			}
		}
		quorum := schedule.S
		if quorum == 0 {
			quorum = (incoming + 1) / 2
		}
		quorum = min(quorum, live)
		if schedule.Async && !schedule.Free && fresh < quorum && !r.needsNoMessage(agent, k) {
			return fmt.Errorf("took step %d on %d fresh messages, and needed %d", s.round, fresh, quorum)
		}
	}
	return nil
}

// needsNoMessage reports whether an agent's step number k, from 0, needs no message.
func (r *record) needsNoMessage(agent, k int) bool { return k == 0 && agent < r.setup.Graph.Len() }

// checkStaleness is async's bound: no neighbour is missing for tau steps in a row. Free has none.
func (r *record) checkStaleness(agent, link int, events []*channel.Event) error {
	peer := r.name(r.setup.Network.Neighbors(agent)[link])
	unread, missed := len(delivered(events)), 0
	for k, s := range r.steps[agent] {
		missed++
		if s.links[link].fresh {
			unread--
			missed = 0
		}
		switch {
		case unread < 0:
			return fmt.Errorf("had by step %d more fresh messages from %s than were delivered", s.round, peer)
		case r.setup.Schedule.Free:
		case missed >= r.setup.Schedule.Tau && !s.links[link].silent && !r.needsNoMessage(agent, k):
			return fmt.Errorf("took step %d with nothing from %s for %d steps, and tau is %d", s.round, peer, missed, r.setup.Schedule.Tau)
		}
	}
	return nil
}

// checkBarrier is the rule of sync and color: a step sees no message of its own
// turn or a later one and, without a deadline, every one of an earlier turn.
func (r *record) checkBarrier(agent, link int, events []*channel.Event) error {
	peer, unread := r.setup.Network.Neighbors(agent)[link], delivered(events)
	for _, s := range r.steps[agent] {
		due := 0
		for due < len(unread) && r.precedes(peer, r.steps[peer][unread[due].Step-1].round, agent, s.round) {
			due++
		}
		switch fresh := s.links[link].fresh; {
		case fresh && due == 0:
			return fmt.Errorf("had in round %d a fresh message from %s, and none from an earlier turn was unread", s.round, r.name(peer))
		case r.setup.Schedule.Deadline > 0 && fresh:
			due = 1 // the rest may still be on their way
		case r.setup.Schedule.Deadline > 0:
			due = 0
		case !fresh && due > 0:
			return fmt.Errorf("stepped in round %d before message %d from %s had come", s.round, unread[0].Number, r.name(peer))
		}
		unread = unread[due:]
	}
	return nil
}

// precedes reports whether one agent's turn in a round comes before another's.
func (r *record) precedes(a, roundOfA, b, roundOfB int) bool {
	colors := r.setup.Schedule.Colors
	return roundOfA < roundOfB || roundOfA == roundOfB && colors != nil && colors[a] < colors[b]
}

// delivered leaves out the news of a halt, after which the receiver's method takes no step.
func delivered(events []*channel.Event) []*channel.Event {
	var kept []*channel.Event
	for _, e := range events {
		if e.Fate == channel.Delivered && !e.Halted {
			kept = append(kept, e)
		}
	}
	return kept
}
