package cli

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
)

// describeAreas follows the summary of a power flow. It is empty for any other problem.
func describeAreas(s *bench.Setup, r *bench.Result) string {
	p, linked := s.Problem.(*problem.Linked)
	if !linked {
		return ""
	}
	var estimates [][]float64
	for agent := range s.Graph.Len() {
		estimates = append(estimates, r.Estimates[s.Graph.Name(agent)])
	}
	var b strings.Builder
	out := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, table := range p.Tables(estimates) {
		fmt.Fprintln(out)
		for _, cells := range table {
			for i, cell := range cells {
				cells[i] = printable(cell)
			}
			fmt.Fprintln(out, strings.Join(cells, "\t"))
		}
	}
	out.Flush()
	return b.String()
}
