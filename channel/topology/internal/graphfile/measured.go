package graphfile

import (
	"fmt"

	"github.com/admmsim/admmsim/internal/linkfile"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// ReadMeasured reads a table of delivery probabilities, or a k7 trace. Two nodes
// get an edge if both directions deliver more than threshold; where direction is kept,
// each direction that does is an arc.
func ReadMeasured(path string, raw []byte, threshold float64, p linkfile.Delivery, opt Options) (*Content, error) {
	s, err := text.Decode(path, raw)
	if err != nil {
		return nil, err
	}
	table, err := linkfile.ReadDelivery(path, s, p)
	if err != nil {
		return nil, err
	}
	b := newBuilder(path, opt)
	b.notes = table.Notes
	links := table.Links
	type total struct{ sum, count float64 }
	totals := map[[2]int]total{}
	var directed [][2]int
	for _, link := range links {
		ends, err := b.ends(link.From, link.To, link.Line)
		if err != nil {
			return nil, err
		}
		t, seen := totals[ends]
		if !seen {
			directed = append(directed, ends)
		}
		totals[ends] = total{t.sum + link.Value, t.count + 1}
	}
	if repeats := len(links) - len(directed); repeats > 0 {
		b.notes = append(b.notes, fmt.Sprintf("%s: averaged %s of a link", path, phrase.Count(repeats, "further measurement")))
	}
	delivers := func(i, j int) bool {
		t := totals[[2]int{i, j}]
		return t.count > 0 && t.sum/t.count > threshold
	}
	oneSuffices := opt.Directed
	if !opt.Directed && !linkfile.BothWays(links) {
		oneSuffices = true
		b.notes = append(b.notes, path+": "+linkfile.OneWayServesBoth)
	}
	for _, ends := range directed {
		if i, j := ends[0], ends[1]; delivers(i, j) && (oneSuffices && i != j || i < j && delivers(j, i)) {
			b.edges = append(b.edges, ends)
		}
	}
	return b.finish()
}
