package stress

import (
	"fmt"
	"slices"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
)

const localStop = "local"

// drawStop lets the agents of some runs stop by themselves, where the rule takes the setting.
func (s *scenario) drawStop(d sampler) {
	if d.chance(0.2) && !s.Directed && s.faultFree.Traits.FallsSilent == "" {
		s.Stop = localStop
	}
}

// Multipliers shows the stopping rule those of the agent within.
func (s recordingAgent) Multipliers() []float64 {
	if holder, ok := s.Agent.(actor.MultiplierHolder); ok {
		return holder.Multipliers()
	}
	return nil
}

// haltsByOwnRule reports whether some agents may have stepped on beside a neighbour that
// had halted. The schedulers' rules then do not bind them.
func (r *record) haltsByOwnRule() bool { return r.Stop != localStop && len(r.result.Halted) > 0 }

// checkHalting requires that an agent which has halted takes no step, and that the
// result names just those whose packets carry the news.
func (r *record) checkHalting() error {
	haltedAt := map[int]time.Duration{}
	for i := range r.events {
		if e := &r.events[i]; e.Halted && e.Resend == 0 {
			if at, before := haltedAt[e.From]; before && at != e.SentAt {
				return fmt.Errorf("agent %s halted at %v, and again at %v", r.name(e.From), at, e.SentAt)
			}
			haltedAt[e.From] = e.SentAt
		}
	}
	for i := range r.events {
		e := &r.events[i]
		if at, halted := haltedAt[e.From]; halted && !e.Halted && e.SentAt > at {
			return fmt.Errorf("agent %s halted at %v, and sent a packet without the news at %v", r.name(e.From), at, e.SentAt)
		}
	}
	if r.Clock == "real" && r.result.Status != bench.Stopped {
		return nil // agents may halt after the run has ended
	}
	for agent := range r.setup.Network.Len() {
		_, told := haltedAt[agent]
		named := slices.Contains(r.result.Halted, r.name(agent))
		if gone := slices.Contains(r.result.Gone, r.name(agent)); told != named && !gone && r.setup.Network.Degree(agent) > 0 {
			return fmt.Errorf("the result has %v as halted, but the packets of agent %s say otherwise", r.result.Halted, r.name(agent))
		}
	}
	return nil
}

// wrongWithStopped says what does not fit the status stopped, if anything.
func (r *record) wrongWithStopped() string {
	result, agents := r.result, r.setup.Graph.Len()
	if r.Stop == localStop {
		agents = r.setup.Network.Len()
	}
	for agent := range agents {
		if name := r.name(agent); !slices.Contains(result.Halted, name) && !slices.Contains(result.Gone, name) {
			return "agent " + name + " has not halted"
		}
	}
	if within := result.Error <= *r.setup.Experiment.Tol; within != (result.Late != nil) {
		return fmt.Sprintf("its error is %.3g, and it is late by %v", result.Error, result.Late)
	}
	return ""
}
