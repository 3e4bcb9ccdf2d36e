package bench

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/verdict"
)

// lab makes the control runs that the verdict on one run asks for. Each is the same
// experiment with something changed, on the virtual clock and with no observers.
type lab struct {
	*Setup
	ctx context.Context // of the run itself
	// cutShort is set once a run here is interrupted. The judge has then gone without what it asked for.
	cutShort *bool
}

// newJudge describes a run to the package that gives the verdict on it.
func (s *Setup) newJudge(l lab, stack *faults.Stack) *verdict.Judge {
	return verdict.NewJudge(verdict.Run{
		Choices: s.Choices, Plan: s.plan, Problem: s.Problem, Network: s.Network, Schedule: s.Schedule, Late: s.late(),
		Medium: s.medium, Faults: s.Faults, Outlook: stack.Outlook(), MeanDelay: s.meanDelay(stack),
		Batches: s.batches, Tol: *s.Experiment.Tol, Rounds: s.Experiment.Rounds,
		RealClock: s.Experiment.Clock == "real", SkipDiagnosis: s.SkipDiagnosis,
	}, l)
}

// variant plans a changed experiment on this setup's graph and problem.
func (l lab) variant(changes []choice.Change) (*Setup, error) {
	e := l.Experiment
	e.Clock = "virtual"
	if slices.Contains(changes, choice.Change{Setting: "batch"}) {
		e.Batch = 0
	}
	return prepareWith(e, l.readFile, func(v *Setup) (err error) {
		v.Graph, v.Problem, v.files = l.Graph, l.Problem, maps.Clone(l.files)
		v.SkipDiagnosis, v.isControl = true, true
		if v.Choices, err = l.Choices.With(changes...); err != nil {
			return err
		}
		return v.planRun()
	})
}

func (l lab) run(s *Setup, observers ...Observer) (result *Result, err error) {
	if err = l.ctx.Err(); err == nil {
		result, err = s.Run(l.ctx, observers...)
	}
	*l.cutShort = *l.cutShort || l.ctx.Err() != nil
	return result, err
}

func (l lab) Derive(changes ...choice.Change) (choice.Set, error) {
	v, err := l.variant(changes)
	if err != nil {
		return choice.Set{}, err
	}
	return v.Choices, nil
}

func (l lab) Control(rounds int, tol float64, changes ...choice.Change) *verdict.Control {
	settled := choice.Change{Setting: "stop", Value: choice.DefaultStop} // a passing dip clears no suspect
	v, err := l.variant(append(slices.Clip(changes), settled))
	if err != nil {
		return nil
	}
	v.Experiment.Rounds, v.Experiment.Tol = max(rounds, 1), &tol
	result, err := l.run(v)
	if err != nil {
		return nil
	}
	control := &verdict.Control{Status: result.Status, Error: result.Error}
	for _, p := range result.Trace {
		control.Errors = append(control.Errors, p.Error)
	}
	return control
}

var errSeenEnough = errors.New("the replay has given its answer")

func (l lab) Replay(rounds int, see func(round int, err float64, dropped int64) (enough bool)) (cameToEnd bool) {
	again := *l.Setup
	again.SkipDiagnosis = true
	again.Experiment.Rounds, again.Experiment.Tol = rounds, new(0.0)
	result, err := l.run(&again, Observer{Round: func(p *Progress) error {
		if see(p.Round, p.Error, p.Dropped) {
			return errSeenEnough
		}
		return nil
	}})
	return err == nil && result.Status != Interrupted
}

func (l lab) DeadLinks(round int, now time.Duration) map[faults.Link][]int {
	stack, err := l.bindFaults(nil)
	if err != nil {
		return nil // it was bound for the run, so a user's model has changed its mind
	}
	numbers := l.messageNumbers()
	last := faults.Transmission{Step: round, Now: now, Payload: make([]float64, numbers), Bytes: 8 * numbers}
	return stack.DeadLinks(last, l.Schedule.Async && !l.Schedule.Free)
}
