package bench

import "github.com/admmsim/admmsim/internal/verdict"

// Status says how a run ended. It is a string, one of the constants below.
type Status = verdict.Status

// The statuses.
const (
	Converged   = verdict.Converged   // within the tolerance, with every timed fault played out
	Stopped     = verdict.Stopped     // the agents halted by themselves, within the tolerance or not
	Biased      = verdict.Biased      // the agents have settled on a wrong answer
	Floor       = verdict.Floor       // noise or the like keeps the error in a band that reaches above the tolerance
	Diverged    = verdict.Diverged    // the error is not finite, or has grown a millionfold
	Unfinished  = verdict.Unfinished  // out of rounds
	Stalled     = verdict.Stalled     // nobody can ever step again
	Interrupted = verdict.Interrupted // the context was cancelled
)
