package verdict

import (
	"fmt"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/phrase"
)

// Late is what agents that halted by themselves spent after the first round from
// which the error stayed within the tolerance.
type Late struct {
	Rounds    int     `json:"rounds"`
	Seconds   float64 `json:"seconds"`
	SentBytes int64   `json:"sent_bytes"`
}

// needed is the first round from which the error has stayed within the tolerance.
type needed struct {
	within bool
	round  int
	time   time.Duration
	bytes  int64
}

// add must see every round.
func (n *needed) add(sample *actor.Sample, within bool) {
	if !within || !n.within {
		*n = needed{within, sample.Round, sample.Time, sample.Counts.Bytes}
	}
}

// late is nil if the agents halted above the tolerance.
func (j *Judge) late(o *actor.Outcome) *Late {
	n := j.needed
	if !n.within {
		return nil
	}
	return &Late{Rounds: j.round - n.round, Seconds: (j.now - n.time).Seconds(), SentBytes: o.Counts.Bytes - n.bytes}
}

// agentsDecide reports whether the optimum may not end the run.
func (r *Run) agentsDecide() bool {
	switch r.Choices.Stop.Model.(type) {
	case *choice.Local, *choice.Own:
		return true
	}
	return false
}

// whyStopped says whether the agents were right to halt. If not, a control run in
// which they go on tells a halt that came too early from one on a wrong answer.
func (d diagnosis) whyStopped() (cause string, advice Advice) {
	halted := "The agents halted by themselves"
	if !d.outcome.Settled {
		halted += " before every timed fault had begun and ended"
	}
	switch late := d.verdict.Late; {
	case d.Tol == 0:
		return halted, advice
	case late != nil && late.Rounds == 0:
		return halted + ", in the round in which the error came within --tol", advice
	case late != nil:
		return fmt.Sprintf("%s, %s later than needed: the error has been within --tol since round %s",
			halted, phrase.Count(late.Rounds, "round"), phrase.Grouped(d.needed.round)), advice
	}
	above := fmt.Sprintf("with an error above --tol, by a factor of %.3g", d.err/d.Tol)
	if d.SkipDiagnosis {
		return halted + ", " + above, advice
	}
	switch onward := d.try(); {
	case onward == nil:
	case onward.Status == Converged || onward.Status == Unfinished && onward.Error < d.err/2:
		return fmt.Sprintf("%s, too early and %s; it goes on falling if they do not", halted, above), advice
	case onward.Status == Biased:
		d.verdict.Status = Biased
		if cause, advice = d.investigate(); cause != "" {
			return fmt.Sprintf("%s, so the agents halted on a wrong answer, %s", cause, above), advice
		}
		return fmt.Sprintf("%s on a wrong answer, %s", halted, above), advice
	}
	return halted + ", " + above, advice
}

// whyNotStopped is for a run that ran out of rounds within the tolerance.
func (d diagnosis) whyNotStopped() (cause string, advice Advice) {
	since := "The error has been within --tol since round " + phrase.Grouped(d.needed.round)
	running := d.Network.Len() - d.outcome.HaltedCount
	_, byOwnRule := d.Choices.Stop.Model.(*choice.Own)
	switch {
	case d.outcome.HaltedCount > 0:
		return fmt.Sprintf("%s, but the rounds ran out with %s yet to halt", since, phrase.Count(running, "agent")), advice
	case byOwnRule:
		return fmt.Sprintf("%s, but no agent of %s has halted; --stop local gives a rule to a method that has none", since, d.method.Name), advice
	case d.round < 3*d.needed.round:
		return since + ", but the rounds ran out before the agents knew that all had settled", moreRounds
	}
	return since + ", but no agent has halted: each must come to rest, and go on hearing from every neighbour that it has not given up", advice
}
