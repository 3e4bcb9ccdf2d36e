package network

import (
	"fmt"
	"math/rand/v2"
)

type regular struct {
	Degree int `param:"degree" is:"positive" auto:"4, or all the other agents if fewer" help:"neighbours of every node"`
}

func (m *regular) Build(src Source) (*Graph, error) {
	if err := resolveDegree(&m.Degree, src); err != nil {
		return nil, err
	}
	n := src.Agents
	switch {
	case n*m.Degree%2 != 0:
		return nil, fmt.Errorf("no graph has %d nodes of degree %d, since an edge has two ends; make one of the numbers even", n, m.Degree)
	case m.Degree == 2: // the connected ones are the cycles
		d, order := newDraft(n, 2), src.Rand.Perm(n)
		for k, i := range order {
			d.link(i, order[(k+1)%n])
		}
		return d.graph(), nil
	case 2*m.Degree >= n: // always connected, and easier to draw by what it lacks
		return drawRegular(n, n-1-m.Degree, src.Rand).complement(), nil
	}
	return firstConnected(func() *Graph { return drawRegular(n, m.Degree, src.Rand) }), nil
}

// drawRegular pairs the ends of edges at random (Bollobás, 1980), and mends each
// pair that would make a loop or a repeat by a switch. It needs 2·degree < n.
func drawRegular(n, degree int, r *rand.Rand) *Graph {
	ends := make([]int32, n*degree)
	for k := range ends {
		ends[k] = int32(k / degree)
	}
	r.Shuffle(len(ends), func(a, b int) { ends[a], ends[b] = ends[b], ends[a] })
	d := newDraft(n, degree)
	var clashes [][2]int
	for k := 0; k < len(ends); k += 2 {
		if i, j := int(ends[k]), int(ends[k+1]); d.canLink(i, j) {
			d.link(i, j)
		} else {
			clashes = append(clashes, [2]int{i, j})
		}
	}
	for _, pair := range clashes {
		if !d.switchIn(pair[0], pair[1], r) {
			return drawRegular(n, degree, r) // a tiny graph can be stuck, by a chance well below a half
		}
	}
	return d.graph()
}

// switchIn gives i and j one more neighbour each, by replacing a random edge
// a–b with i–a and j–b.
func (d draft) switchIn(i, j int, r *rand.Rand) bool {
	for range 1000 {
		a := r.IntN(len(d))
		if len(d[a]) == 0 || !d.canLink(i, a) {
			continue
		}
		if b := int(d[a][r.IntN(len(d[a]))]); d.canLink(j, b) {
			d.unlink(a, b)
			d.link(i, a)
			d.link(j, b)
			return true
		}
	}
	return false
}
