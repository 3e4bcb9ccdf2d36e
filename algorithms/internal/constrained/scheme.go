package constrained

import (
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// scheme is the skeleton of the survey's methods for coupled problems (Yang et
// al., 2022, section IV). With the augmented Lagrangian
//
//	L(x, λ) = Σfᵢ(xᵢ) + ½‖Cx − d‖² + λᵀ(Ax − b) + ρ/2‖Ax − b‖²
//
// the groups of blocks take turns, each block of a group taking at once
//
//	xᵢ ← argmin L + τ/2‖Aᵢ(· − xᵢ)‖² + ½‖· − xᵢ‖²_P
//
// and then a hub, which holds λ, ends the round. A method is its choice of the
// groups, of τ and P, and of the hub's step.
type scheme struct {
	rho    float64
	groups []group
	// proximal, if set, has each block's P.
	proximal []proximalTerm
	// finish is the dual step, with any correction.
	finish func(*schemeHub)
	// halfStep is a dual step that falls between the first group and the second.
	halfStep float64
	// awake, if set, says which blocks step in a round.
	awake method.Awake
}

// group is some blocks, next to each other in number, that step together.
type group struct {
	size int
	tau  float64
}

// oneByOne is Gauss and Seidel's order.
func oneByOne(p *problem.Coupled) []group { return slices.Repeat([]group{{size: 1}}, len(p.Blocks)) }

// allAtOnce is Jacobi's.
func allAtOnce(p *problem.Coupled, tau float64) []group { return []group{{len(p.Blocks), tau}} }

// proximalTerm is P = weight·I less the Hessians of the terms that are
// linearized, which cancels them from the block's subproblem.
type proximalTerm struct {
	weight     float64
	linearizes terms
	// entropic puts weight times the relative entropy in place of weight/2‖· − x‖². It needs everyTerm.
	entropic bool
	// In round k the weight is multiplied by k^decay, and each entry of the
	// gradient has normal noise of this deviation. Both need everyTerm.
	decay, noise float64
}

func forEvery(p *problem.Coupled, t proximalTerm) []proximalTerm {
	return slices.Repeat([]proximalTerm{t}, len(p.Blocks))
}

// terms is a set of the smooth terms of L.
type terms uint8

const (
	costTerm    terms = 1 << iota // fᵢ
	jointTerm                     // ½‖Cx − d‖²
	penaltyTerm                   // ρ/2‖Ax − b‖², with τ's term
	everyTerm   = costTerm | jointTerm | penaltyTerm
)

// metric is the Hessian of a subproblem whose penalty has the given weight.
func (t proximalTerm) metric(penalty float64) block.Metric {
	kept := func(term terms, weight float64) float64 {
		if t.linearizes&term != 0 {
			return 0
		}
		return weight
	}
	return block.Metric{Cost: kept(costTerm, 1), Joint: kept(jointTerm, 1), Gram: kept(penaltyTerm, penalty), Identity: t.weight}
}

// plainStep is the hub's step in most methods: λ ← λ + step·ρ(Ax − b).
func plainStep(step float64) func(*schemeHub) {
	return func(h *schemeHub) {
		h.accept(1)
		h.ascend(step, h.held)
	}
}

// residualScale scales the residual in a group's subproblems. A half step on λ that
// uses the values of that moment is the same as a larger factor there.
func (c *scheme) residualScale(group int) float64 {
	if group == 0 {
		return 1
	}
	return 1 + c.halfStep
}
