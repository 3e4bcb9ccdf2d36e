package verdict

import (
	"math"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/choice"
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

	noisy    bool // a fault, or sampling, keeps the error from ever coming to rest
	earliest earliestStop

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

	needed   needed
	settling settling
	leavesAt int // a look ahead has seen the error leave the tolerance in this round
}

// NewJudge returns the judge of one run.
func NewJudge(r Run, lab Lab) *Judge {
	return &Judge{
		Run: r, lab: lab, method: r.Choices.Algorithm.Entry,
		noisy:    r.anyFault(addsNoise) || r.Batches || r.Plan.Traits.SamplesAgentsBy != "",
		earliest: r.earliestStop(), settling: settling{caution: r.caution(), tol: r.Tol, kinks: r.hasKinks()},
	}
}

// Observe sees every round, and reports whether the run should stop.
func (j *Judge) Observe(sample *actor.Sample, m problem.Measures) (stop bool) {
	j.round, j.now, j.err = sample.Round, sample.Time, m.Error
	j.earliest.add(sample.Round, sample.Time)
	j.needed.add(sample, j.Tol > 0 && m.Error <= j.Tol)
	j.status = j.statusAfter(sample, m)
	if j.agentsDecide() {
		return j.status == Diverged
	}
	return j.status != "" && (j.status != Biased || j.now >= j.earliest.givenUp)
}

// statusAfter returns the run's status, or "" if it should go on.
func (j *Judge) statusAfter(sample *actor.Sample, m problem.Measures) Status {
	if sample.Round == 0 {
		j.start = m.Error
		return ""
	}
	j.moved = j.moved || math.Abs(m.Error-j.start) > 1e-6*j.start
	switch {
	case !(m.Error <= divergedGrowth*max(j.start, 1, m.Scale)):
		j.settling.from = 0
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
	case !j.agentsDecide() && j.converged(sample.Counts.TotalDropped()):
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

// converged reports whether the run can stop as converged, by the rule that was chosen.
func (j *Judge) converged(dropped int64) bool {
	if j.settling.from > 0 {
		return j.settling.add(j.round, j.err, dropped)
	}
	if j.err <= j.Tol && j.round > j.leavesAt && j.earliest.faultsAreFelt(j.round) {
		j.settling.begin(j.round, dropped)
		return j.stopsAtFirst()
	}
	return false
}

func (j *Judge) stopsAtFirst() bool {
	_, first := j.Choices.Stop.Model.(*choice.First)
	return first
}

// convergedAtTheEnd is for a run that ran out of rounds or stalled before it could tell.
func (j *Judge) convergedAtTheEnd(o *actor.Outcome) bool {
	if !(j.err <= j.Tol) || j.Tol == 0 || !o.Settled || j.round == 0 || j.round <= j.leavesAt {
		return false
	}
	if j.settling.from == 0 { // it went on to see the effect of a timed fault
		j.settling.begin(j.round, o.Counts.TotalDropped())
	}
	return j.stopsAtFirst() || o.End == actor.Stalled || !j.RealClock && j.LookAhead()
}

// Conclude gives the verdict on a run that has ended.
func (j *Judge) Conclude(o *actor.Outcome) Verdict {
	v := Verdict{Status: j.finalStatus(o)}
	switch v.Status {
	case Converged:
		return v
	case Stopped:
		v.Late = j.late(o)
	case Stalled:
		v.Waiting = j.waiting(o.Waits)
	case Unfinished:
		v.Trend = j.history.trend()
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
	case j.status == Diverged && o.End == actor.Halted:
		return Diverged
	case o.End == actor.Halted:
		return Stopped
	case j.status == Converged || !j.agentsDecide() && j.convergedAtTheEnd(o):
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
	case half.High < RoundingError || j.quieterRunGoesLower() || j.samplingBlursABias(half.Band):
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
	if j.quieten() == nil {
		return false
	}
	wellBelow := j.history.eighths(4, 8).mean() / 4
	control := j.lab.Control(j.settledAt+j.history.rounds/2, min(wellBelow, controlTol), j.quieten()...)
	return control != nil && control.Error <= wellBelow
}

// quieterRunIsBiased reports whether noise only blurs a bias that is there without it.
func (j *Judge) quieterRunIsBiased() bool {
	control := j.lab.Control(j.Rounds, j.Tol, j.quieten()...)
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
