package actor

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/stopping"
)

// MultiplierHolder is an [Agent] with multipliers, which the local stopping rule watches
// beside the estimate. An estimate alone can rest at a bound while they still climb.
type MultiplierHolder interface {
	// Multipliers gives them end to end. It is called after each step, and must not
	// change the agent. The slice is read at once, and not kept.
	Multipliers() []float64
}

// stopper applies [Config.Stop] around an agent's steps. A level travels as the last
// integer of a message's header, which the method never sees.
type stopper struct {
	watch    *stopping.Watch
	lastSent []int // the step, by link
}

// newStopper returns nil if the run has no rule. The agent has taken so many steps before.
func newStopper(cfg *Config, agent, steps int) *stopper {
	if cfg.Stop == nil {
		return nil
	}
	var speaks []bool
	for _, peer := range cfg.Graph.Neighbors(agent) {
		speaks = append(speaks, cfg.mustSend(peer, agent))
	}
	return &stopper{watch: cfg.Stop.NewWatch(speaks), lastSent: slices.Repeat([]int{steps}, len(speaks))}
}

// mustSend reports whether the rule needs messages from an agent to its neighbour.
// Beside a hub, a link between two blocks carries them only from the earlier one.
func (cfg *Config) mustSend(from, to int) bool {
	return !cfg.Hub || from < to || from == cfg.Graph.Len()-1
}

// takeLevels removes the levels from the fresh messages, before a step.
func (s *stopper) takeLevels(mail *linklayer.Mail) {
	for link, fresh := range mail.Fresh {
		if !fresh {
			continue
		}
		header := mail.Headers[link]
		last := len(header) - 1
		mail.Headers[link] = header[:last]
		s.watch.Hear(link, int(header[last]))
	}
}

// addLevel puts the agent's new level on the messages of a step, and halts the agent if all were settled.
func (s *stopper) addLevel(mail *linklayer.Mail, agent Agent) {
	var multipliers []float64
	if holder, ok := agent.(MultiplierHolder); ok {
		multipliers = holder.Multipliers()
	}
	level := s.watch.Step(mail.Step, mail.Estimate, multipliers, mail.Silent)
	mail.Halt = mail.Halt || s.watch.Done()
	for link := range mail.Slots {
		slot := &mail.Slots[link]
		if !slot.Full {
			continue
		}
		bytes := int(slot.Bytes)
		if bytes == 0 {
			bytes = 8 * (len(slot.Payload) + len(slot.Header))
		}
		slot.Bytes = int32(min(bytes+stopping.LevelBytes, math.MaxInt32))
		slot.Header = append(slot.Header, int64(level))
		s.lastSent[link] = mail.Step
	}
}

// checkLinks refuses a method that has left a link unused for longer than the rule's
// patience, and for most of the run.
func (s *stopper) checkLinks(cfg *Config, agent, step int) error {
	if cfg.Stop.Patience == 0 {
		return nil
	}
	for link, peer := range cfg.Graph.Neighbors(agent) {
		if quiet := step - s.lastSent[link]; quiet > max(cfg.Stop.Patience, step/2) && cfg.mustSend(agent, peer) {
			return &stopping.QuietError{Agent: cfg.Graph.Name(agent), Neighbor: cfg.Graph.Name(peer), Steps: quiet}
		}
	}
	return nil
}
