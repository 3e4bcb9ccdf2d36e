package verdict

import (
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/faults"
)

// An error that has come within the tolerance may only be passing through it, as it
// swings about zero or as a fault throws it back. So the run goes on for a while.

// settling watches the error from a round in which it came within the tolerance.
type settling struct {
	caution
	tol     float64
	kinks   bool  // the cost has bounds or an l1 penalty, on which estimates can rest while multipliers move
	from    int   // that round; 0 if the error is not within the tolerance
	dropped int64 // the messages that had been dropped by then

	lastNearTol  int // the last round with an error above half the tolerance
	lastNearBand int // the last one above a tenth of it
}

// caution says what, besides its own swings, may take the error out again.
type caution struct {
	noise  bool // every message is altered, so the error ends in a band
	blows  bool // rare events throw it back: a restart, a corrupted number, a neighbour given up
	losses bool // a lost message may, as the method is not exact
}

func (r *Run) caution() caution {
	loses := r.anyFault(losesMessages) || r.Medium.Collides()
	return caution{
		noise:  r.anyFault(addsNoise),
		blows:  r.anyFault(throwsBack) || r.Schedule.GiveUp > 0 && loses,
		losses: loses && (!r.Choices.Algorithm.Entry.Exact || r.Plan.Traits.BiasedByLoss),
	}
}

func (r *Run) hasKinks() bool {
	p, consensus := r.Problem.(*problem.Consensus)
	return consensus && !p.Smooth
}

// throwsBack reports whether a fault can undo convergence at a stroke, at any time.
func throwsBack(f faults.Profile) bool {
	return keepsResetting(f) || f.Has(faults.Permanent|faults.CorruptsNumbers) || addsNoise(f) && f.Has(faults.Intermittent)
}

// losesMessages reports whether a fault goes on losing some of the messages for ever.
func losesMessages(f faults.Profile) bool {
	losesNone := f.LossChance != nil && *f.LossChance == 0
	return bringsOutages(f) || f.Has(faults.Permanent) && f.Kind == faults.KindLoss && !losesNone
}

func (s *settling) begin(round int, dropped int64) {
	s.from, s.dropped = round, dropped
	s.lastNearTol, s.lastNearBand = round, round
}

// lastRound is the furthest that it looks.
func (s *settling) lastRound() int {
	if s.caution == (caution{}) {
		return 3*s.from + 10
	}
	return 3*s.from + 600
}

// add takes a later round, and reports whether the error is now taken to stay within
// the tolerance. If it has left, from is 0 again.
func (s *settling) add(round int, err float64, dropped int64) (stays bool) {
	if !(err <= s.tol) {
		s.from = 0
		return false
	}
	if err > s.tol/2 {
		s.lastNearTol = round
	}
	if err > s.tol/10 {
		s.lastNearBand = round
	}
	look := max(10, s.from/4)
	switch {
	case round >= s.lastRound():
		return true
	case s.blows || round < s.from+look:
		return false
	case s.kinks && err < RoundingError: // such a rest shows nothing of what is to come
		return false
	case s.losses && dropped < s.dropped+10: // it has yet to show that it withstands them
		return false
	case s.noise:
		return round-s.lastNearBand >= max(30, look/2) // the band lies far below
	}
	// An error that hugs the tolerance falls slowly, and may yet swing out of it.
	return round-s.lastNearTol >= look/2
}

// WithinSince is the round from which the error has been within the tolerance, or 0.
// If the run ends as converged, that is the round in which it converged.
func (j *Judge) WithinSince() int { return j.settling.from }

// LookAhead decides at once whether the error stays within the tolerance, in a copy of
// the run. It is for when the run itself cannot go on, or should not.
func (j *Judge) LookAhead() (stays bool) {
	ahead, left := j.settling, 0
	ahead.begin(ahead.from, ahead.dropped)
	cameToEnd := j.lab.Replay(ahead.lastRound(), func(round int, err float64, dropped int64) (enough bool) {
		if round >= ahead.from { // under async a run's last round is not the same as that round of a longer one
			stays = ahead.add(round, err, dropped)
		}
		if ahead.from == 0 {
			left = round
		}
		return stays || left > 0
	})
	if stays || cameToEnd && left == 0 { // a run that stalls keeps its error
		j.status = Converged
		return true
	}
	j.settling.from, j.leavesAt = 0, max(left, j.round)
	return false
}
