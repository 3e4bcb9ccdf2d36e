package consensus

import (
	"errors"
	"fmt"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/capacity"
)

var onlyAverages = method.Needs{Words: "average only", Test: func(p problem.Problem) error {
	if p.(*problem.Consensus).Values == nil {
		return errors.New("it only averages numbers, and cannot minimise a cost; use --problem average")
	}
	return nil
}}

var onlySmooth = method.Needs{Words: "smooth costs only: no l1 penalty and no bounds", Test: func(p problem.Problem) error {
	if !p.(*problem.Consensus).Smooth {
		return errors.New("it needs gradients, and an l1 penalty or a bound has none; use --algorithm extra or mb-adm")
	}
	return nil
}}

// What the catalogue says of the methods that mix their neighbours' values.
const (
	reusesAndIsBiased = "reuses the last value, and ends on a wrong answer"
	reusesSlowly      = "reuses the last value; it closes in too slowly to be exact, with loss or without"
)

var (
	everyScheduler = []method.Scheduler{method.Sync, method.Color, method.Async, method.Free}
	allButColor    = []method.Scheduler{method.Sync, method.Async, method.Free}
)

const noTurns = "it is derived for neighbours that step together, not by turns"

// warnIfOutOfStep is for a method that is derived for agents that step together. It runs
// all the same, since seeing it fail is a result. Under async with tau=1 they do step together,
// if every link runs both ways.
func warnIfOutOfStep(s method.Setting, name string) {
	if s.Scheduler == method.Sync || s.Scheduler == method.Async && !s.Late && !s.Graph.Directed() {
		return
	}
	s.Warn(fmt.Sprintf("%s is derived for agents that step together, and under %s it may miss the optimum even when nothing is lost", name, s.Scheduler))
}

// checkDense refuses a problem that is too large for a method in which each agent holds a Hessian.
func checkDense(p *problem.Consensus, instead string) error {
	if err := capacity.CheckSize(len(p.Costs), 0, p.Dim); err != nil {
		return fmt.Errorf("each agent would hold a Hessian, and %w; --algorithm %s needs none", err, instead)
	}
	return nil
}
