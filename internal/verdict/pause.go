package verdict

import (
	"math"
	"math/bits"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/tally"
)

// Estimates also stand still while agents wait for a message: through a long delay,
// an outage, or a straggler's step. This file tells such a pause from a fixed point.

// rest is the rounds since the error last moved, by how things stood when it began.
type rest struct {
	round          int
	time           time.Duration
	err            float64
	age, staleness tally.Staleness
}

func (r *rest) add(sample *actor.Sample, err float64) {
	if r.round == 0 || !(math.Abs(err-r.err) <= 1e-6*r.err) {
		*r = rest{sample.Round, sample.Time, err, sample.Counts.Age, sample.Counts.Staleness}
	}
}

// oldLinks is the mean number of links on which a step of the rest found no message
// younger than about half the rest.
func (r *rest) oldLinks(sample *actor.Sample) float64 {
	rounds := max(sample.Round-r.round, 1)
	old := func(before, now *tally.Staleness) float64 {
		// A link that has been old for half the rest adds about rounds²/4 to the sum of the ages.
		// With less there is none, though the last bucket, which has no upper bound, may have counts.
		if float64(now.Steps-before.Steps) < float64(rounds)*float64(rounds)/4 {
			return 0
		}
		var count int64
		first := min(bits.Len(uint(rounds/2)), len(now.Counts)-1) // the buckets are powers of two
		for i := first; i < len(now.Counts); i++ {
			count += now.Counts[i] - before.Counts[i]
		}
		return float64(count) / float64(rounds)
	}
	return max(old(&r.age, &sample.Counts.Age), old(&r.staleness, &sample.Counts.Staleness))
}

// onlyPaused reports whether a message that is yet to come may end the rest.
func (j *Judge) onlyPaused(sample *actor.Sample) bool {
	longOutages := j.Outlook.MeanTries > 2 || j.anyFault(bringsOutages) || j.Medium.Collides()
	if !longOutages && !j.Late {
		return false
	}
	// A link between two blocks carries messages only from the earlier one.
	silentForGood := len(j.deadLinks().links) + len(j.Plan.Edges)
	for agent, gone := range sample.Gone {
		if gone {
			silentForGood += j.Network.Degree(agent)
		}
	}
	// The histograms leave out a link that is given up, and hide one among those that are
	// silent for good. The rest must then outlast the outages that the faults lead one to expect.
	if j.Schedule.GiveUp > 0 || silentForGood > 0 {
		if float64(sample.Round-j.rest.round) < 5*j.Outlook.MeanTries || sample.Time-j.rest.time < j.Outlook.Patience {
			return true
		}
	}
	const slack = 1.1 // a round is not exactly one step of each agent
	return j.rest.oldLinks(sample) > slack*float64(silentForGood)
}
