package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
)

// Shi is the bound of Shi et al. (2014) on TB-ADM with no faults: each round
// divides the squared distance that [ShiNorm] measures by at least 1 + δ.
type Shi struct {
	// MinCurvature and MaxCurvature, m and M, bound the curvature of every agent's cost.
	MinCurvature float64 `json:"min_curvature"`
	MaxCurvature float64 `json:"max_curvature"`
	// SigmaPlus is σ₊ = √(2λmax(D + A)), and SigmaMinus is σ₋ = √(2λ₂(D − A)).
	SigmaPlus  float64 `json:"sigma_plus"`
	SigmaMinus float64 `json:"sigma_minus"`
}

// NewShi returns the bound, or says which of its assumptions fails.
func NewShi(g *topology.Graph, p *problem.Consensus) (Shi, error) {
	if err := requireNetwork(g); err != nil {
		return Shi{}, err
	}
	if !p.Smooth {
		return Shi{}, errors.New("it needs smooth costs, with no l1 penalty and no box")
	}
	spectrum := g.Spectrum()
	if !spectrum.Exact {
		return Shi{}, errors.New("the eigenvalues of so large a graph are only estimates, which would not give a bound")
	}
	s := Shi{MinCurvature: math.Inf(1), SigmaPlus: math.Sqrt(2 * spectrum.SignlessMax), SigmaMinus: math.Sqrt(2 * spectrum.Connectivity)}
	for i, cost := range p.Costs {
		lo, hi := cost.Curvature()
		if !(lo > 1e-12*hi) { // less is rounding
			return Shi{}, fmt.Errorf("it needs every cost to be strongly convex, and that of agent %s is not; ridge would be", g.Name(i))
		}
		s.MinCurvature, s.MaxCurvature = min(s.MinCurvature, lo), max(s.MaxCurvature, hi)
	}
	return s, nil
}

// Delta is δ for the penalty c. Every k > 1 gives a bound,
//
//	min{ (k − 1)σ₋²/(kσ₊²), m/(cσ₊²/4 + kM²/(cσ₋²)) }
//
// One term rises with k and the other falls, so the best k is where they meet.
func (s Shi) Delta(c float64) float64 {
	ratio := s.SigmaMinus * s.SigmaMinus / (s.SigmaPlus * s.SigmaPlus)
	p := c / s.MinCurvature * s.SigmaPlus * s.SigmaPlus / 4
	q := s.MaxCurvature / s.MinCurvature * s.MaxCurvature / (c * s.SigmaMinus * s.SigmaMinus)
	// There δ is the lesser root of pδ² − (ratio·(p + q) + 1)δ + ratio.
	sum := ratio*(p+q) + 1
	return 2 * ratio / (sum * (1 + math.Sqrt(max(0, 1-4*ratio*p/sum/sum))))
}

// Factor is 1/(1 + δ). It is for a squared distance, so an error's rate is
// to be compared with its root.
func (s Shi) Factor(c float64) float64 { return 1 / (1 + s.Delta(c)) }

// BestC is the penalty with the largest δ: 2√k·M/(σ₊σ₋), where
// √k − 1/√k = r is the graph's condition number over the costs'.
func (s Shi) BestC() float64 {
	r := (s.SigmaPlus / s.SigmaMinus) / (s.MaxCurvature / s.MinCurvature)
	return (r + math.Sqrt(r*r+4)) * s.MaxCurvature / (s.SigmaPlus * s.SigmaMinus)
}

// ShiNorm follows a run of TB-ADM with no faults in the norm of the bound,
//
//	c‖z − z*‖² + ‖β − β*‖²/c
//
// where each arc has zᵢⱼ = (xᵢ + xⱼ)/2, and βᵢⱼ grows by c(xᵢ − xⱼ)/2 a round.
type ShiNorm struct {
	graph   *topology.Graph
	c       float64
	optimum []float64
	gap     *mat.Dense // βᵢⱼ − β*ᵢⱼ is row i less row j
}

// NewShiNorm starts from β = 0. The optimum is in the agents' own coordinates,
// which are a result's if the data are synthetic or raw. It takes cubic time.
func NewShiNorm(g *topology.Graph, p *problem.Consensus, c float64, optimum []float64) (*ShiNorm, error) {
	if err := requireNetwork(g); err != nil {
		return nil, err
	}
	// β*ᵢⱼ = yᵢ − yⱼ, where 2Ly = −∇f(x*). The gradients sum to zero, so adding 1
	// to every entry of L makes it regular and changes nothing else.
	n := g.Len()
	gradients, regular := mat.NewDense(n, p.Dim, nil), laplacian(g)
	for i, cost := range p.Costs {
		cost.Gradient(gradients.RawRowView(i), optimum)
	}
	regular.SymRankOne(regular, 1, mat.NewVecDense(n, slices.Repeat([]float64{1}, n)))
	regular.ScaleSym(2, regular)
	var factors mat.Cholesky
	if !factors.Factorize(regular) {
		return nil, ErrDisconnected
	}
	norm := &ShiNorm{graph: g, c: c, optimum: optimum, gap: &mat.Dense{}}
	return norm, factors.SolveTo(norm.gap, gradients)
}

// Next takes the agents' estimates once for each round, from round 0, and
// returns the squared distance after that round.
func (s *ShiNorm) Next(estimates [][]float64) float64 {
	for i, x := range estimates {
		floats.AddScaled(s.gap.RawRowView(i), s.c/2, x)
	}
	sum := 0.0
	for i, x := range estimates {
		for _, j := range s.graph.Neighbors(i) {
			for k, best := range s.optimum {
				z, beta := (x[k]+estimates[j][k])/2-best, s.gap.At(i, k)-s.gap.At(j, k)
				sum += s.c*z*z + beta*beta/s.c
			}
		}
	}
	return sum
}
