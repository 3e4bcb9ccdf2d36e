package bench

import (
	"slices"
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
)

// defaultTimeout is long enough that an agent seldom resends unless something was
// lost. It may wait for the slowest agent of the whole network, over the slowest
// link and back, so it is twice the slowest step plus twice the slowest delay, or
// plus four mean delays if that is more. It does not depend on the losses, so a run
// whose losses are replayed from a script has the same timeout. On a shared medium it is longer
// by twice the time that a round's messages need, so that resends alone leave the air half free.
func (s *Setup) defaultTimeout(stack *faults.Stack) time.Duration {
	meanDelay := s.meanDelay(stack)
	var onAir time.Duration
	if s.medium != nil {
		onAir = s.medium.RoundTime(s.Network, 8*s.messageNumbers())
	}
	timeout := 2*s.slowestStep(stack) + max(4*meanDelay, 2*s.slowestDelay(stack)) + 2*onAir
	if giveUp := s.Schedule.GiveUp; giveUp > 0 {
		// Resends are all that shows an agent that waits to be alive.
		typical := 2*stack.Outlook().MeanStep + 4*meanDelay + onAir
		timeout = min(timeout, max(typical, giveUp/4))
	}
	timeout = time.Duration(floating.Short(float64(min(timeout, spec.MaxDuration))))
	return min(max(timeout, time.Microsecond), spec.MaxDuration)
}

func (s *Setup) slowestStep(stack *faults.Stack) time.Duration {
	var step faults.Step
	return s.slowest(s.Network.Len(), 0.95, func(agent, count int, now time.Duration) time.Duration {
		step = faults.Step{Agent: agent, Count: count, Now: now}
		stack.Time(&step)
		return step.Duration
	})
}

func (s *Setup) slowestDelay(stack *faults.Stack) time.Duration {
	var links []faults.Link
	for _, link := range (faults.Network{Agents: s.Network.Len(), Neighbors: s.Network.Neighbors}).Links() {
		links = append(links, link)
	}
	var t faults.Transmission
	// A median will do, as two slowest delays seldom come in a row.
	return s.slowest(len(links), 0.5, func(link, count int, now time.Duration) time.Duration {
		t = faults.Transmission{From: links[link].From, To: links[link].To, Link: link, Count: uint64(count), Step: count, Now: now}
		stack.Travel(&t, 0)
		return t.Delay
	})
}

// slowest finds, by trial draws, a time that none of n agents or links passes in
// that share of the rounds.
func (s *Setup) slowest(n int, share float64, draw func(i, count int, now time.Duration) time.Duration) (slowest time.Duration) {
	const firstCount = 1 << 30          // beyond any run, so that these are not the run's own draws
	rounds := min(100, 1+100_000/(n+1)) // the slowest of many varies less
	for _, now := range s.faultStarts() {
		longest := make([]time.Duration, rounds)
		for round := range longest {
			for i := range n {
				longest[round] = max(longest[round], draw(i, firstCount+round, now))
			}
		}
		slices.Sort(longest)
		slowest = max(slowest, longest[int(share*float64(rounds))])
	}
	return slowest
}

// faultStarts lists the times at which the run or a fault begins.
func (s *Setup) faultStarts() []time.Duration {
	starts := []time.Duration{0}
	for _, f := range s.Choices.Faults {
		if !slices.Contains(starts, f.Scope.At) {
			starts = append(starts, f.Scope.At)
		}
	}
	return starts
}
