package sketch

import (
	"fmt"
	"slices"
	"sort"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/phrase"
)

// Shade is the stretch of a curve's x axis in which a timed fault acts.
type Shade struct {
	Name string  `json:"name"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// Shades places the faults that have begun by the end of a trace, on the axis that x reads.
func (r *Run) Shades(trace []bench.Point, x func(bench.Point) float64) []Shade {
	place := func(seconds float64) float64 {
		k := sort.Search(len(trace), func(k int) bool { return trace[k].SimSeconds > seconds })
		before := trace[max(k-1, 0)]
		if k == 0 || k == len(trace) {
			return x(before)
		}
		part := (seconds - before.SimSeconds) / (trace[k].SimSeconds - before.SimSeconds)
		return x(before) + part*(x(trace[k])-x(before))
	}
	shades := []Shade{}
	for _, w := range r.Windows {
		if len(trace) > 0 && w.From.Seconds() <= trace[len(trace)-1].SimSeconds {
			shades = append(shades, Shade{w.Name, place(w.From.Seconds()), place(w.To.Seconds())})
		}
	}
	return shades
}

// Against says what the error is measured against, if that is not the optimum of all the data.
func Against(measuredAgainst string) string {
	switch measuredAgainst {
	case bench.AgainstSurvivors:
		return "Once agents are down for good, the error is against the optimum of the survivors' own data."
	case bench.AgainstHonest:
		return "The error is against the optimum of the honest agents' own data."
	}
	return ""
}

// Fate is what became of some messages. Its colour, 0xrrggbb, is the same in every run.
type Fate struct {
	Name  string `json:"name"`
	Color uint32 `json:"color"`
	Count int64  `json:"count"`
}

var causeColors = [faults.CauseCount]uint32{
	faults.CauseLoss: 0xd55e00, faults.CauseStale: 0xb9bfc9, faults.CausePartition: 0xcc79a7, faults.CauseLinkDown: 0xe69f00,
	faults.CauseQueue: 0x009e73, faults.CauseCorrupt: 0xf0e442, faults.CauseCrash: 0x1c2330, faults.CauseNetwork: 0x8c510a,
	faults.CauseCollision: 0x882255, faults.CauseBusy: 0x999933,
}

// Fates lists the messages delivered, those dropped by each cause that occurred, and those
// in flight. The note says how many there were, copies included.
func Fates(c *channel.Counts) (fates []Fate, note string) {
	for cause, count := range c.Dropped {
		if count > 0 {
			fates = append(fates, Fate{"dropped: " + faults.Cause(cause).String(), causeColors[cause], count})
		}
	}
	note = fmt.Sprintf("Of %s sent.", phrase.Grouped(int(c.Sent)))
	if c.Duplicated > 0 {
		note = fmt.Sprintf("Of %s sent and %s duplicated. Of a message and its copies, all but the first to arrive are stale.",
			phrase.Grouped(int(c.Sent)), phrase.Grouped(int(c.Duplicated)))
	}
	return slices.Concat([]Fate{{"delivered", 0x0072b2, c.Delivered}}, fates, []Fate{{"in flight", 0x56b4e9, c.InFlight}}), note
}
