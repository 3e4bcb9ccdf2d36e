package cost_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// foreignCost hides a cost's type, as a user's own implementation would.
type foreignCost struct{ problem.Cost }

// forEveryKindOfCost tests a cost of each model and one made of functions, each also in a user's type.
func forEveryKindOfCost(t *testing.T, test func(t *testing.T, f problem.Cost, dim int)) {
	own, err := problem.NewConsensus(2, []problem.Func{{
		Value: func(x []float64) float64 { return math.Cosh(x[0]-1) + math.Cosh(x[0]+x[1]) },
		Gradient: func(dst, x []float64) {
			dst[0], dst[1] = math.Sinh(x[0]-1)+math.Sinh(x[0]+x[1]), math.Sinh(x[0]+x[1])
		},
	}})
	if err != nil {
		t.Fatal(err)
	}
	problems := map[string]*problem.Consensus{"functions": own}
	for _, choice := range problemtest.ConsensusModels {
		problems[choice] = problemtest.BuiltConsensus(t, choice, problemtest.SeededSource(12))
	}
	for name, c := range problems {
		t.Run(name, func(t *testing.T) { test(t, c.Costs[0], c.Dim) })
		t.Run(name+" in a user's type", func(t *testing.T) { test(t, foreignCost{c.Costs[0]}, c.Dim) })
	}
}

func TestMatrixProxIsStationaryForEachNewWeight(t *testing.T) {
	forEveryKindOfCost(t, func(t *testing.T, f problem.Cost, dim int) {
		r := rand.New(rand.NewPCG(5, 6))
		prox, x := cost.NewMatrixProx(f, dim), make([]float64, dim)
		for _, scale := range []float64{1, 30, 0.1} {
			root := mat.NewDense(dim, 2*dim, normalVector(r, 2*dim*dim, 1))
			var weight mat.Dense
			weight.Mul(root, root.T())
			weight.Scale(scale, &weight)
			prox.SetWeight(weight.RawMatrix().Data)
			for range 2 {
				v := normalVector(r, dim, 1)
				prox.Solve(x, v)
				// At the minimum x also minimises f(y) + (v + Px)ᵀy.
				var linear mat.VecDense
				linear.MulVec(&weight, mat.NewVecDense(dim, x))
				linear.AddVec(&linear, mat.NewVecDense(dim, v))
				problemtest.WantStationary(t, []problem.Cost{f}, x, linear.RawVector().Data, 0)
			}
		}
	})
}

func TestHessianIsTheDerivativeOfTheGradient(t *testing.T) {
	forEveryKindOfCost(t, func(t *testing.T, f problem.Cost, dim int) {
		x, h := normalVector(rand.New(rand.NewPCG(7, 8)), dim, 1), slices.Repeat([]float64{7}, dim*dim)
		cost.NewHessian(f, dim)(h, x)
		const step = 1e-7
		here, there := make([]float64, dim), make([]float64, dim)
		f.Gradient(here, x)
		for k := range x {
			moved := slices.Clone(x)
			moved[k] += step
			f.Gradient(there, moved)
			for l := range there {
				there[l] = (there[l] - here[l]) / step
			}
			problemtest.WantVector(t, "a row of the Hessian", h[k*dim:][:dim], there, 1e-5)
		}
	})
}
