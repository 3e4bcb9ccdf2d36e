package network

import (
	"fmt"
	"math/rand/v2"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Source is what a [Model] builds from.
type Source struct {
	Agents   int                          // the size of a generated graph
	Rand     *rand.Rand                   // for the random generators
	ReadFile func(string) ([]byte, error) // for the models that read a file
	Note     func(string)                 // takes one line for standard error; may be nil
	Directed bool                         // keep direction, in the models whose entries say that they can
}

// A Model makes a graph. It is a pointer to a struct whose tagged fields are its
// parameters. Build fills in those that it derives, and building again with them
// and the same seed gives the same graph.
//
// A random model is drawn again, a bounded number of times, until it is
// connected. If it never is, the last draw is returned.
type Model interface {
	Build(Source) (*Graph, error)
}

// An Entry names a kind of graph.
type Entry struct {
	Name, Help string
	New        func() Model // with the default parameters
	FromFile   bool         // the size comes from a file, not from Source.Agents
	Directed   bool         // the model heeds Source.Directed
}

// Catalogue lists the kinds of graph, the default first.
func Catalogue() []Entry {
	return []Entry{
		{Name: "geometric", Help: "random points in the unit square, linked when within a radius", New: func() Model { return &geometric{} }},
		{Name: "ring", Help: "a cycle", New: func() Model { return &ring{} }, Directed: true},
		{Name: "path", Help: "a line", New: func() Model { return &line{} }},
		{Name: "star", Help: "node 0 linked to every other", New: func() Model { return &star{} }},
		{Name: "complete", Help: "every pair linked", New: func() Model { return &complete{} }},
		{Name: "grid", Help: "a rectangular lattice, as square as the size allows", New: func() Model { return &grid{} }},
		{Name: "regular", Help: "random, with the same degree at every node", New: func() Model { return &regular{} }},
		{Name: "erdos-renyi", Help: "each pair linked independently", New: func() Model { return &erdosRenyi{} }},
		{Name: "watts-strogatz", Help: "a small world: a ring lattice with some edges rewired", New: func() Model { return &wattsStrogatz{P: 0.1} }},
		{Name: "barabasi-albert", Help: "scale-free, by preferential attachment", New: func() Model { return &barabasiAlbert{} }},
		{Name: "file", Help: "a graph file, with what its content leaves open", New: func() Model { return &file{} }, FromFile: true, Directed: true},
		{Name: "positions", Help: "nodes placed by a file, linked when within a radius", New: func() Model { return &positions{} }, FromFile: true, Directed: true},
		{Name: "measured", Help: "the links of a measured table that deliver in both directions", New: func() Model { return &measured{} }, FromFile: true, Directed: true},
	}
}

// checkSize refuses a graph of src.Agents nodes and about so many edges.
func (src Source) checkSize(edges float64) error {
	switch {
	case src.Agents < 1:
		return fmt.Errorf("a graph needs at least one agent, not %d", src.Agents)
	case src.Agents > text.MaxAgents:
		return phrase.LimitError("", "the number of agents ("+phrase.Grouped(src.Agents)+")", text.MaxAgents)
	case edges > text.MaxLinks:
		return phrase.LimitError("", "the number of links (about "+phrase.Grouped(int(edges))+")", text.MaxLinks)
	}
	return nil
}

func (src Source) note(lines ...string) {
	if src.Note != nil {
		for _, line := range lines {
			src.Note(line)
		}
	}
}

// pairs returns the number of pairs of agents.
func (src Source) pairs() float64 { return float64(src.Agents) * float64(src.Agents-1) / 2 }

// firstConnected draws until a graph is connected, for a bounded amount of work.
func firstConnected(draw func() *Graph) *Graph {
	const maxDraws, maxWork = 200, 1_000_000
	for draws, work := 1, 0; ; draws++ {
		g := draw()
		work += g.Len() + g.EdgeCount()
		if draws == maxDraws || work > maxWork || g.connected() {
			return g
		}
	}
}
