package verdict

import "time"

// earliestStop keeps a run going until its last timed fault has had time to reach
// the estimates. Without it, a run that is already within the tolerance would stop
// at the instant that the fault begins, before any agent has read a message that it
// touched; and one that is biased would stop before its agents could give a neighbour up.
type earliestStop struct {
	until  time.Duration // when the last timed fault has taken effect; 0 if none is timed
	rounds int           // to go on for after that
	from   int           // the first round that ended then or later

	givenUp time.Duration // until then, giving up a neighbour may still remove a bias
}

func (r *Run) earliestStop() earliestStop {
	// One round sends under the fault and the next reads; under async an agent may wait tau more.
	e := earliestStop{until: r.Outlook.Settled, rounds: 2 + r.Schedule.Tau}
	e.givenUp = e.until + 2*r.Schedule.GiveUp
	if e.until == 0 {
		return e
	}
	for _, f := range r.Faults {
		if f.Scope.At > 0 && f.Scope.For == 0 {
			e.until = max(e.until, f.Scope.At+r.Schedule.GiveUp)
		}
	}
	if r.Late {
		e.until += r.MeanDelay
	}
	return e
}

// add must see every round.
func (e *earliestStop) add(round int, now time.Duration) {
	if e.from == 0 && now >= e.until {
		e.from = round
	}
}

// faultsAreFelt reports whether the last timed fault has had time to reach the estimates.
func (e *earliestStop) faultsAreFelt(round int) bool {
	return e.until == 0 || e.from > 0 && round-e.from >= e.rounds
}
