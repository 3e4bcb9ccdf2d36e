package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
)

// classFigures shows how a classifier's rows are dealt, or nothing for another problem.
func classFigures(s *bench.Setup) []Figure {
	const mostAgents, mostClasses = 200, 100
	p, ok := s.Problem.(*problem.Consensus)
	if !ok {
		return nil
	}
	classes, counts := p.Classes()
	if classes == nil {
		return nil
	}
	f := Figure{Name: "classes", Title: "Each agent’s rows, by class", XLabel: "agent", YLabel: "class", Note: "Grey is none."}
	heat := &Heat{Rows: classes[:min(len(classes), mostClasses)], Label: "rows"}
	for agent := range min(len(counts), mostAgents) {
		heat.Columns = append(heat.Columns, s.Graph.Name(agent))
	}
	if len(heat.Rows) < len(classes) || len(heat.Columns) < len(counts) {
		f.Note += fmt.Sprintf(" These are the first %d agents and %d classes.", len(heat.Columns), len(heat.Rows))
	}
	for class := range heat.Rows {
		for agent := range heat.Columns {
			cell := Cell{Value: math.NaN()}
			if count := counts[agent][class]; count > 0 {
				cell = Cell{Value: float64(count), Text: strconv.Itoa(count)}
			}
			heat.Cells = append(heat.Cells, cell)
		}
	}
	return []Figure{HeatMap(f, heat)}
}
