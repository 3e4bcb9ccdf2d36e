package actor

import (
	"errors"
	"slices"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/remote"
)

var errMalformedReport = errors.New("a site sent a malformed report; is it the same build as the conductor?")

// wellFormed checks a report from another machine, which indexes our memory.
func (r *realClock) wellFormed(report *remote.Report) bool {
	c := r.conductor
	g := c.cfg.Graph
	noAgent := func(agent int) bool { return agent < 0 || agent >= g.Len() }
	badStep := func(s remote.Step) bool {
		return noAgent(s.Agent) || s.Step < 0 || s.Step > c.cfg.Rounds || len(s.Estimate) != len(c.Estimates[s.Agent])
	}
	badEvent := func(e channel.Event) bool {
		return c.cfg.Events == nil || noAgent(e.From) || noAgent(e.To) || e.Cause >= faults.CauseCount
	}
	if a := report.Answer; a != nil && (noAgent(a.Agent) || c.cfg.Schedule.Async && len(a.Links) != g.Degree(a.Agent)) {
		return false
	}
	return !slices.ContainsFunc(report.Steps, badStep) && !slices.ContainsFunc(report.Events, badEvent) &&
		!slices.ContainsFunc(report.Lost, noAgent) && len(report.Traffic) <= 2*g.EdgeCount()
}
