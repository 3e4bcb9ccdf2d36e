package verdict

import (
	"github.com/admmsim/admmsim/internal/choice"
)

// sampling lists the ways in which a method draws a part of the data for each step,
// which keeps its estimates in a band as noise does.
func (r *Run) sampling() (ways []suspect) {
	if r.Batches {
		ways = append(ways, undoneBy("each gradient is an estimate from a batch of rows, and that sampling keeps the estimates moving", choice.Change{Setting: "batch"}))
	}
	traits := &r.Plan.Traits
	if key := traits.SamplesAgentsBy; key != "" {
		ways = append(ways, undoneBy("each round takes a random part of the workers, and that sampling keeps the estimates moving", setMethod(key, "1")))
	}
	if traits.AveragesArrivals && r.Late {
		ways = append(ways, undoneBy("each step takes only the reports that have come, and that sampling keeps the estimates moving", setScheduler("tau", "1")))
	}
	return ways
}

// quieten takes away all that can hold the error in a band.
func (r *Run) quieten() []choice.Change {
	changes := leaveOut(r.faultsThat(makesFloor))
	for _, way := range r.sampling() {
		changes = append(changes, way.without...)
	}
	return changes
}

// samplingBlursABias reports whether sampling is what keeps a level error moving, about a wrong answer.
func (j *Judge) samplingBlursABias(band Band) bool {
	return j.sampling() != nil && band.High-band.Low > 1e-9*band.Low && j.quieterRunIsBiased()
}
