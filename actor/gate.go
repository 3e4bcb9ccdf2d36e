package actor

import (
	"time"

	"github.com/admmsim/admmsim/channel"
)

// This file is the async scheduler. An agent steps when it holds fresh messages
// from min(S, degree) neighbours and no other has been missing for tau − 1 of
// its steps. While it waits, it resends after every timeout.

// wait starts an agent's timeout, and has its gate tried.
func (h *host) wait(agent int, now time.Duration) {
	if h.cfg.Schedule.Async {
		h.stations[agent].resendAt = now + h.cfg.Schedule.Timeout
		h.stirred = append(h.stirred, int32(agent))
	}
}

// alarm keeps at most one entry an agent on the agenda. One that rings early is
// set again, which is cheaper than moving it at every step.
func (h *host) alarm(agent int, at time.Duration) {
	if st := &h.stations[agent]; !st.alarmSet {
		st.alarmSet = true
		h.alarms.Push(at, int32(agent))
	}
}

func (h *host) tendGates(now time.Duration) {
	for h.alarms.Next() <= now {
		agent := h.alarms.Pop()
		h.stations[agent].alarmSet = false
		h.stirred = append(h.stirred, agent)
	}
	// A resend that arrives at once stirs more agents.
	for h.stirred = h.links.Stirred(h.stirred); len(h.stirred) > 0; h.stirred = h.links.Stirred(h.stirred[:0]) {
		for _, agent := range h.stirred {
			h.tryGate(int(agent), now)
		}
		for _, agent := range h.stirred {
			h.tryResend(int(agent), now)
		}
	}
}

func (h *host) tryGate(agent int, now time.Duration) {
	st := &h.stations[agent]
	if !st.busy && st.down == 0 && st.steps < h.cfg.Rounds && (h.opening(agent) || h.gateOpen(agent, now)) {
		h.begin(agent, st.steps+1, now)
	}
}

func (h *host) tryResend(agent int, now time.Duration) {
	st := &h.stations[agent]
	if st.busy || st.down > 0 {
		return
	}
	if st.resendAt <= now {
		h.links.Resend(agent, now)
		st.resendAt = now + h.cfg.Schedule.Timeout
	}
	h.alarm(agent, st.resendAt)
}

func (h *host) gateOpen(agent int, now time.Duration) bool {
	st, schedule := &h.stations[agent], &h.cfg.Schedule
	degree := len(st.in.ports)
	live := degree
	if schedule.GiveUp > 0 {
		st.blocker = 0 // a link that was silent may have spoken
		for k := range degree {
			if h.links.State(agent, k, now).Silent {
				live--
			}
		}
	}
	if h.links.Waiting(agent) < schedule.quorum(degree, live) {
		return false
	}
	for ; st.blocker < degree; st.blocker++ {
		if schedule.overdue(h.links.State(agent, st.blocker, now)) {
			return false
		}
	}
	return true
}

// quorum is the number of fresh messages that an agent needs, when it has not
// given up on `live` of its neighbours.
func (s *Schedule) quorum(degree, live int) int {
	if s.S == 0 {
		return min((degree+1)/2, live)
	}
	return min(s.S, live)
}

// overdue reports whether the next step must have a message from the link.
func (s *Schedule) overdue(link channel.LinkState) bool {
	return !link.Waiting && !link.Silent && int(link.Missed) >= s.Tau-1
}
