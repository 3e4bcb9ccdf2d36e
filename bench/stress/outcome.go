package stress

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/trait"
)

// checkStatus asks whether the run ended for the reason that it gives.
func (r *record) checkStatus() error {
	result, tol := r.result, *r.setup.Experiment.Tol
	var wrong string
	switch result.Status {
	case bench.Converged:
		if !(result.Error <= tol) || result.SimSeconds < r.faultsEnd.Seconds() {
			wrong = fmt.Sprintf("its error is %.3g and the faults end at %v", result.Error, r.faultsEnd)
		}
	case bench.Stopped:
		wrong = r.wrongWithStopped()
	case bench.Stalled:
		if !r.losesAgent {
			wrong = "every agent and link comes back"
		} else if len(result.Waiting) == 0 && len(result.Gone) < r.setup.Network.Len() {
			wrong = "it names nobody who waits"
		}
	case bench.Unfinished:
		if result.Rounds != r.Rounds {
			wrong = fmt.Sprintf("it may take %d rounds", r.Rounds)
		}
	case bench.Interrupted:
		if r.cancelAt == 0 {
			wrong = "nothing interrupted it"
		}
	case bench.Floor:
		if result.Band == nil || result.Band.High <= tol {
			wrong = fmt.Sprintf("its band is %v", result.Band)
		}
	case bench.Biased, bench.Diverged:
		if result.Error <= tol {
			wrong = fmt.Sprintf("its error is %.3g", result.Error)
		}
	default:
		wrong = "there is no such status"
	}
	if wrong == "" && (result.Cause == "") != (result.Status == bench.Converged) {
		wrong = fmt.Sprintf("its cause is %q", result.Cause)
	}
	if wrong != "" {
		return fmt.Errorf("the run is %q after %d rounds and %gs, but %s", result.Status, result.Rounds, result.SimSeconds, wrong)
	}
	return nil
}

// checkRecovery requires the optimum, once the faults have ended. Under the local rule it
// requires that every agent halts, as they may do so in an outage or before a fault begins.
func (r *record) checkRecovery() error {
	if r.result.Reached() || r.Stop == localStop && r.result.Status == bench.Stopped {
		return nil
	}
	suffered := "loss and delay"
	if r.upsets != 0 {
		suffered = r.upsets.String()
	}
	return fmt.Errorf("%s should recover from %s, and is %s after %d rounds with an error of %.3g",
		r.Algorithm, suffered, r.result.Status, r.result.Rounds, r.result.Error)
}

// checkReplay runs the experiment that the result stores, without recording it.
func (r *record) checkReplay(ctx context.Context, engine bench.Engine) error {
	setup, err := bench.Prepare(r.result.Experiment, nil)
	if err != nil {
		return err
	}
	again, err := r.run(ctx, setup, engine)
	if err != nil {
		return err
	}
	for i, p := range r.result.Trace[:min(len(r.result.Trace), len(again.Trace))] {
		if q := again.Trace[i]; math.Float64bits(p.Error) != math.Float64bits(q.Error) || p.SimSeconds != q.SimSeconds || p.Sent != q.Sent {
			return fmt.Errorf("the first run had %+v, and the second %+v", p, q)
		}
	}
	again.WallSeconds, again.Derived = r.result.WallSeconds, r.result.Derived // it was given every value
	first, firstErr := json.Marshal(r.result)
	second, secondErr := json.Marshal(again)
	if !bytes.Equal(first, second) || again.Counts != r.result.Counts || !slices.Equal(again.Traffic, r.result.Traffic) {
		return errors.New("the second run ended with another result")
	}
	return errors.Join(firstErr, secondErr)
}

// costsOnlyTime reports whether the faults may change when agents step, but not
// what they see: so it is with delay behind a barrier, and even loss under tau=1.
func (r *record) costsOnlyTime() bool {
	upsets := r.upsets &^ trait.Persistence
	if r.setup.Schedule.Async {
		return r.skipsNone() && upsets&^trait.Absence == 0
	}
	return upsets == 0 && !r.lossy
}

// checkIterates compares every step with that of a run without faults.
func (r *record) checkIterates(ctx context.Context) error {
	e := r.faultFree.Experiment
	e.Rounds, e.Tol = max(r.result.Rounds, 1), new(0.0)
	faultFree, err := r.recordRun(ctx, e, actor.Run)
	if err != nil {
		return err
	}
	for agent, steps := range r.steps {
		for k := range min(len(steps), len(faultFree.steps[agent])) {
			if steps[k].estimate != faultFree.steps[agent][k].estimate {
				return fmt.Errorf("agent %s has after step %d another estimate than without faults, which should cost only time", r.name(agent), k+1)
			}
		}
	}
	return nil
}
