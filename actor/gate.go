package actor

import (
	"cmp"
	"time"

	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/linklayer"
)

// This file is the async scheduler. An agent's gate opens, and it steps, when it
// holds fresh messages from min(S, degree) neighbours and no other has been missing
// for tau − 1 of its steps; under ByAge, no message that it holds may be older than
// tau either. While it waits, it resends after every timeout.

// wait starts an agent's timeout, and has its gate tried.
func (h *host) wait(agent int, now time.Duration) {
	if h.cfg.Schedule.Async {
		h.agents[agent].resendAt = now + h.cfg.Schedule.Timeout
		h.agents[agent].heldFrom = agenda.Never
		h.ready = append(h.ready, int32(agent))
	}
}

// setAlarm keeps at most one entry an agent on the agenda. One that rings early is
// set again, which is cheaper than moving it at every step.
func (h *host) setAlarm(agent int, at time.Duration) {
	if a := &h.agents[agent]; !a.alarmSet {
		a.alarmSet = true
		h.alarms.Push(at, int32(agent))
	}
}

func (h *host) tryGates(now time.Duration) {
	for h.alarms.Next() <= now {
		agent := h.alarms.Pop()
		h.agents[agent].alarmSet = false
		h.ready = append(h.ready, agent)
	}
	ready := h.links.Recipients(h.ready)
	for len(ready) > 0 {
		for _, agent := range ready {
			h.tryGate(int(agent), now)
		}
		for _, agent := range ready {
			h.tryResend(int(agent), now)
		}
		h.answer(now)
		ready = h.links.Recipients(ready[:0]) // of resends that arrived at once
	}
	h.ready = ready
}

func (h *host) tryGate(agent int, now time.Duration) {
	a := &h.agents[agent]
	if a.busy() || a.down > 0 || a.halted || a.steps >= h.cfg.Rounds {
		return
	}
	if h.cfg.Schedule.Free || h.opening(agent) || h.dismissed(agent) || h.gateOpen(agent, now) {
		h.begin(agent, a.steps+1, now)
	}
}

func (h *host) tryResend(agent int, now time.Duration) {
	a := &h.agents[agent]
	if a.busy() || a.down > 0 || a.halted || h.cfg.Schedule.Free {
		return
	}
	if a.resendAt <= now {
		h.links.Resend(agent, now)
		a.resendAt = now + h.links.UntilResend(h.cfg.Schedule.Timeout)
	}
	h.setAlarm(agent, a.resendAt)
}

// gateOpen is asked at every arrival, and a hub has thousands of links, so it goes through them all only when it must.
func (h *host) gateOpen(agent int, now time.Duration) bool {
	a, schedule := &h.agents[agent], &h.cfg.Schedule
	fresh, live := h.links.Waiting(agent), a.inDegree
	if halts := h.links.HeardOfHalt(agent); schedule.GiveUp > 0 || a.restarts > 0 || halts {
		stillHeld := a.heldFrom <= now && h.findOverdue(agent, now)
		stillTooFew := !halts && now < a.liveUntil && fresh < schedule.quorum(a.inDegree, a.live)
		if stillHeld || stillTooFew {
			return false
		}
		// A link that was silent may have spoken, after a restart an older copy of a
		// message may have come, and a neighbour that has halted is not waited for.
		a.checked = 0
		fresh, live = h.countLinks(agent, now)
		a.live, a.liveUntil = live, h.links.NextSilence(agent, now)
	}
	if fresh < schedule.quorum(a.inDegree, live) {
		return false
	}
	if h.findOverdue(agent, now) {
		a.heldFrom = min(a.heldFrom, now)
		return false
	}
	return true
}

// countLinks counts an agent's links with a fresh message, and those from which it has one or may expect one.
func (h *host) countLinks(agent int, now time.Duration) (fresh, live int) {
	for k := range h.agents[agent].mail.Slots {
		link := h.links.State(agent, k, now)
		if link.Waiting {
			fresh++
		}
		if link.Waiting || !link.Silent && !link.Closed {
			live++
		}
	}
	return fresh, live
}

// findOverdue goes on through the links that are not yet checked, and stops at one that is overdue.
func (h *host) findOverdue(agent int, now time.Duration) bool {
	if h.links.MaxAge == 0 && h.links.MostMissed(agent) < h.cfg.Schedule.Tau-1 {
		return false
	}
	for a := &h.agents[agent]; a.checked < len(a.mail.Slots); a.checked++ {
		if h.cfg.Schedule.overdue(h.links.State(agent, a.checked, now)) {
			a.heldBy = a.checked
			return true
		}
	}
	return false
}

// inDegree is the number of neighbours that can send to an agent.
func (cfg *Config) inDegree(agent int) int {
	count := cfg.Graph.Degree(agent)
	if cfg.Graph.Directed() {
		for _, peer := range cfg.Graph.Neighbors(agent) {
			if !cfg.Graph.HasArc(peer, agent) {
				count--
			}
		}
	}
	return count
}

// quorum is the number of fresh messages that an agent needs, when it has not
// given up on `live` of its neighbours.
func (s *Schedule) quorum(degree, live int) int {
	return min(cmp.Or(s.S, (degree+1)/2), live)
}

// overdue reports whether the next step must have a newer message from the link.
func (s *Schedule) overdue(link linklayer.LinkState) bool {
	missedTooOften := !link.Waiting && int(link.Missed) >= s.Tau-1
	return !link.Silent && !link.Closed && (link.TooOld || missedTooOften)
}
