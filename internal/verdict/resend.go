package verdict

import (
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/floating"
)

// ResendShare is the share of a run's time that went in waiting for resends.
func ResendShare(o *actor.Outcome) float64 {
	if o.ResendWait == 0 {
		return 0
	}
	return float64(o.ResendWait) / float64(o.Time)
}

// Hasten advises on a run that reached the tolerance, but spent most of its time waiting for resends: a timeout
// of about one round without that waiting. It does not where resends crowd a link or the air, or cannot get past an outage.
func (r *Run) Hasten(o *actor.Outcome) Advice {
	dropped := &o.Counts.Dropped
	shutOut := dropped[faults.CauseCrash] + dropped[faults.CausePartition] + dropped[faults.CauseLinkDown] + dropped[faults.CauseQueue]
	if ResendShare(o) <= 0.5 || r.Medium != nil || shutOut > 0 {
		return Advice{}
	}
	round := time.Duration(floating.Round(float64(o.Time-o.ResendWait)/float64(max(o.Round, 1)), 1))
	if round < time.Microsecond || 3*round > 2*r.Schedule.Timeout {
		return Advice{}
	}
	return Advice{Changes: []choice.Change{setScheduler("timeout", round.String())}}
}
