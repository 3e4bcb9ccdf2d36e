package graph_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/input/graph"
	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/text"
)

func TestASquareHasOneReadingAsAGraphAndAsDelays(t *testing.T) {
	random, matrices := rand.New(rand.NewPCG(1, 2)), 0
	for range 2000 {
		n, most, unit := 3+random.IntN(4), 2+random.IntN(30), []float64{1, 10}[random.IntN(2)]
		var content strings.Builder
		for range n {
			for range n {
				fmt.Fprintf(&content, "%g ", float64(random.IntN(most))/unit)
			}
			content.WriteString("\n")
		}
		g, errGraph := graph.Read(&text.File{Path: "f", Text: content.String()}, graph.EdgeColumns{}, false)
		delays := &text.File{Path: "f", Text: content.String()}
		_, errDelays := links.ReadLatency(delays, links.Latency{})
		asGraph := errGraph == nil && strings.Contains(fmt.Sprint(g.Notes(0)), "matrix")
		asDelays := errDelays == nil && strings.Contains(fmt.Sprint(delays.Notes), "matrix")
		if asGraph != asDelays {
			t.Fatalf("%sis a matrix as a graph: %t (%v), and as delays: %t (%v)", &content, asGraph, errGraph, asDelays, errDelays)
		}
		if asGraph {
			matrices++
		}
	}
	if matrices == 0 {
		t.Error("no square was read as a matrix")
	}
}
