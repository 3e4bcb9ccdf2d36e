package constrained_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/testenv"
)

// textbook is scale·p(x; λ, γ), with MCP as in Zhang (2010) and SCAD as in Fan and Li (2001).
type textbook struct {
	scad                 bool
	scale, lambda, gamma float64
}

func textbookOf(task string) textbook {
	scale := testenv.NumberIn(task, "scale")
	return textbook{strings.Contains(task, "scad"), scale, testenv.NumberIn(task, "l1") / scale, testenv.NumberIn(task, "gamma")}
}

// slope is the derivative at t ≥ 0.
func (p textbook) slope(t float64) float64 {
	switch {
	case !p.scad:
		return p.scale * max(p.lambda-t/p.gamma, 0)
	case t <= p.lambda:
		return p.scale * p.lambda
	}
	return p.scale * max(p.gamma*p.lambda-t, 0) / (p.gamma - 1)
}

func (p textbook) value(t float64) float64 {
	t = min(t, p.gamma*p.lambda)
	switch {
	case !p.scad:
		return p.scale * (p.lambda*t - t*t/(2*p.gamma))
	case t <= p.lambda:
		return p.scale * p.lambda * t
	}
	return p.scale * (2*p.gamma*p.lambda*t - t*t - p.lambda*p.lambda) / (2 * (p.gamma - 1))
}

// prox is the thresholding rule for a weight w above the concavity.
func (p textbook) prox(z, w float64) float64 {
	t, step := math.Abs(z), p.scale/w
	soft := max(t-step*p.lambda, 0)
	switch {
	case t > p.gamma*p.lambda:
		return z
	case !p.scad:
		return math.Copysign(soft/(1-step/p.gamma), z)
	case soft <= p.lambda:
		return math.Copysign(soft, z)
	}
	return math.Copysign(((p.gamma-1)*t-step*p.gamma*p.lambda)/(p.gamma-1-step), z)
}

// wantStationary checks the first-order conditions and the objective at the blocks where a run
// ends, and returns how many of its coefficients are zero, and how many lie beyond the l1 term's reach.
func wantStationary(t *testing.T, e bench.Experiment) (zero, spared int) {
	t.Helper()
	b := &box{}
	r := methodtest.MustRun(t, e, bench.Observer{
		Start: func(s *bench.Setup) error {
			b.Coupled = s.Problem.(*problem.Coupled)
			if len(s.Notes) > 0 {
				t.Errorf("%s: %q", e.Command(), s.Notes)
			}
			return nil
		},
		Round: func(p *bench.Progress) error {
			b.x = nil
			for _, x := range p.Estimates {
				b.x = append(b.x, slices.Clone(x))
			}
			return nil
		},
	})
	if r.Status != bench.Converged || r.MeasuredAgainst != bench.AgainstStationarity || r.Optimum != nil {
		t.Fatalf("%s: %s against %s, with an error of %g", e.Command(), r.Status, r.MeasuredAgainst, r.Error)
	}
	p, last, none := textbookOf(r.Experiment.Problem), len(b.x)-1, make([]float64, len(b.B))
	lambda := plus(none, -1, divide(b.a(last).T(), b.slope(last, b.x, none)))
	if violation := floats.Norm(b.residual(b.x), 2); !(violation < 1e-4) {
		t.Errorf("%s: the violation is %g", e.Command(), violation)
	}
	for i, x := range b.x[:last] {
		for k, g := range b.slope(i, b.x, lambda) {
			residual := math.Abs(g + math.Copysign(p.slope(math.Abs(x[k])), x[k]))
			if x[k] == 0 {
				residual = max(math.Abs(g)-p.slope(0), 0)
				zero++
			} else if p.slope(math.Abs(x[k])) < p.slope(0) {
				spared++
			}
			if !(residual < 1e-3*p.slope(0)) {
				t.Errorf("%s: x%d[%d] = %g is %g from stationary", e.Command(), i, k, x[k], residual)
			}
		}
	}
	return zero, spared
}

func TestNonconvexMethodsReachAStationaryPointAtTheirDefaults(t *testing.T) {
	forEachConstrainedMethod(t, func(t *testing.T, entry algorithms.Entry) {
		if !entry.Nonconvex || entry.Class != problem.ClassCoupled {
			return
		}
		own, _ := spec.Parse(entry.Problem)
		for _, penalty := range []string{"mcp", "scad"} {
			for _, loss := range [][]string{nil, {"10%"}} {
				e := bench.Experiment{Algorithm: entry.Name, Problem: own.With("penalty", penalty).String(), Loss: loss}
				if zero, spared := wantStationary(t, e); zero == 0 || spared == 0 {
					t.Errorf("%s: %d coefficients are zero and %d spared, and the test needs both", e.Command(), zero, spared)
				}
			}
		}
	})
}

// With y = −ΣAᵢxᵢ the objective is a function of the xᵢ alone, whose Hessian where
// every penalty bends is that of its quadratic part less the concavity.
func TestSharingWithAConcavePenaltyIsNotConvexOnItsConstraint(t *testing.T) {
	for task, concavity := range map[string]float64{"sharing:penalty=mcp": 6 / 3.0, "sharing:penalty=scad": 6 / 2.7} {
		_, b := iterates(t, bench.Experiment{Algorithm: "coupled-admm", Problem: task})
		const blocks, dim = 5, 3
		reducedSlope := func(unknowns []float64) (gradient []float64) {
			x := append(slices.Collect(slices.Chunk(unknowns, dim)), b.lambda)
			x[blocks] = plus(b.lambda, -1, b.residual(x))
			for i := range blocks {
				gradient = append(gradient, b.slope(i, x, plus(b.lambda, -1, b.slope(blocks, x, b.lambda)))...)
			}
			return gradient
		}
		var hessian []float64
		for k := range blocks * dim {
			unit := make([]float64, blocks*dim)
			origin := reducedSlope(unit)
			unit[k] = 1
			hessian = append(hessian, plus(reducedSlope(unit), -1, origin)...)
		}
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(blocks*dim, hessian), false)
		if least := eigen.Values(nil)[0]; !(0 < least && least < concavity) || !floating.Near(b.Blocks[0].Concavity(), concavity, 1e-15) {
			t.Errorf("%s: the least curvature is %g, and the concavity %g", task, least, b.Blocks[0].Concavity())
		}
	}
}

func TestTheObjectiveHasTheTextbookPenalty(t *testing.T) {
	for _, task := range []string{"sharing:joint=0,penalty=mcp,gamma=3,scale=1", "sharing:joint=0,penalty=scad,gamma=3.7,scale=2"} {
		got, b := iterates(t, bench.Experiment{Algorithm: "coupled-admm", Problem: task})
		p, rest := textbookOf(task+",l1=0.5"), got[boxRounds-1]
		var want float64
		for i, block := range b.Blocks {
			b.x[i], rest = rest[:block.Dim()], rest[block.Dim():]
			want += floats.Dot(b.x[i], plus(block.Linear, 0.5, times(dense(block.H), b.x[i])))
			for _, x := range b.x[i] {
				if i < len(b.x)-1 {
					want += p.value(math.Abs(x))
				}
			}
		}
		gauge, _ := b.Gauge(nil, false)
		if objective := gauge.Objective(b.x); !floating.Near(objective, want, 1e-12) {
			t.Errorf("%s: %g, want %g", task, objective, want)
		}
	}
}

// thresholded returns xᵢ after it has minimised L, with the matrix m for its Hessian, plus the penalty.
// The sum must be convex. It takes proximal gradient steps until they can gain no more.
func (b *box) thresholded(i int, x [][]float64, m mat.Matrix, p textbook) []float64 {
	gradient, w := b.slope(i, x, plus(b.lambda, boxRho, b.residual(x))), mat.Norm(m, 1)
	y := x[i]
	for range 400 {
		y = plus(y, -1/w, plus(gradient, 1, times(m, plus(y, -1, x[i]))))
		for k := range y {
			y[k] = p.prox(y[k], w)
		}
	}
	return y
}

func TestMethodsFollowTheirBoxesUnderAConcavePenalty(t *testing.T) {
	for _, penalty := range []string{"penalty=mcp,gamma=3,scale=1.5,l1=0.5", "penalty=scad,gamma=3.7,scale=1.5,l1=0.5"} {
		p := textbookOf("p:" + penalty)
		inTurn := func(prox float64) func(*box) [][]float64 {
			return func(b *box) [][]float64 {
				last := len(b.x) - 1
				for i := range last {
					b.x[i] = b.thresholded(i, b.x, b.matrix(i, 1, 1, boxRho, prox), p)
				}
				return b.ascend(1, b.sweep(b.x, 0, prox, last))
			}
		}
		sharing := "sharing:dim=2,constraints=3," + penalty
		wantBox(t, "classic-admm:rho=0.7", "two-block-lasso:rows=4,dim=5,"+penalty, 2, inTurn(0))
		wantBox(t, "coupled-admm:rho=0.7", sharing, 3, inTurn(0))
		wantBox(t, "bregman-admm:rho=0.7,prox=2", sharing, 3, inTurn(2))
		wantBox(t, "proximal-linearized-admm:rho=0.7,prox-x=15,prox-y=20", sharing, 3, func(b *box) [][]float64 {
			x := [][]float64{b.thresholded(0, b.x, b.matrix(0, 1, 0, 0, 15), p), b.thresholded(1, b.x, b.matrix(1, 1, 0, 0, 15), p), b.x[2]}
			x[2] = b.newton(2, x, b.matrix(2, 0, 0, 0, 20))
			return b.ascend(1, x)
		})
	}
}

// With a weight below the concavity the prox jumps, and only a search over all points can check it.
func TestAConcaveSubproblemInOneUnknownGetsItsGlobalMinimum(t *testing.T) {
	for _, penalty := range []string{"penalty=mcp,gamma=3,scale=6,l1=2", "penalty=scad,gamma=3.7,scale=6,l1=2"} {
		_, b := iterates(t, bench.Experiment{Algorithm: "coupled-admm", Problem: "sharing:dim=1," + penalty})
		first, p := &b.Blocks[0], textbookOf("p:"+penalty)
		for _, w := range []float64{0.3, 1, 2, 5} {
			descend := first.Descent(block.Metric{Identity: w})
			for pull := -6.0; pull < 6; pull += 0.07 {
				value := func(y float64) float64 { return w*y*y/2 - pull*y + p.value(math.Abs(y)) }
				x := []float64{0}
				descend(x, []float64{-pull})
				for y := -21.0; y < 21; y += 0.01 {
					if !(value(x[0]) <= value(y)+1e-12) {
						t.Fatalf("%s, w=%g, pull %g: %g is better than %g", penalty, w, pull, y, x[0])
					}
				}
			}
		}
	}
}
