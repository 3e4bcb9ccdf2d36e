package problem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/data"
)

// softmaxModel is Σ (log Σₖ exp(aᵀwₖ) − aᵀw of the row's class) + l2‖W‖²/2.
type softmaxModel struct {
	L2      float64 `param:"l2" is:"positive" help:"weight of the penalty l2·‖W‖²/2"`
	Classes int     `param:"classes" is:"positive" help:"synthetic classes, each with dim unknowns"`
	shape
}

// CheckSize refuses synthetic data for so many agents before anything is built.
func (m *softmaxModel) CheckSize(agents int) error {
	if m.Classes < 2 {
		return fmt.Errorf("classes=%d: a classifier needs at least two", m.Classes)
	}
	return capacity.CheckMatrixFree(agents, float64(agents)*float64(m.Rows), m.Dim, m.Classes)
}

func (m *softmaxModel) Build(src Source) (Problem, error) {
	if src.Data.File == "" {
		if err := m.CheckSize(src.Agents); err != nil {
			return nil, err
		}
	}
	how := synthesis{classes: m.Classes, matrixFree: true}
	g, err := newRegression(src, noisyShape{m.shape, defaultNoisyShape.Noise}, data.TargetClass, how)
	if err != nil {
		return nil, err
	}
	// A row's curvature is 1/classes at the start, and falls as its class becomes certain.
	g.loss, g.l2, g.weight = nil, m.L2, 0.4/float64(len(g.classes))
	return g.linearProblem()
}

// drawClass draws class k with a chance in proportion to exp(aᵀwₖ), by adding Gumbel's noise.
func drawClass(truth, a []float64, r *rand.Rand) float64 {
	var scores []float64
	for w := range slices.Chunk(truth, len(a)) {
		scores = append(scores, dense.Dot(w, a)-math.Log(r.ExpFloat64()))
	}
	return float64(floats.MaxIdx(scores))
}

func numberedClasses(count int) []string {
	names := make([]string, count)
	for k := range names {
		names[k] = strconv.Itoa(k)
	}
	return names
}
