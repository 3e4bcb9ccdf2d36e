package graph

import (
	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// ReadMeasured reads a table of delivery probabilities, or a k7 trace. Two nodes
// get an edge if both directions deliver more than threshold; with directed,
// each direction that does is an arc.
func ReadMeasured(f *text.File, threshold float64, p links.Delivery, directed bool) (*Content, error) {
	measured, err := links.ReadDelivery(f, p)
	if err != nil {
		return nil, err
	}
	totals := links.Totals(measured.Links)
	if repeats := len(measured.Links) - len(totals); repeats > 0 {
		f.Notef(0, "averaged %s of a link", phrase.Count(repeats, "further measurement"))
	}
	oneSuffices := directed || !links.BothWays(measured.Links)
	if oneSuffices && !directed {
		f.Notef(0, links.OneWayServesBoth)
	}
	delivers := func(t links.Total) bool { return t.Count > 0 && t.Sum/t.Count > threshold }
	b := newBuilder(f, directed)
	for ends, forth := range totals { // the graph sorts its nodes and edges, so the order is free
		i, j := b.mention(ends[0], 0), b.mention(ends[1], 0)
		if delivers(forth) && (oneSuffices && i != j || i < j && delivers(totals[[2]string{ends[1], ends[0]}])) {
			b.join(i, j)
		}
	}
	return b.finish()
}
