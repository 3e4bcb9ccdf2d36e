package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
)

// diagnosis finds out why a run did not converge.
type diagnosis struct {
	*Judge
	verdict Verdict // so far
	outcome *actor.Outcome
}

// diagnose returns the cause, as a sentence, and the advice.
func (d diagnosis) diagnose() (cause string, advice Advice) {
	if d.verdict.Status == Stopped {
		cause, advice = d.whyStopped()
		return cause + ".", advice
	}
	cause, advice, complete := d.evident()
	if !complete && !d.SkipDiagnosis {
		var shown string
		shown, advice = d.investigate()
		switch {
		case shown == "" || d.verdict.Status == Stalled:
		case d.verdict.Trend == Frozen:
			cause = shown + "; the error stood still through the last half of the rounds"
		default:
			cause = shown
		}
	}
	return cause + ".", advice
}

// evident says what the run shows by itself, and whether that is the whole story.
func (d diagnosis) evident() (cause string, advice Advice, complete bool) {
	switch d.verdict.Status {
	case Interrupted:
		return "The run was interrupted", advice, true
	case Stalled:
		return d.whoWaits(), advice, false
	case Diverged:
		return "The error grew a millionfold, or is no longer a number", advice, false
	case Biased:
		return "The estimates have come to rest away from the optimum", advice, false
	case Floor:
		if d.verdict.Band.High < RoundingError && !d.noisy {
			return "Rounding in 64-bit arithmetic allows no less", Advice{Tol: d.tolAboveFloor()}, true
		}
		return d.whyFloor(), advice, false
	}
	return d.whyUnfinished()
}

// whyFloor names the sampling, or the fault without which the error went lower, if there is only one.
func (d diagnosis) whyFloor() string {
	if ways := d.sampling(); ways != nil && !d.anyFault(makesFloor) {
		return phrase.Capitalize(ways[0].cause)
	}
	if places := d.faultsThat(makesFloor); len(places) == 1 {
		return phrase.Capitalize(d.disturbance(places[0]).cause)
	}
	return "Faults that never end keep the estimates moving"
}

func (d diagnosis) whyUnfinished() (cause string, advice Advice, complete bool) {
	if d.Tol == 0 {
		return "With --tol 0 every round is run", advice, true
	}
	if d.agentsDecide() && d.needed.within {
		cause, advice = d.whyNotStopped()
		return cause, advice, true
	}
	// More rounds only lead to the floor or the wrong answer, if there is one.
	var ifFalling, ifNoWorse Advice
	if !d.hasLastingReason(&d.outcome.Sample) && d.quieten() == nil && d.outcome.Counts.Corrupted == 0 {
		ifFalling = moreRounds
	}
	if d.err <= d.start {
		ifNoWorse = ifFalling
	}
	switch h := &d.history; {
	case !d.outcome.Settled:
		cause = "The rounds ran out before every timed or scripted fault had begun and ended"
		if needed := d.roundsToSettle(); needed > 2*d.round {
			cause += ", which at this pace takes about " + phrase.Count(needed, "round")
		}
		return cause, ifNoWorse, true
	case d.err <= d.Tol && d.leavesAt > d.round:
		return fmt.Sprintf("The rounds ran out while the error was within --tol, but it leaves that again in round %d", d.leavesAt), ifFalling, true
	case d.err <= d.Tol && d.RealClock:
		return "The rounds ran out before the error had shown that it stays within --tol", ifFalling, true
	case h.falling():
		return "The rounds ran out while the error was still falling", ifFalling, true
	case h.rounds < fewestRounds:
		return "The rounds ran out before the error showed a trend", ifNoWorse, true
	case h.rising():
		return "The rounds ran out while the error was growing", advice, false
	case d.verdict.Trend == Frozen:
		return "The error stood still through the last half of the rounds, so more of them may not help", advice, false
	case d.verdict.Trend == Falling:
		return "The rounds ran out while the error was falling, but only just", advice, false
	}
	return "The rounds ran out, and the error showed no clear fall in the last half of them", advice, false
}

// roundsToSettle estimates when the last timed or scripted fault is over.
func (d diagnosis) roundsToSettle() int {
	needed := float64(d.Outlook.LastRound)
	if d.now > 0 {
		needed = max(needed, float64(d.round)*d.Outlook.Settled.Seconds()/d.now.Seconds())
	}
	return int(min(floating.Round(needed, 2), 1e9))
}

// tolAboveFloor is a tolerance that accepts the floor, or 0 if the floor is too high to be of use.
func (d diagnosis) tolAboveFloor() float64 {
	if d.verdict.Status != Floor || d.verdict.Band.High > 0.05 {
		return 0
	}
	return floating.Round(3*d.verdict.Band.High, 1)
}

// investigate returns the cause that control runs show, if any, and the advice that passes one.
func (d diagnosis) investigate() (cause string, advice Advice) {
	suspects := d.suspects()
	guilty, clean := d.convict(suspects, d.helped)
	if guilty == nil {
		cause, advice = d.blameTheMethod(len(suspects) == 0, clean)
		return cmp.Or(d.whyMoreBiased(suspects, clean), cause), advice
	}
	var remedy, acquittal []choice.Change // acquittal is the control run that did well
	for _, s := range guilty {
		remedy = appendNew(remedy, s.remedy...)
		acquittal = append(acquittal, s.without...)
	}
	if remedy != nil && (slices.Equal(remedy, acquittal) || d.helped(d.try(remedy...))) {
		advice.Changes = remedy
	}
	advice.Tol = d.tolAboveFloor()
	return d.joinCauses(guilty), advice
}

func (d diagnosis) joinCauses(guilty []suspect) string {
	var causes []string
	for _, s := range guilty {
		causes = appendNew(causes, s.cause)
	}
	cause := strings.Join(causes, "; and ")
	if strings.HasPrefix(cause, d.method.Name) { // a method's name keeps its case
		return cause
	}
	return phrase.Capitalize(cause)
}

// whyMoreBiased names the faults that make most of the error of a method which is biased even
// in the clean control run. It is "" if there are no such.
func (d diagnosis) whyMoreBiased(suspects []suspect, clean *Control) string {
	lessBiased := func(c *Control) bool { return c != nil && c.Status == Biased && c.Error < d.err/2 }
	if d.verdict.Status != Biased || !lessBiased(clean) {
		return ""
	}
	guilty, _ := d.convict(slices.DeleteFunc(suspects, func(s suspect) bool { return !s.isFault }), lessBiased)
	if guilty == nil {
		return ""
	}
	return fmt.Sprintf("%s (with no fault %s stops short by itself too, but by less)", d.joinCauses(guilty), d.method.Name)
}

// appendNew appends those of the items that the list lacks.
func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// convict returns suspects without which the run does well, and none of which can
// be spared. If there are no such, it returns the control run without them all.
func (d diagnosis) convict(suspects []suspect, doesWell func(*Control) bool) (guilty []suspect, clean *Control) {
	if len(suspects) == 0 {
		return nil, nil
	}
	without := func(some []suspect) *Control {
		var changes []choice.Change
		for _, s := range some {
			changes = append(changes, s.without...)
		}
		return d.try(changes...)
	}
	clean = without(suspects[:1]) // the likeliest comes first
	if doesWell(clean) {
		return suspects[:1], nil
	}
	if len(suspects) > 1 {
		clean = without(suspects)
	}
	if !doesWell(clean) {
		return nil, clean
	}
	guilty = suspects
	for i := len(suspects) - 1; i >= 0 && len(guilty) > 1; i-- {
		if others := slices.Delete(slices.Clone(guilty), i, i+1); doesWell(without(others)) {
			guilty = others
		}
	}
	return guilty, nil
}

// blameTheMethod is for a run that fares no better with default parameters and no fault.
func (d diagnosis) blameTheMethod(noSuspects bool, clean *Control) (cause string, advice Advice) {
	status := d.verdict.Status
	if status == Floor {
		return "", Advice{Tol: d.tolAboveFloor()}
	}
	if !noSuspects && (clean == nil || clean.Status != status) {
		return "", advice
	}
	switch status {
	case Diverged:
		if d.Plan.Advice != nil {
			advice.Own = d.Plan.Advice() // only the method knows its limits
		}
		return d.method.Name + " is unstable on this problem, even with its default parameters and no fault", advice
	case Biased:
		remedies := d.exactMethod()
		if key := d.Plan.Traits.StopsShortBy; key != "" {
			remedies = slices.Insert(remedies, 0, setMethod(key, "0"))
		}
		if i := slices.IndexFunc(remedies, func(c choice.Change) bool { return d.helped(d.try(c)) }); i >= 0 {
			advice.Changes = remedies[i : i+1]
		}
		return d.method.Name + " stops short of the optimum by itself, even with no fault", advice
	}
	return "", advice
}

// try makes a control run of twice the length of the run itself, or a longer one
// if the network is so small that this costs about a second at most.
func (d diagnosis) try(changes ...choice.Change) *Control {
	const cheapMessages = 5_000_000
	cheap := min(max(cheapMessages/(1+2*d.Network.EdgeCount()), 2*fewestRounds), 1000)
	rounds := min(max(2*d.round, cheap), d.Rounds)
	tol := d.Tol
	if tol == 0 {
		tol = controlTol
	}
	return d.lab.Control(rounds, tol, changes...)
}

// helped reports whether a control run converged, or came much nearer and did not fail in the same way.
func (d diagnosis) helped(control *Control) bool {
	if control == nil {
		return false
	}
	var h history
	for _, err := range control.Errors {
		h.add(err)
	}
	switch {
	case control.Status == Diverged || control.Status == Stalled || control.Status == Interrupted:
		return false
	case control.Status == Converged:
		return true
	case control.Status == Stopped: // by the method's own rule
		return control.Error <= cmp.Or(d.Tol, controlTol)
	case control.Status == Unfinished && h.rising():
		return false
	case d.verdict.Status == Diverged:
		return control.Error < d.start
	case control.Status == Unfinished && h.falling(), control.Status == Floor && d.verdict.Status != Floor:
		return control.Error < min(d.err, d.start)/10
	}
	return false
}

func (d diagnosis) whoWaits() string {
	const shown = 3
	waiting := d.verdict.Waiting
	var waits []string
	for _, wait := range waiting[:min(shown, len(waiting))] {
		waits = append(waits, fmt.Sprintf("agent %s waits for %s", wait.Agent, phrase.FirstFew(wait.For)))
	}
	if more := len(waiting) - shown; more > 0 {
		waits = append(waits, phrase.Count(more, "more agent")+" waiting")
	}
	switch {
	case d.outcome.GoneCount >= d.Network.Len():
		return "Every agent is down for good"
	case waits == nil:
		return "No agent can take another step"
	}
	if len(d.deadLinks().links) > 0 {
		waits = append(waits, d.describeDeadLinks())
	}
	return phrase.Capitalize(strings.Join(waits, "; "))
}
