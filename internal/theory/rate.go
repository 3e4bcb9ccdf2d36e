// Package theory has the formulas of the papers: the exact rate of MB-ADM on averaging,
// and the bound of Shi et al. on TB-ADM.
package theory

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/phrase"
)

// maxDenseAgents is the largest graph for which whole spectra are computed, as
// that takes time cubic in its size.
const maxDenseAgents = 500

// ErrDisconnected is why nothing is predicted on a graph that is in pieces.
var ErrDisconnected = errors.New("the graph is not connected, so the agents cannot agree; use --largest-component")

var (
	errAlone       = errors.New("one agent alone has nobody to agree with")
	errEigenvalues = errors.New("the eigenvalues could not be found; try less extreme parameters")
)

func requireNetwork(g *topology.Graph) error {
	switch {
	case g.Len() < 2:
		return errAlone
	case len(g.Components()) > 1:
		return ErrDisconnected
	}
	return nil
}

// RequireSmallNetwork says why a graph has no [AveragingRate], if it has none.
func RequireSmallNetwork(g *topology.Graph) error {
	if g.Len() > maxDenseAgents {
		return phrase.LimitError("", "it takes cubic time, and the number of agents", maxDenseAgents)
	}
	return requireNetwork(g)
}

// AveragingRate is the factor by which the error of MB-ADM shrinks each round,
// in the long run, on averaging with no faults (Ling et al., 2012, section 4).
// Above 1 it diverges. For TB-ADM take μ = c and β = c/2.
//
// Taking each step from the next removes the multipliers, and leaves
//
//	(I + 2μD)x⁺ = (I + 4μD − 4βL)x − (2μD − 2βL)x⁻
//
// The rate is the largest modulus among this recurrence's eigenvalues, but for
// the 1 that keeps the mean.
func AveragingRate(g *topology.Graph, mu, beta float64) (float64, error) {
	if err := RequireSmallNetwork(g); err != nil {
		return 0, err
	}
	step, size := averagingStep(g, mu, beta), 2*g.Len()
	if rate, ok := projectedRate(step, size, size+2*g.EdgeCount()); ok {
		return rate, nil
	}
	rate, _, err := rateOf(step.matrix(size))
	return rate, err
}

// projectedRate finds the rate from small projections of a step, which takes so many multiplications. It trusts
// one when twice the size changes nothing. Eigenvalues crowd near the rate, so it takes a power of the step
// that parts them: about as many rounds as shrink the error tenfold, and odd, so that −1 does not become 1.
func projectedRate(step linearMap, size, work int) (rate float64, ok bool) {
	const mostWork = 500_000
	rounds, previous := 1, math.NaN()
	for steps := 20; 3*steps <= size; steps *= 2 {
		power, unit, err := rateOf(step.repeated(size, rounds).project(size, steps))
		if err != nil {
			break
		}
		rate = math.Pow(power, 1/float64(rounds))
		if cmplx.Abs(unit-1) < 1e-10 && math.Abs(rate-previous) < 1e-12*rate {
			return rate, true
		}
		rounds, previous = int(min(math.Ln10/math.Abs(math.Log(rate)), float64(mostWork/work)))|1, rate
	}
	return 0, false
}

// averagingStep takes (x, x⁻) to (x⁺, x).
func averagingStep(g *topology.Graph, mu, beta float64) linearMap {
	n := g.Len()
	return func(dst, state []float64) {
		x, earlier := state[:n], state[n:]
		for i := range n {
			d := float64(g.Degree(i))
			sum := (1+4*(mu-beta)*d)*x[i] + 2*(beta-mu)*d*earlier[i]
			for _, j := range g.Neighbors(i) {
				sum += beta * (4*x[j] - 2*earlier[j])
			}
			dst[i] = sum / (1 + 2*mu*d)
		}
		copy(dst[n:], x)
	}
}

// rateOf returns the eigenvalue nearest to 1, and the largest modulus among the others.
func rateOf(step mat.Matrix) (rate float64, unit complex128, err error) {
	var eigen mat.Eigen
	if size := mat.Norm(step, 1); !(size < 1e100) || !eigen.Factorize(step, mat.EigenNone) {
		return 0, 0, errEigenvalues
	}
	values := eigen.Values(nil)
	slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-1), cmplx.Abs(b-1)) })
	for _, z := range values[1:] {
		rate = max(rate, cmplx.Abs(z))
	}
	return rate, values[0], nil
}

// AveragingBetaLimit is the β above which MB-ADM diverges on averaging with no
// faults. An eigenvalue can leave the unit circle only through −1, and does so
// where I + 4μD − 3βL turns singular.
func AveragingBetaLimit(g *topology.Graph, mu float64) (float64, error) {
	if err := RequireSmallNetwork(g); err != nil {
		return 0, err
	}
	scale := func(i int) float64 { return math.Sqrt(1 + 4*mu*float64(g.Degree(i))) }
	scaled := laplacian(g)
	for i := range g.Len() {
		for j := range i + 1 {
			scaled.SetSym(i, j, scaled.At(i, j)/(scale(i)*scale(j)))
		}
	}
	var eigen mat.EigenSym
	if !(mu < 1e100) || !eigen.Factorize(scaled, false) {
		return 0, errEigenvalues
	}
	return 1 / (3 * slices.Max(eigen.Values(nil))), nil
}

func laplacian(g *topology.Graph) *mat.SymDense {
	l := mat.NewSymDense(g.Len(), nil)
	for i := range g.Len() {
		l.SetSym(i, i, float64(g.Degree(i)))
		for _, j := range g.Neighbors(i) {
			l.SetSym(i, j, -1)
		}
	}
	return l
}
