package network

import (
	"fmt"
	"math"
)

type ring struct{}

func (*ring) Build(src Source) (*Graph, error) {
	if err := src.checkSize(0); err != nil {
		return nil, err
	}
	n := src.Agents
	edges := append(pathEdges(n), [2]int{n - 1, 0})
	g := Numbered(n, edges)
	if src.Directed {
		g.keepOnly(edges)
	}
	g.places = circle(n)
	return g, nil
}

type line struct{}

func (*line) Build(src Source) (*Graph, error) {
	return (&grid{Rows: 1}).Build(src)
}

type star struct{}

func (*star) Build(src Source) (*Graph, error) {
	if err := src.checkSize(0); err != nil {
		return nil, err
	}
	edges := make([][2]int, src.Agents-1)
	for i := range edges {
		edges[i] = [2]int{0, i + 1}
	}
	return Numbered(src.Agents, edges), nil
}

type complete struct{}

func (*complete) Build(src Source) (*Graph, error) {
	if err := src.checkSize(src.pairs()); err != nil {
		return nil, err
	}
	return Numbered(src.Agents, nil).complement(), nil
}

type grid struct {
	Rows int `param:"rows" is:"positive" auto:"the largest divisor of the size up to its square root" help:"number of rows"`
}

func (m *grid) Build(src Source) (*Graph, error) {
	if err := src.checkSize(0); err != nil {
		return nil, err
	}
	n := src.Agents
	if m.Rows == 0 {
		for m.Rows = int(math.Sqrt(float64(n))); n%m.Rows != 0; {
			m.Rows--
		}
		if m.Rows == 1 && n > 3 {
			src.note(fmt.Sprintf("%d is prime, so a grid of that size is a path", n))
		}
	}
	if n%m.Rows != 0 {
		return nil, fmt.Errorf("%d agents do not fill %d rows; choose a number of rows that divides %[1]d", n, m.Rows)
	}
	columns := n / m.Rows
	edges, places := make([][2]int, 0, 2*n), make([]place, n)
	for i := range n {
		places[i] = place{X: float64(i % columns), Y: float64(i / columns), Known: true}
		if (i+1)%columns != 0 {
			edges = append(edges, [2]int{i, i + 1})
		}
		if i+columns < n {
			edges = append(edges, [2]int{i, i + columns})
		}
	}
	g := Numbered(n, edges)
	g.places = places
	return g, nil
}

func pathEdges(n int) [][2]int {
	edges := make([][2]int, n-1, n)
	for i := range edges {
		edges[i] = [2]int{i, i + 1}
	}
	return edges
}

// circle spaces n places evenly on the circle inscribed in the unit square.
func circle(n int) []place {
	places := make([]place, n)
	for i := range places {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		places[i] = place{X: (1 + cos) / 2, Y: (1 + sin) / 2, Known: true}
	}
	return places
}

// complement links exactly the pairs that g does not.
func (g *Graph) complement() *Graph {
	n := g.Len()
	c := &Graph{starts: make([]int, n+1), neighbors: make([]int, 0, n*(n-1)-len(g.neighbors))}
	for i := range n {
		linked := g.Neighbors(i)
		for j := range n {
			if len(linked) > 0 && linked[0] == j {
				linked = linked[1:]
			} else if j != i {
				c.neighbors = append(c.neighbors, j)
			}
		}
		c.starts[i+1] = len(c.neighbors)
	}
	return c
}
