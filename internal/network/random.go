package network

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/admmsim/admmsim/internal/floating"
)

type erdosRenyi struct {
	P float64 `param:"p" is:"probability,positive" auto:"for a mean degree of 12, or ln n + 5 if that is more" help:"chance that a pair is linked"`
	redrawing
}

// Build jumps over the pairs that are not linked (Batagelj and Brandes, 2005).
func (m *erdosRenyi) Build(src Source) (*Graph, error) {
	n := float64(src.Agents)
	if m.P == 0 && n > 0 {
		m.P = floating.Short(min(1, max(12, math.Log(n)+5)/(n-1)))
	}
	if err := src.checkSize(m.P * src.pairs()); err != nil {
		return nil, err
	}
	logMiss := math.Log1p(-m.P)
	return m.choose(func() *Graph {
		edges := make([][2]int, 0, int(1.01*m.P*src.pairs()))
		i, j := 1, -1
		for {
			j += 1 + int(min(math.Log1p(-src.Rand.Float64())/logMiss, src.pairs()))
			for ; j >= i && i < src.Agents; i++ {
				j -= i
			}
			if i == src.Agents {
				return Numbered(src.Agents, edges)
			}
			edges = append(edges, [2]int{j, i})
		}
	}), nil
}

type wattsStrogatz struct {
	Degree int     `param:"degree" is:"positive" auto:"4, or all the other agents if fewer" help:"neighbours of a node before rewiring; even"`
	P      float64 `param:"p" is:"probability" help:"chance that an edge is rewired"`
	redrawing
}

func (m *wattsStrogatz) Build(src Source) (*Graph, error) {
	if err := resolveDegree(&m.Degree, src); err != nil {
		return nil, err
	}
	if m.Degree == src.Agents-1 {
		return (&complete{}).Build(src)
	}
	if m.Degree%2 != 0 {
		return nil, fmt.Errorf("a node has as many neighbours on each side of the ring, so the degree must be even, not %d", m.Degree)
	}
	g := m.choose(func() *Graph { return m.draw(src.Agents, src.Rand) })
	g.places = circle(src.Agents)
	return g, nil
}

// draw follows Watts and Strogatz (1998): lap by lap, each edge keeps one end
// and moves the other, with probability P, to a node that is not yet a neighbour.
func (m *wattsStrogatz) draw(n int, r *rand.Rand) *Graph {
	d := newDraft(n, m.Degree)
	for hop := 1; hop <= m.Degree/2; hop++ {
		for i := range n {
			d.link(i, (i+hop)%n)
		}
	}
	for hop := 1; hop <= m.Degree/2; hop++ {
		for i := range n {
			if r.Float64() >= m.P || len(d[i]) == n-1 {
				continue
			}
			d.unlink(i, (i+hop)%n)
			d.link(i, d.newNeighbor(i, (i+hop)%n, r))
		}
	}
	return d.graph()
}

type barabasiAlbert struct {
	M int `param:"m" is:"positive" auto:"2, or all the other agents if fewer" help:"edges that each new node brings"`
}

// Build grows the graph from a star of M + 1 nodes, as networkx does.
func (m *barabasiAlbert) Build(src Source) (*Graph, error) {
	n := src.Agents
	if m.M == 0 {
		m.M = min(2, n-1)
	}
	if err := src.checkSize(float64(m.M) * (float64(n) - float64(m.M))); err != nil {
		return nil, err
	}
	if m.M >= n {
		return nil, fmt.Errorf("m=%d needs more than %[1]d agents, and there are %d; lower m", m.M, n)
	}
	edges := make([][2]int, 0, m.M*(n-m.M))
	for i := range m.M {
		edges = append(edges, [2]int{0, i + 1})
	}
	chosenBy := make([]int, n)
	for i := m.M + 1; i < n; i++ {
		// A random end of a random edge is a node drawn in proportion to its degree.
		for old := len(edges); len(edges) < old+m.M; {
			end := src.Rand.IntN(2 * old)
			if j := edges[end/2][end%2]; chosenBy[j] != i {
				chosenBy[j] = i
				edges = append(edges, [2]int{j, i})
			}
		}
	}
	return Numbered(n, edges), nil
}

// resolveDegree fills in the default degree and refuses one that cannot be.
func resolveDegree(degree *int, src Source) error {
	n := src.Agents
	if *degree == 0 {
		*degree = min(4, n-1)
	}
	if n > 0 && *degree >= n {
		return fmt.Errorf("degree %d needs more than %[1]d agents, and there are %d; lower the degree", *degree, n)
	}
	return src.checkSize(float64(*degree) * float64(n) / 2)
}

// A draft is a graph being rewired: each node's neighbours, in no order.
type draft [][]int32

func newDraft(n, degree int) draft {
	d, storage := make(draft, n), make([]int32, n*degree)
	for i := range d {
		d[i] = storage[i*degree : i*degree : (i+1)*degree]
	}
	return d
}

func (d draft) canLink(i, j int) bool { return i != j && !slices.Contains(d[i], int32(j)) }

func (d draft) link(i, j int) {
	d[i] = append(d[i], int32(j))
	d[j] = append(d[j], int32(i))
}

func (d draft) unlink(i, j int) {
	for range 2 {
		last := len(d[i]) - 1
		d[i][slices.Index(d[i], int32(j))] = d[i][last]
		d[i] = d[i][:last]
		i, j = j, i
	}
}

// newNeighbor draws a node that i can link to, other than the one given. There must be one.
func (d draft) newNeighbor(i, except int, r *rand.Rand) int {
	for range 8 {
		if j := r.IntN(len(d)); j != except && d.canLink(i, j) {
			return j
		}
	}
	// Few are left, so list them.
	barred := make([]bool, len(d))
	barred[i], barred[except] = true, true
	for _, j := range d[i] {
		barred[j] = true
	}
	var free []int
	for j := range barred {
		if !barred[j] {
			free = append(free, j)
		}
	}
	return free[r.IntN(len(free))]
}

func (d draft) graph() *Graph {
	g := &Graph{starts: make([]int, len(d)+1)}
	for i, list := range d {
		g.starts[i+1] = g.starts[i] + len(list)
	}
	g.neighbors = make([]int, 0, g.starts[len(d)])
	for _, list := range d {
		slices.Sort(list)
		for _, j := range list {
			g.neighbors = append(g.neighbors, int(j))
		}
	}
	return g
}
