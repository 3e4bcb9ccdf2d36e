package verdict

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/trait"
)

// parameters suspects those of the method that are not at their defaults: first the
// rule for loss, and last the penalty, with the parameters that are derived from it.
func (d diagnosis) parameters() []suspect {
	defaults, err := d.defaultsBeside()
	if err != nil {
		return nil // the method has no defaults for this problem
	}
	// A parameter follows from the penalty if it takes its value when the penalty is kept, and only then.
	besidePenalty, errWith := d.defaultsBeside(trait.LossRuleKey, d.method.Penalty)
	besideRule, errWithout := d.defaultsBeside(trait.LossRuleKey)
	followsPenalty := func(f spec.Field) bool {
		with, _ := besidePenalty.Get(f.Key)
		without, _ := besideRule.Get(f.Key)
		return errWith == nil && with == f.Text() && (errWithout != nil || without != f.Text())
	}
	var rule, others, penalty []suspect
	var followers []choice.Change
	for _, f := range d.Choices.Algorithm.Fields() {
		switch usual, _ := defaults.Get(f.Key); {
		case f.Text() == "" || f.Text() == usual:
		case f.Key == trait.LossRuleKey:
			rule = append(rule, d.otherLossRule(f.Text(), usual))
		case f.Key == d.method.Penalty:
			penalty = append(penalty, d.parameter(f, usual))
		case followsPenalty(f):
			followers = append(followers, setMethod(f.Key, ""))
		default:
			others = append(others, d.parameter(f, usual))
		}
	}
	for i, s := range penalty {
		penalty[i] = undoneBy(s.cause, slices.Concat(s.without, followers)...)
	}
	return slices.Concat(rule, others, penalty)
}

// defaultsBeside fills in the method's parameters anew, all but those that are kept.
func (d diagnosis) defaultsBeside(kept ...string) (spec.Choice, error) {
	var changes []choice.Change
	for _, f := range d.Choices.Algorithm.Fields() {
		if !slices.Contains(kept, f.Key) && !f.Is("required") {
			changes = append(changes, setMethod(f.Key, ""))
		}
	}
	derived, err := d.lab.Derive(changes...)
	if err != nil {
		return spec.Choice{}, err
	}
	return derived.Algorithm.Full(), nil
}

func (d diagnosis) otherLossRule(rule, usual string) suspect {
	lost := d.outcome.Counts.TotalDropped() > d.outcome.Counts.Dropped[faults.CauseStale]
	what := "these faults"
	switch {
	case lost && d.Late:
		what = "lost or late messages"
	case lost:
		what = "lost messages"
	case d.Late:
		what = "late messages"
	case d.anyFault(changesMessages):
		what = "altered messages"
	}
	var cause string
	switch {
	case !d.missedMessages(&d.outcome.Sample):
		cause = fmt.Sprintf("the rule on-loss=%s does not converge with these parameters", rule)
	case d.verdict.Status != Biased || !d.method.Exact:
		cause = fmt.Sprintf("the rule on-loss=%s does not withstand %s", rule, what)
	default:
		cause = fmt.Sprintf("with on-loss=%s, %s left the multipliers out of balance for good", rule, what)
	}
	if onMedium := d.lostOnTheMedium(); onMedium != "" && d.missedMessages(&d.outcome.Sample) {
		cause += "; " + onMedium
	}
	return undoneBy(cause, setMethod(trait.LossRuleKey, usual))
}

func (d diagnosis) parameter(f spec.Field, usual string) suspect {
	value := f.Text()
	if x, ok := f.Number(); ok {
		value = fmt.Sprintf("%.4g", x)
	}
	harm := "holds the method back"
	if d.verdict.Status == Diverged || d.history.rising() {
		harm = "makes the method unstable here"
	}
	return undoneBy(fmt.Sprintf("the parameter %s=%s %s", f.Key, value, harm), setMethod(f.Key, usual))
}
