package bench

import (
	"time"

	"github.com/admmsim/admmsim/faults"
)

// aftermath is how long the last timed fault takes to reach the estimates. A run
// that is already within the tolerance would else stop at the instant that the
// fault begins, before any agent has read a message that it touched; and one that
// is biased would stop before its agents could give a neighbour up.
type aftermath struct {
	until  time.Duration // 0 if no fault is timed
	rounds int           // to go on for after that
	from   int           // the first round that ended then or later

	givenUp time.Duration // until then, a bias may yet be mended
}

func (s *Setup) aftermath(stack *faults.Stack) aftermath {
	// One round sends under the fault and the next reads; a gate may wait tau more.
	a := aftermath{until: stack.Outlook().Settled, rounds: 2 + s.Schedule.Tau}
	a.givenUp = a.until + 2*s.Schedule.GiveUp
	if a.until == 0 {
		return a
	}
	for _, f := range s.faults {
		if f.Scope.At > 0 && f.Scope.For == 0 {
			a.until = max(a.until, f.Scope.At+s.Schedule.GiveUp)
		}
	}
	if s.late() {
		a.until += s.meanDelay(stack)
	}
	return a
}

// defers reports whether it is too early to end on a status. It must see every round.
func (a *aftermath) defers(status Status, round int, now time.Duration) bool {
	if a.from == 0 && now >= a.until {
		a.from = round
	}
	switch status {
	case Converged:
		return a.until > 0 && (a.from == 0 || round-a.from < a.rounds)
	case Biased:
		return now < a.givenUp
	}
	return false
}
