package stress

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/trait"
)

// Under faults that never end a method may be as slow as it likes, so it gets this
// many rounds in which to show that it does not diverge.
const (
	lastingRounds       = 600
	lastingRoundsIfReal = 150
	greatestGrowth      = 100
)

// illConditioned are problems in which each agent's cost is flat in some direction.
// The penalty is then far above the curvature there, and nothing damps a swing.
var illConditioned = []string{"least-squares:dim=4,rows=3", "ridge:dim=4,rows=2", "lasso:dim=4,rows=3", "huber:dim=3,rows=2", "average"}

// lastingKinds are the faults that may go on for ever. Every link still delivers now and then.
var lastingKinds = []faultKind{
	{flag: "loss", lossy: true, draw: func(d sampler) string {
		if origin.IsUsers(origin.Fault, "recurring") {
			return "50%"
		}
		period := oneOf(d, 2, 2, 2, 3, 7)
		return fmt.Sprintf("recurring:period=%d,length=%d,first=%d", period, d.between(1, period-1), d.between(1, period))
	}},
	{flag: "loss", lossy: true, draw: func(d sampler) string { return d.percent(10, 70) }},
	{flag: "loss", lossy: true, draw: func(d sampler) string {
		return fmt.Sprintf("burst:rate=%s,length=%d", d.percent(10, 50), d.between(2, 10))
	}},
	{flag: "fault", lossy: true, draw: func(d sampler) string { return fmt.Sprintf("flap:up=%v,down=%v", d.ticks(1, 3), d.ticks(1, 3)) }},
	{flag: "delay", draw: func(d sampler) string {
		mean := d.ticks(8, 30)
		return oneOf(d, mean.String(), fmt.Sprintf("uniform:min=%v,max=%v", mean, mean+2*d.tick), fmt.Sprint("exp:mean=", mean))
	}},
}

// drawLastingFaults adds one or two of different kinds, most often on every link. Without
// resends, it favours periodic loss: nothing else drives a swing so surely.
func (s *scenario) drawLastingFaults(d sampler) {
	order := d.Perm(len(lastingKinds))
	if !s.faultFree.Schedule.Async && d.chance(0.35) {
		slices.Sort(order) // which puts that first
	}
	for _, i := range order[:oneOf(d, 1, 1, 1, 2)] {
		kind, scope := lastingKinds[i], ""
		if d.chance(0.2) {
			scope = s.drawScope(d, false)
		}
		s.addFault(kind, kind.draw(d), scope)
	}
	s.upsets |= trait.Persistence
}

// checkStability requires that the error does not grow under faults that last, and
// that a run which is only slow is not said to have settled.
func (r *record) checkStability() error {
	result := r.result
	grown := !(result.Error <= greatestGrowth*max(r.errorAfterWindows(), 1))
	if result.Status == bench.Diverged || grown {
		return fmt.Errorf("%s should not diverge under faults that last, and has an error of %.3g after %d rounds", r.Algorithm, result.Error, result.Rounds)
	}
	if result.Status == bench.Biased || result.Status == bench.Floor {
		return fmt.Errorf("%s should stay exact under faults that last, and is %s with an error of %.3g", r.Algorithm, result.Status, result.Error)
	}
	return nil
}

// errorAfterWindows is the largest error until the faults that end have ended.
func (r *record) errorAfterWindows() (largest float64) {
	for _, p := range r.result.Trace {
		largest = max(largest, p.Error)
		if p.SimSeconds >= r.faultsEnd.Seconds() {
			break
		}
	}
	return largest
}
