package bench

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// Status says why a run ended.
type Status string

// The statuses.
const (
	Converged   Status = "converged"   // within the tolerance, with every timed fault played out
	Biased      Status = "biased"      // the agents agree on a wrong answer
	Diverged    Status = "diverged"    // the error is not finite, or has grown a millionfold
	Unfinished  Status = "unfinished"  // out of rounds
	Stalled     Status = "stalled"     // nobody can ever step again
	Interrupted Status = "interrupted" // the context was cancelled
)

const (
	divergedGrowth = 1e6
	biasedFactor   = 1000  // the error is at least this many times the tolerance
	roundingError  = 1e-11 // and above what rounding alone leaves
)

// judge decides, round by round, whether a run is over.
type judge struct {
	tol     float64
	healthy bool // nothing can go wrong in this run, so it may be slow but never biased
	start   float64

	// The error's range in the current window of rounds, and its relative
	// width in the window before.
	from       int
	low, high  float64
	lastSpread float64
}

// verdict returns the run's status, or "" if it should go on.
func (j *judge) verdict(round int, settled bool, m problem.Measures) Status {
	if round == 0 {
		j.start = m.Error
		return ""
	}
	switch {
	case !(m.Error <= divergedGrowth*max(j.start, 1)):
		return Diverged
	case !settled || j.tol == 0:
	case m.Error <= j.tol:
		return Converged
	case !j.healthy && m.Disagreement <= j.tol && m.Error >= max(biasedFactor*j.tol, roundingError):
		if j.stoppedFalling(round, m.Error) {
			return Biased
		}
		return ""
	}
	j.from, j.lastSpread = 0, 0
	return ""
}

// stoppedFalling tells a wrong fixed point from a slow approach to the right
// one. A slow run moves its error by a steady share a round, however small. A
// biased run's movement dies away, so it must be both tiny and shrinking.
func (j *judge) stoppedFalling(round int, err float64) bool {
	if j.from == 0 {
		j.from, j.low, j.high = round, err, err
	}
	j.low, j.high = min(j.low, err), max(j.high, err)
	window := round - j.from
	if window < max(50, round/10) {
		return false
	}
	spread, before := (j.high-j.low)/err, j.lastSpread
	j.from, j.lastSpread = 0, spread
	everMoved := math.Abs(err-j.start) > 1e-6*j.start
	return everMoved && (spread < 1e-14 || spread < 1e-10*float64(window) && spread < before/2)
}
