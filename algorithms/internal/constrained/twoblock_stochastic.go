package constrained

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var stochasticADMMEntry = twoBlockEntry(method.Entry{
	Name: "stochastic-admm", Help: "linearized ADMM on noisy gradients; with its shrinking step it only nears the optimum", Credit: "Ouyang et al. (2013)",
	New:    func() method.Method { return &stochasticADMM{Decay: 0.5} },
	OnLoss: dampsOnLoss + "; it closes in too slowly to be exact, with loss or without",
})

// stochasticADMM is linearizedADMM with noise in the gradients, and α and β divided by k^decay.
type stochasticADMM struct {
	linearizedADMM
	Noise *float64 `param:"noise" is:"nonnegative" auto:"a hundredth of the length of the costs' gradient at zero" help:"standard deviation of the noise in each entry of a gradient"`
	Decay float64  `param:"decay" is:"nonnegative" help:"in round k the steps are divided by k to this power"`
}

func (m *stochasticADMM) Plan(s method.Setting) (method.Plan, error) {
	blocks := coupled(s).Blocks
	m.Noise = cmp.Or(m.Noise, new(floats.Norm(slices.Concat(blocks[0].Linear, blocks[1].Linear), 2)/100))
	warnUnless(s, m.Decay <= 1 && (m.Decay > 0 || *m.Noise == 0), "decay=%g is not above 0 and at most 1", m.Decay)
	return m.plan(s, *m.Noise, m.Decay)
}
