package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/bfs"
)

// A Spectrum holds the eigenvalues that set the speed and the stability of
// consensus. A is the adjacency matrix and D the diagonal matrix of degrees.
type Spectrum struct {
	Connectivity  float64 // λ₂(D − A), which is 0 for a single node or a disconnected graph
	SignlessMax   float64 // λmax(D + A)
	NormalizedMax float64 // ν = λmax(I − D^−½ A D^−½)

	// Exact says that all three have converged, as they do up to some thousands
	// of nodes. Otherwise NormalizedMax is a bound at most 3% too high,
	// SignlessMax is a little low, and Connectivity is high but of the right order.
	Exact bool
}

// Spectrum returns the graph's eigenvalues. The first call computes them, in
// time linear in the size of a large graph.
func (g *Graph) Spectrum() Spectrum {
	g.spectrumOnce.Do(func() {
		if g.EdgeCount() == 0 {
			g.spectrum.Exact = true
			return
		}
		steps := g.lanczosSteps()
		var exact [3]bool
		var wg sync.WaitGroup
		wg.Go(func() { g.spectrum.SignlessMax, exact[0] = g.signlessMax(steps) })
		wg.Go(func() { g.spectrum.NormalizedMax, exact[1] = g.normalizedMax(steps) })
		g.spectrum.Connectivity, exact[2] = g.connectivity(steps)
		wg.Wait()
		g.spectrum.Exact = exact == [3]bool{true, true, true}
	})
	return g.spectrum
}

const leastSteps = 64

// lanczosSteps lets a small graph converge, and bounds the work on a large one.
func (g *Graph) lanczosSteps() int {
	const work, small = 60_000_000, 500
	plenty := 20*g.Len() + leastSteps
	if g.Len() <= small {
		return plenty
	}
	return min(plenty, max(leastSteps, work/(4*g.Len()+len(g.neighbors))))
}

// randomVector is the same on every call, so that a spectrum is repeatable.
func (g *Graph) randomVector() []float64 {
	r := rand.New(rand.NewPCG(1, 2))
	v := make([]float64, g.Len())
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

func (g *Graph) degreeRange() (least, most int) {
	least = g.Len()
	for i := range g.Len() {
		least, most = min(least, g.Degree(i)), max(most, g.Degree(i))
	}
	return least, most
}

func (g *Graph) neighborSum(x []float64, i int) float64 {
	sum := 0.0
	for _, j := range g.Neighbors(i) {
		sum += x[j]
	}
	return sum
}

// shiftedAdjacency returns the operator A + sign·D.
func (g *Graph) shiftedAdjacency(sign float64) operator {
	_, most := g.degreeRange()
	return operator{norm: 2 * float64(most), apply: func(y, x []float64) {
		for i := range y {
			y[i] = g.neighborSum(x, i) + sign*float64(g.Degree(i))*x[i]
		}
	}}
}

func (g *Graph) signlessMax(steps int) (value float64, exact bool) {
	if least, most := g.degreeRange(); least == most {
		return 2 * float64(most), true
	}
	// The eigenvector is positive, so a positive start cannot miss it.
	top := g.shiftedAdjacency(+1).largest(slices.Repeat([]float64{1}, g.Len()), steps)
	return top.value, top.converged
}

func (g *Graph) normalizedMax(steps int) (value float64, exact bool) {
	if g.bipartition() != nil {
		return 2, true
	}
	weights, weighted := make([]float64, g.Len()), make([]float64, g.Len())
	for i := range weights {
		weights[i] = 1 / math.Sqrt(float64(max(1, g.Degree(i))))
	}
	normalized := operator{norm: 2, apply: func(y, x []float64) {
		floats.MulTo(weighted, weights, x)
		for i := range y {
			y[i] = x[i] - weights[i]*g.neighborSum(weighted, i)
		}
	}}
	top := normalized.largest(g.randomVector(), steps)
	if top.converged {
		return min(2, top.value+top.residual), true
	}
	// Stability rests on ν, so err upwards. After k steps from a random start, the
	// relative shortfall exceeds ε with probability at most 1.648 √n exp(−√ε (2k − 1))
	// (Kuczyński and Woźniakowski, 1992).
	const risk = 1e-6
	root := math.Log(1.648*math.Sqrt(float64(g.Len()))/risk) / float64(2*steps-1)
	return min(2, top.value/(1-root*root)), false
}

func (g *Graph) connectivity(steps int) (value float64, exact bool) {
	reached := bfs.New(g).From(0)
	if len(reached) < g.Len() {
		return 0, true
	}
	// −λ₂ is the largest eigenvalue of A − D on the vectors that sum to zero.
	negated := g.shiftedAdjacency(-1)
	negated.centered = true
	value = math.Inf(1)
	if 3*steps >= g.Len() {
		top := negated.largest(g.randomVector(), steps)
		value = -top.value
		if top.converged {
			return value, true
		}
	}
	return min(value, -negated.largest(g.smoothVector(reached[len(reached)-1]), steps).value), false
}

// smoothVector guesses the eigenvector of λ₂, which a few Lanczos steps from a
// random start cannot find in a graph that is many hops across. The distance
// from an outlying node suits meshes; inverse iteration on a spanning tree suits
// graphs that are nearly trees. The one that varies less along edges is taken.
func (g *Graph) smoothVector(outlier int) []float64 {
	s := bfs.New(g)
	order := s.From(outlier)
	distance, parent := make([]float64, g.Len()), make([]int, g.Len())
	for i := range distance {
		distance[i] = float64(s.Depth(i))
		for _, j := range g.Neighbors(i) {
			if s.Depth(j) < s.Depth(i) {
				parent[i] = j
				break
			}
		}
	}
	center(distance)
	onTree := slices.Clone(distance)
	for range 4 {
		// The flow through a tree's edge is the sum of the sources below it,
		// and the potential rises by that flow.
		for _, i := range slices.Backward(order[1:]) {
			onTree[parent[i]] += onTree[i]
		}
		onTree[outlier] = 0
		for _, i := range order[1:] {
			onTree[i] += onTree[parent[i]]
		}
		center(onTree)
	}
	if g.roughness(onTree) < g.roughness(distance) {
		return onTree
	}
	return distance
}

// roughness returns the Rayleigh quotient xᵀ(D − A)x / xᵀx.
func (g *Graph) roughness(x []float64) float64 {
	y := make([]float64, len(x))
	g.shiftedAdjacency(-1).apply(y, x)
	return -floats.Dot(x, y) / floats.Dot(x, x)
}
