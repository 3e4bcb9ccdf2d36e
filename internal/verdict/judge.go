package verdict

import (
	"math"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
)

const (
	divergedGrowth = 1e6
	// RoundingError is the relative error that rounding alone may leave.
	RoundingError = 1e-11
	// roundingJitter is how far rounding may move an error that is at rest.
	roundingJitter = 1e-14
	// controlTol is the tolerance of a control run, where the run's own does not serve.
	controlTol = 1e-6
)

// Judge decides when a run is over, and then gives the verdict on it.
type Judge struct {
	Run
	lab    Lab
	method algorithms.Entry

	noisy        bool // a fault keeps the error from ever coming to rest
	needsLooking bool // the error may fall below the tolerance by luck, so convergence must be confirmed
	earliest     earliestStop

	round     int           // the last that was seen
	now       time.Duration // when that ended
	err       float64       // its error
	start     float64       // the error of round 0
	moved     bool          // the error has left that
	status    Status        // as of the last round; "" if there is none yet
	history   history       // since the last timed fault
	settledAt int           // the round at which the history begins

	restTest  restTest
	rest      rest
	longWaits longWaits
	dead      *deadLinks // once they have been looked for

	staysWithinTol bool // so the last look ahead found
	lookedUntil    int  // the round up to which it looked
}

// NewJudge returns the judge of one run.
func NewJudge(r Run, lab Lab) *Judge {
	noisy := r.anyFault(addsNoise)
	return &Judge{
		Run: r, lab: lab, method: r.Choices.Algorithm.Entry, earliest: r.earliestStop(), noisy: noisy,
		// A run may converge between two restarts, but that clears the restarts of no blame.
		needsLooking: noisy || r.IsControl && r.anyFault(keepsResetting),
	}
}

// Observe sees every round, and reports whether the run should stop.
func (j *Judge) Observe(sample *actor.Sample, m problem.Measures) (stop bool) {
	j.round, j.now, j.err = sample.Round, sample.Time, m.Error
	j.status = j.statusAfter(sample, m)
	early := j.earliest.tooEarly(j.status, sample.Round, sample.Time)
	return j.status != "" && !early
}

// statusAfter returns the run's status, or "" if it should go on.
func (j *Judge) statusAfter(sample *actor.Sample, m problem.Measures) Status {
	if sample.Round == 0 {
		j.start = m.Error
		return ""
	}
	j.moved = j.moved || math.Abs(m.Error-j.start) > 1e-6*j.start
	switch {
	case !(m.Error <= divergedGrowth*max(j.start, 1)):
		return Diverged
	case !sample.Settled || j.Tol == 0:
		j.settledAt = sample.Round
		return ""
	}
	j.history.add(m.Error)
	j.longWaits.add(sample)
	j.rest.add(sample, m.Error)
	atRest := j.atRest()
	switch {
	case m.Error <= j.Tol && (!j.needsLooking || j.confirmed()):
		return Converged
	case atRest && j.mayBeBiased(sample, m):
		return Biased
	}
	return ""
}

// atRest reports whether the error has moved, and has now stopped above the tolerance.
func (j *Judge) atRest() bool {
	if j.err <= max(j.Tol, RoundingError) || j.noisy {
		j.restTest = restTest{}
		return false
	}
	return j.restTest.add(j.round, j.err) && j.moved
}

// confirmed tells convergence from a lucky dip, in a run that noise keeps moving.
// It looks ahead in a copy of the run, so that this one can stop in the first
// round that is within the tolerance, like any other.
func (j *Judge) confirmed() bool {
	if j.round > j.lookedUntil && !j.staysWithinTol {
		from := 2*j.round + 100
		j.lookedUntil = from + 500
		j.staysWithinTol = j.staysWithin(from, j.lookedUntil)
	}
	return j.staysWithinTol
}

// staysWithin reports whether the error is within the tolerance in all the rounds from
// one to another. It is satisfied sooner by an error that stays far below that.
func (j *Judge) staysWithin(from, until int) bool {
	within, farBelow := true, 0
	j.lab.Replay(until, func(round int, err float64) (enough bool) {
		farBelow++
		if round <= j.round || !(err < j.Tol/10) {
			farBelow = 0
		}
		within = err <= j.Tol
		return round >= from && !within || farBelow == 30
	})
	return within
}

// Conclude gives the verdict on a run that has ended.
func (j *Judge) Conclude(o *actor.Outcome) Verdict {
	v := Verdict{Status: j.finalStatus(o)}
	switch v.Status {
	case Converged:
		return v
	case Stalled:
		v.Waiting = j.waiting(o.Waits)
	case Floor:
		v.Band = new(j.history.eighths(4, 8).Band)
	}
	v.Cause, v.Advice = diagnosis{j, v, o}.diagnose()
	return v
}

func (j *Judge) finalStatus(o *actor.Outcome) Status {
	switch {
	case o.End == actor.Interrupted:
		return Interrupted
	case j.status == Converged: // even if it ended while it went on to see the effect of a timed fault
		return Converged
	case o.End == actor.Stalled:
		return Stalled
	case o.End == actor.Stopped && j.status == Biased && j.history.level() && j.quieterRunGoesLower():
		return Floor
	case o.End == actor.Stopped:
		return j.status
	case !j.history.level():
		return Unfinished
	}
	half := j.history.eighths(4, 8)
	standsStill := j.moved && half.width() < 1e-9*half.Low
	switch {
	case half.High <= j.Tol:
		return Unfinished
	case half.High < RoundingError || j.quieterRunGoesLower():
		return Floor
	case j.noisy && j.quieterRunIsBiased():
		return Biased
	case !j.noisy && standsStill && j.hasLastingReason(&o.Sample) && !j.onlyPaused(&o.Sample):
		return Biased
	}
	return Unfinished
}

// quieterRunGoesLower tells a floor from a slow run that noise makes look level.
// Without the faults that keep it moving, the error must be well below the band
// when the band begins, and not just pass there on its way to a wrong answer.
func (j *Judge) quieterRunGoesLower() bool {
	if !j.anyFault(makesFloor) {
		return false
	}
	wellBelow := j.history.eighths(4, 8).mean() / 4
	control := j.lab.Control(j.settledAt+j.history.rounds/2, min(wellBelow, controlTol), leaveOut(j.faultsThat(makesFloor))...)
	return control != nil && control.Error <= wellBelow
}

// quieterRunIsBiased reports whether noise only blurs a bias that is there without it.
func (j *Judge) quieterRunIsBiased() bool {
	control := j.lab.Control(j.Rounds, j.Tol, leaveOut(j.faultsThat(makesFloor))...)
	return control != nil && control.Status == Biased
}

func (j *Judge) waiting(waits []actor.Wait) []Wait {
	named := make([]Wait, len(waits))
	for i, wait := range waits {
		named[i].Agent = j.Network.Name(wait.Agent)
		for _, peer := range wait.For {
			named[i].For = append(named[i].For, j.Network.Name(peer))
		}
	}
	return named
}
