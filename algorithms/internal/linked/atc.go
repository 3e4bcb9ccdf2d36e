package linked

import (
	"cmp"
	"fmt"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/capacity"
)

var atcEntry = method.Entry{
	Name: "atc", Help: "analytical target cascading: ADMM on the shared rows, with a penalty that keeps growing",
	Credit: "Alkhraijah et al. (2023), as in PowerModelsADA",
	New:    func() method.Method { return &atc{Alpha: 1.05, Beta: 1, BetaMax: 1e6} },
	Class:  problem.ClassLinked, Problem: defaultProblem, Penalty: "beta",
	Schedulers: []method.Scheduler{method.Sync, method.Async, method.Free},
	Refusal:    "the two ends of a link must step together",
	OnLoss:     "the last value is reused",
}

// atc is a [holdAgent] with P = 2β² on every row. A large β makes the ends agree, whether or not the multipliers
// have settled, so it may come to rest off the optimum even with no fault.
type atc struct {
	Alpha   float64 `param:"alpha" is:"positive" help:"β grows by this factor in each step"`
	Beta    float64 `param:"beta" is:"positive" help:"the first β; a row's mismatch d from the two ends' mean costs (βd)²"`
	BetaMax float64 `param:"beta-max" is:"positive" help:"β stops growing once it has reached this"`
}

func (m *atc) Plan(s method.Setting) (method.Plan, error) {
	if m.Alpha < 1 {
		return method.Plan{}, fmt.Errorf("alpha=%g: β cannot shrink; give 1 or more", m.Alpha)
	}
	newEnd, err := endsOf(s)
	alpha, beta, most := m.Alpha, m.Beta, m.BetaMax
	return method.Plan{
		NewAgent: func(i int) actor.Agent {
			e := newEnd(i)
			for r := range e.penalty {
				e.penalty[r] = 2 * beta * beta
			}
			return newHoldAgent(e, alpha*alpha, 2*most*most)
		},
		Advice: func() string { return "bring alpha nearer to 1, or lower beta-max" },
	}, cmp.Or(err, capacity.CheckMagnitude("beta", beta), capacity.CheckMagnitude("1/beta", 1/beta), capacity.CheckMagnitude("alpha·beta-max", alpha*most))
}
