package actor

import (
	"errors"
	"slices"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// This file checks reports from other machines, as they index the conductor's
// memory and its observers'.

var errMalformedReport = errors.New("a site sent a malformed report; is it the same build as the conductor?")

// learnSizes makes each agent once, for the length of its estimate.
func (r *realClock) learnSizes() error {
	c := r.conductor
	for agent := range c.Estimates {
		var t turn
		if newPerformer(c.cfg, agent, &t); t.err != nil {
			return t.err
		}
		c.record(stepReport{Agent: agent, Estimate: t.estimate})
	}
	return nil
}

func (r *realClock) wellFormed(report *Report) bool {
	c, content := r.conductor, &report.Content
	g := c.cfg.Graph
	stranger := func(agent int) bool { return agent < 0 || agent >= g.Len() }
	badStep := func(s stepReport) bool {
		return stranger(s.Agent) || s.Step < 0 || s.Step > c.cfg.Rounds || len(s.Estimate) != len(c.Estimates[s.Agent])
	}
	badEvent := func(e channel.Event) bool {
		return c.cfg.Events == nil || stranger(e.From) || stranger(e.To) || e.Cause >= faults.CauseCount
	}
	if a := content.Answer; a != nil {
		if s := &a.Standing; stranger(s.Agent) || c.cfg.Schedule.Async && len(s.Links) != g.Degree(s.Agent) {
			return false
		}
	}
	return !slices.ContainsFunc(content.Steps, badStep) && !slices.ContainsFunc(content.Events, badEvent) &&
		!slices.ContainsFunc(report.Lost, stranger) && len(content.Traffic) <= 2*g.EdgeCount()
}
