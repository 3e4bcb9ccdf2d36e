package sketch

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/bfs"
)

// spring wants node i at a distance from node j, and moves j too if it is mutual.
type spring struct {
	i, j   int32
	length float32
	mutual bool
}

// layOut makes distances on paper follow those in the graph, by stochastic
// gradient descent on the stress Σ (‖xᵢ − xⱼ‖ − dᵢⱼ)²/dᵢⱼ² (Zheng, Pawar and
// Goodman, 2019). In a large graph the sum is over edges and a few pivots only.
func (s *Sketch) layOut(g *topology.Graph) {
	const passes, lastRate = 30, 0.03
	random := rand.New(rand.NewPCG(1, 3))
	springs, diameter := springsOf(g)
	random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
	for i := range s.Nodes {
		s.Nodes[i].X, s.Nodes[i].Y = random.Float64(), random.Float64()
	}
	for pass := range passes {
		rate := lastRate * math.Pow(diameter*diameter/lastRate, 1-float64(pass)/(passes-1))
		for _, k := range springs {
			a := &s.Nodes[k.i]
			b := &s.Nodes[k.j]
			length := float64(k.length)
			dx, dy := a.X-b.X, a.Y-b.Y
			pull := min(rate/(length*length), 1) * (1 - length/math.Sqrt(dx*dx+dy*dy+1e-12)) / 2
			a.X -= pull * dx
			a.Y -= pull * dy
			if k.mutual {
				b.X, b.Y = b.X+pull*dx, b.Y+pull*dy
			}
		}
	}
	s.layFlat()
}

// springsOf takes each pivot as far as it can be from those before it.
func springsOf(g *topology.Graph) (springs []spring, diameter float64) {
	const budget = 150_000
	n := g.Len()
	nearest := slices.Repeat([]int{n}, n) // distance to a pivot
	pivot := 0
	for range min(n, budget/n) {
		search := bfs.New(g)
		search.From(pivot)
		for i := range n {
			d := max(search.Depth(i), 0)
			nearest[i] = min(nearest[i], d)
			if d > 1 && nearest[i] > 0 {
				springs = append(springs, spring{i: int32(i), j: int32(pivot), length: float32(d)})
			}
			diameter = max(diameter, float64(d))
		}
		pivot = slices.Index(nearest, slices.Max(nearest))
	}
	for k := range springs {
		springs[k].mutual = nearest[springs[k].i] == 0
	}
	for i := range n {
		for _, j := range g.Neighbors(i) {
			if i < j {
				springs = append(springs, spring{int32(i), int32(j), 1, true})
			}
		}
	}
	return springs, diameter
}

// layFlat turns the drawing to the angle at which it is lowest, as figures are wide.
func (s *Sketch) layFlat() {
	best, lowest := 0.0, math.Inf(1)
	for degrees := range 180 {
		angle := float64(degrees) * math.Pi / 180
		sin, cos := math.Sincos(angle)
		low, high := math.Inf(1), math.Inf(-1)
		for _, node := range s.Nodes {
			y := node.X*sin + node.Y*cos
			low, high = min(low, y), max(high, y)
		}
		if high-low < lowest {
			best, lowest = angle, high-low
		}
	}
	sin, cos := math.Sincos(best)
	for i, node := range s.Nodes {
		s.Nodes[i].X, s.Nodes[i].Y = node.X*cos-node.Y*sin, node.X*sin+node.Y*cos
	}
}
