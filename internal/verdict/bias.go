package verdict

import (
	"math/bits"
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/faults"
)

// mayBeBiased reports whether estimates that are at rest can be taken to stay so.
// Rest alone proves nothing. Under an l1 penalty or bounds they can stand still
// for thousands of rounds while the multipliers climb, and so they do through a
// long outage. So something must be known that moves the method's fixed point.
func (j *Judge) mayBeBiased(sample *actor.Sample, m problem.Measures) bool {
	switch {
	case j.onlyPaused(sample):
		return false
	case j.hasLastingReason(sample):
		return true
	case j.method.Exact && !j.anyFault(doesMoreThanDelay) && !j.Late && !j.Medium.Collides():
		return false
	}
	// With no message to wait for, agents that agree have no multiplier left to move.
	agree := m.Disagreement <= 1e-12
	return agree && (sample.Round-j.longWaits.lastRound >= shortestRest || len(j.deadLinks().links) > 0)
}

// longWaits notes when a step last had a link with nothing fresh, or nothing recent,
// for more than longWait steps. What such a link has yet to bring may end a rest.
type longWaits struct {
	count     int64
	lastRound int
}

const longWait = 31

func (w *longWaits) add(sample *actor.Sample) {
	var count int64
	first := bits.Len(longWait + 1) // the histograms' buckets are powers of two
	for i := first; i < len(sample.Counts.Age.Counts); i++ {
		count += sample.Counts.Age.Counts[i] + sample.Counts.Staleness.Counts[i]
	}
	if count > w.count {
		w.count, w.lastRound = count, sample.Round
	}
}

// hasLastingReason reports whether something is known that moves the method's fixed point for good.
func (j *Judge) hasLastingReason(sample *actor.Sample) bool {
	p, consensus := j.Problem.(*problem.Consensus)
	switch {
	case j.anyFault(keepsLying):
		return true
	case j.method.Class != problem.ClassConsensus && j.method.Hub:
		if j.Plan.Traits.StopsShortBy != "" {
			return true
		}
	case !j.method.Exact && consensus && p.Smooth && !j.anyFault(bringsOutages):
		return true // with a smooth cost, x stands still only if the whole state does
	case (!j.method.Exact || j.Plan.Traits.BiasedByLoss) && j.missedMessages(sample):
		return true
	}
	dead := j.deadLinks()
	switch {
	case sample.GoneCount == 0 && len(dead.links) == 0:
		return false
	case dead.splits(j.Network, sample.Gone) || sample.GoneCount > 0 && (j.Schedule.GiveUp == 0 || !consensus):
		return true
	case j.Schedule.GiveUp == 0 && slices.ContainsFunc(dead.links, dead.bothWays):
		return true
	}
	// Some methods make up for a link that is dead one way, along the rest of a cycle.
	return dead.oneWay() && (!consensus || p.Smooth)
}

// missedMessages reports whether some step can have lacked a neighbour's true last message.
func (j *Judge) missedMessages(sample *actor.Sample) bool {
	resent := j.Schedule.Async && j.Schedule.Tau == 1
	lost := sample.Counts.TotalDropped() > sample.Counts.Dropped[faults.CauseStale]
	return j.Late || lost && !resent || j.anyFault(func(f faults.Profile) bool {
		return changesMessages(f) || f.Has(faults.DeafensAgents) || f.Has(faults.StopsAgents) && !resent
	})
}
