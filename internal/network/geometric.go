package network

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/admmsim/admmsim/internal/floating"
)

type geometric struct {
	Radius float64 `param:"radius" is:"positive" auto:"for about 12 neighbours" help:"nodes this near are linked"`
	redrawing
}

func (m *geometric) Build(src Source) (*Graph, error) {
	if m.Radius == 0 {
		m.Radius = usualRadius(src.Agents)
	}
	if err := src.checkSize(chanceWithin(m.Radius) * src.pairs()); err != nil {
		return nil, err
	}
	points := make([]point, src.Agents)
	scatter := func(i int) { points[i] = point{x: src.Rand.Float64(), y: src.Rand.Float64()} }
	link := func() *Graph {
		// Numbered from left to right, neighbours lie near each other in memory.
		slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		return Numbered(len(points), slices.AppendSeq(
			make([][2]int, 0, int(1.01*chanceWithin(m.Radius)*src.pairs())), pairsWithin(points, m.Radius)))
	}
	g := m.choose(func() *Graph {
		for i := range points {
			scatter(i)
		}
		return link()
	})
	// Among very many nodes of constant degree a few are always cut off, so no
	// draw is connected. Up to one in 500 is placed again.
	for range 10 {
		cutOff := slices.Concat(g.Components()[1:]...)
		if m.keepsFirst() || len(cutOff) == 0 || len(cutOff) > g.Len()/500 {
			break
		}
		for _, i := range cutOff {
			scatter(i)
		}
		g = link()
	}
	g.places = make([]place, len(points))
	for i, p := range points {
		g.places[i] = place{X: p.x, Y: p.y, Known: true}
	}
	return g, nil
}

// chanceWithin returns the chance that two random points of the unit square are
// within r. Beyond r = 1, where it is over 0.97, it is taken as 1.
func chanceWithin(r float64) float64 {
	if r > 1 {
		return 1
	}
	return r * r * (math.Pi - 8*r/3 + r*r/2)
}

// usualRadius gives n random points of the unit square 12 neighbours on average,
// or all the others if there are not so many.
func usualRadius(n int) float64 {
	const degree, steps = 12, 1 << 24
	if n <= degree+1 {
		return 1.42
	}
	k := sort.Search(steps, func(k int) bool { return chanceWithin(float64(k)/steps)*float64(n-1) >= degree })
	return floating.Short(float64(k) / steps)
}
