package stress

import (
	"fmt"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/trait"
)

// mediumShare of the runs on the virtual clock share a radio.
const mediumShare = 0.2

// drawMedium favours radios so fast that a round takes some ticks, and the timed faults span many rounds.
func (s *scenario) drawMedium(d sampler) (err error) {
	parameters := fmt.Sprintf("rate=%s,pack=%t", oneOf(d, "250kbit", "2Mbit", "10Mbit"), d.chance(0.3))
	if d.real || !d.chance(mediumShare) {
		return nil
	}
	if s.collides = d.chance(0.6); s.collides {
		s.Medium = fmt.Sprintf("csma:retries=%d,%s", oneOf(d, 0, 0, 1, 3), parameters)
	} else {
		s.Medium = "tdma:" + parameters
	}
	schedule := s.faultFree.Schedule
	waitsForAll := schedule.Tau == 1 || !schedule.Async && schedule.Deadline == 0
	if s.collides || !waitsForAll { // loss, or a long delay, that never ends
		s.lasting = true
		s.upsets |= trait.Persistence
	}
	s.lossy = s.lossy || s.collides
	s.cannotAgree = s.cannotAgree || schedule.GiveUp > 0 // a neighbour's turn may come too seldom
	if !s.collides && schedule.Colors != nil {           // the slots then set the order of the agents
		e := s.faultFree.Experiment
		e.Medium = s.Medium
		s.faultFree, err = bench.Prepare(e, nil)
	}
	return err
}

// checkRadio requires frames enough for what was delivered, energy that the time can
// account for, and no collision but under csma.
func (r *record) checkRadio() error {
	const asleep, listening = 0.06e-3, 56e-3 // watts: the least and the most that a radio draws
	radio, m, seconds := r.result.Radio, r.result.Messages, r.result.SimSeconds
	if lost := m.DroppedBy[faults.CauseCollision.String()] + m.DroppedBy[faults.CauseBusy.String()]; lost > 0 && !r.collides {
		return fmt.Errorf("%d messages were lost to other frames under %s", lost, r.Medium)
	}
	if m.Delivered > 0 && radio.Frames == 0 {
		return fmt.Errorf("%d messages were delivered without a frame", m.Delivered)
	}
	for agent, joules := range radio.AgentJoules {
		const rounding = 1e-9
		if !(asleep*seconds*(1-rounding) <= joules && joules <= listening*seconds*(1+rounding)) {
			return fmt.Errorf("agent %s used %g J in %g s", r.name(agent), joules, seconds)
		}
	}
	return nil
}

// replaced reports whether a message that waited for the medium gave way to a newer one.
// Where every message must be used, only the news of a halt may take its place.
func (r *record) replaced(e *channel.Event, link []*channel.Event) bool {
	if r.Medium == "" {
		return false
	}
	for _, newer := range link {
		if newer.Number > e.Number && newer.SentAt == e.At && (newer.Halted || !r.skipsNone()) {
			return true
		}
	}
	return false
}
