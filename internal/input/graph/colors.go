package graph

import (
	"slices"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

var (
	nodeWords  = []string{"agent", "node", "id", "name", "node_id", "nodeid", "mote", "moteid", "vertex", "label"}
	colorWords = []string{"color", "colour"}
)

// colorColumns goes by either heading, where there are two columns, or else by place.
func colorColumns(t *table.Table) (agent, color int) {
	agent, color = t.Column(nodeWords...), t.Column(colorWords...)
	switch {
	case agent >= 0 && color >= 0:
		return agent, color
	case len(t.Header) == 2 && (agent == 1 || color == 0):
		return 1, 0
	}
	return 0, 1
}

// A Graph is what a file of colours is checked against.
type Graph interface {
	Len() int
	Neighbors(node int) []int
	Name(node int) string
	Index(name string) (node int, found bool)
}

// ReadColors reads a table of agents and colours, and returns the rank of each
// node's colour. Every node needs one, and neighbours must differ. The rows of dropped nodes are passed over.
func ReadColors(g Graph, dropped func(name string) bool, f *text.File) ([]int, error) {
	t := table.Split(f, table.Options{Known: slices.Concat(nodeWords, colorWords)})
	agent, color := colorColumns(t)
	values, lines := make([]float64, g.Len()), make([]int, g.Len())
	for _, row := range t.Rows {
		if len(row.Cells) <= max(agent, color) || len(row.Cells) > max(2, len(t.Header)) {
			return nil, t.Errorf(row.Line, "expected an agent and its colour, found %s", row.Quoted())
		}
		if dropped(row.Cells[agent]) {
			continue
		}
		i, ok := g.Index(row.Cells[agent])
		if !ok {
			return nil, t.Errorf(row.Line, "the graph has no node %s; list only its nodes", phrase.Quote(row.Cells[agent]))
		}
		if lines[i] != 0 {
			return nil, t.Errorf(row.Line, "agent %s has a colour on line %d already; keep one", phrase.Quote(g.Name(i)), lines[i])
		}
		value, err := t.Number(row.Cells[color])
		if err != nil {
			return nil, t.Errorf(row.Line, "%w; colours are numbers, which give the order of steps", err)
		}
		values[i], lines[i] = value, row.Line
		for _, j := range g.Neighbors(i) {
			if lines[j] != 0 && values[j] == values[i] {
				return nil, t.Errorf(row.Line, "agents %s and %s (line %d) are neighbours with the same colour; change one",
					phrase.Quote(g.Name(i)), phrase.Quote(g.Name(j)), lines[j])
			}
		}
	}
	if i := slices.Index(lines, 0); i >= 0 {
		f.Failf(0, "agent %s has no colour; give each of the %d a line", phrase.Quote(g.Name(i)), g.Len())
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	ranks := make([]int, g.Len())
	for i, value := range values {
		ranks[i], _ = slices.BinarySearch(distinct, value)
	}
	return ranks, f.Err
}
