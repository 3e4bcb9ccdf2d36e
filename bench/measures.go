package bench

import (
	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/named"
)

// This file lists a run's named numbers. Whatever is in these two lists is a column of
// trace.csv and of a sweep's tables, can be plotted, and is shown to Prometheus.

// measures returns the numbers of one round.
func (r *run) measures(sample *actor.Sample) named.Numbers {
	r.measured = append(r.measured[:0], named.Number{Name: named.BroadcastBytes, Value: float64(sample.Counts.BroadcastBytes)})
	if sample.Radio != nil {
		r.measured = newRadio(sample.Radio).appendMeasures(r.measured)
	}
	r.measured = append(r.measured, r.untaken...) // these come last, where takeMeasures expects them
	return r.packer.Pack(r.measured)
}

// AllMeasures lists the final values of the numbers in [Point.Measures], in the same order.
func (r *Result) AllMeasures() named.Numbers {
	list := []named.Number{{Name: named.BroadcastBytes, Value: float64(r.Messages.BroadcastBytes)}}
	if r.Radio != nil {
		list = r.Radio.appendMeasures(list)
	}
	return named.Of(r.Measures.Append(list)...)
}
