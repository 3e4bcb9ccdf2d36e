package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/trait"
)

// suspect is something that may have kept a run from converging.
type suspect struct {
	cause   string          // a clause
	without []choice.Change // takes it away
	remedy  []choice.Change // what a user can do about it; nil if nothing
	isFault bool            // and no setting of the method or the scheduler
}

// undoneBy makes a suspect that is a setting, which a user can simply take away.
func undoneBy(cause string, changes ...choice.Change) suspect {
	return suspect{cause: cause, without: changes, remedy: changes}
}

// suspects lists them, the likeliest first. Where either of two explains a run, the earlier is named.
func (d diagnosis) suspects() []suspect {
	var all []suspect
	accused := map[int]bool{}
	// accuse adds a suspect that consists of some faults, unless all have been accused already.
	accuse := func(places []int, s suspect) {
		if !slices.ContainsFunc(places, func(i int) bool { return !accused[i] }) {
			return
		}
		for _, i := range places {
			accused[i] = true
		}
		s.without, s.isFault = leaveOut(places), true
		all = append(all, s)
	}
	if d.outcome.Counts.Corrupted > 0 {
		accuse(d.faultsThat(corrupts), d.corruption())
	}
	if d.anyFault(keepsLying) {
		accuse(d.faultsThat(keepsLying), d.liars())
	}
	if d.verdict.Status == Floor {
		for _, i := range d.faultsThat(makesFloor) {
			accuse(d.copiesOf(i), d.disturbance(i))
		}
	}
	if d.verdict.Status == Floor || d.verdict.Status == Unfinished {
		all = append(all, d.sampling()...)
	}
	if d.outcome.GoneCount > 0 {
		accuse(d.faultsThat(removesAgents), d.goneAgents())
	}
	if dead := d.deadLinks(); len(dead.links) > 0 {
		accuse(dead.faults, d.cutLinks())
	}
	all = slices.Concat(all, d.parameters(), d.timing(), d.medium())
	for _, i := range d.faultsThat(doesMoreThanDelay) {
		accuse(d.copiesOf(i), d.otherFault(i))
	}
	return all
}

// copiesOf lists a fault and any that were given just like it, as no cause could tell them apart.
func (d diagnosis) copiesOf(i int) []int {
	return d.faultsThat(func(other faults.Profile) bool {
		return other.Kind == d.Faults[i].Kind && other.String() == d.Faults[i].String()
	})
}

// cures returns the settings that make some faults harmless, as far as they have any.
func (d diagnosis) cures(places []int) (changes []choice.Change) {
	for _, i := range places {
		if cure := d.Faults[i].Cure; cure.Key != "" {
			changes = append(changes, choice.Change{Setting: "fault", Fault: i, Key: cure.Key, Value: cure.Value})
		}
	}
	return changes
}

func (d diagnosis) corruption() suspect {
	return suspect{
		cause:  fmt.Sprintf("a corrupted number reached an agent (%s in all)", phrase.Count(int(d.outcome.Counts.Corrupted), "damaged message")),
		remedy: d.cures(d.faultsThat(corrupts)),
	}
}

func (d diagnosis) liars() suspect {
	var names []string
	for agent := range d.Network.Len() {
		if d.anyFault(func(f faults.Profile) bool { return keepsLying(f) && f.Liars[agent] }) {
			names = append(names, d.Network.Name(agent))
		}
	}
	who := "agent " + names[0]
	if len(names) > 1 {
		who = "agents " + phrase.FirstFew(names)
	}
	return suspect{cause: d.harmedBy("the lies of " + who)}
}

// disturbance is for a fault that makes a floor.
func (d diagnosis) disturbance(i int) suspect {
	f := d.Faults[i]
	if keepsResetting(f) {
		return suspect{cause: "agents keep restarting with their state forgotten", remedy: d.cures(d.copiesOf(i))}
	}
	return suspect{cause: cmp.Or(f.Harm, "noise on the messages, from the fault "+f.Name+", keeps the estimates moving")}
}

func (d diagnosis) goneAgents() suspect {
	gone := d.goneNames()
	who, their := "agent "+gone[0]+" is", "its"
	if len(gone) > 1 {
		who, their = "agents "+phrase.FirstFew(gone)+" are", "their"
	}
	switch hubGone := d.method.Hub && d.outcome.Gone[d.Network.Len()-1]; {
	case hubGone:
		return suspect{cause: "the hub is down for good"}
	case d.method.Class != problem.ClassConsensus:
		return suspect{cause: who + " down for good, and a crashed block stays in the constraint at its last value"}
	case d.deadLinks().splits(d.Network, d.outcome.Gone):
		return suspect{cause: who + " down for good, and the others cannot all reach each other"}
	case d.Schedule.GiveUp > 0:
		return suspect{cause: fmt.Sprintf("%s down for good, which %s does not make up for", who, d.method.Name)}
	}
	return d.withGiveUp(fmt.Sprintf("%s down for good, and the others never give up %s last messages", who, their))
}

func (d diagnosis) goneNames() (names []string) {
	for agent, gone := range d.outcome.Gone {
		if gone {
			names = append(names, d.Network.Name(agent))
		}
	}
	return names
}

func (d diagnosis) describeDeadLinks() string {
	names := d.deadLinks().names(d.Network)
	if len(names) == 1 {
		return "the link " + names[0] + " stays down"
	}
	return "the links " + phrase.FirstFew(names) + " stay down"
}

func (d diagnosis) cutLinks() suspect {
	splits := d.deadLinks().splits(d.Network, d.outcome.Gone)
	switch cause := d.describeDeadLinks(); {
	case splits && d.deadLinks().oneWay():
		return suspect{cause: cause + ", so the agents cannot all reach each other"}
	case splits:
		return suspect{cause: cause + ", which splits the network"}
	case d.Schedule.GiveUp > 0:
		return suspect{cause: cause}
	default:
		return d.withGiveUp(cause + ", and the agents go on counting on a neighbour that they cannot hear")
	}
}

// withGiveUp advises a give-up well above the time between a live neighbour's messages.
func (d diagnosis) withGiveUp(cause string) suspect {
	round := d.now / time.Duration(max(d.round, 1))
	if d.Schedule.Async {
		round = d.Schedule.Timeout
	}
	wait := time.Duration(floating.Round(20*max(d.Outlook.MeanTries, 1)*float64(max(round, time.Microsecond)), 1))
	return suspect{cause: cause, remedy: []choice.Change{setScheduler("give-up", wait.String())}}
}

// timing is what the scheduler adds: late messages, and neighbours given up.
func (d diagnosis) timing() (suspects []suspect) {
	late := d.harmedBy("messages that are this late")
	switch {
	case d.Schedule.Deadline > 0:
		suspects = append(suspects, undoneBy(late, setScheduler("deadline", "")))
	case d.Schedule.Tau > 1:
		suspects = append(suspects, undoneBy(late, setScheduler("tau", "1")))
	case d.Schedule.Free:
		suspects = append(suspects, undoneBy(d.harmedBy("agents that run free"), setScheduler("", "sync")))
	}
	if d.Schedule.GiveUp > 0 {
		suspects = append(suspects, undoneBy("agents gave up neighbours that were still there", setScheduler("give-up", "")))
	}
	return suspects
}

func (d diagnosis) otherFault(i int) suspect {
	f := d.Faults[i]
	if d.verdict.Status == Unfinished && makesFloor(f) {
		return d.disturbance(i) // too briefly to show a floor
	}
	what := f.String()
	if slices.ContainsFunc(f.Fields(), func(field spec.Field) bool { return field.Is("file") }) {
		what = f.Name // a path would differ between a run and its repeat
	}
	return suspect{cause: d.harmedBy(fmt.Sprintf("--%s %s", f.Kind, what)), remedy: d.exactMethod()}
}

// harmedBy says no more than the run shows: one that is only out of rounds may yet converge.
func (d diagnosis) harmedBy(what string) string {
	if d.verdict.Status == Unfinished && !d.history.rising() {
		return d.method.Name + " is held back by " + what
	}
	return d.method.Name + " does not withstand " + what
}

// exactMethod changes a method that is not exact under loss for one that is. Whoever runs
// a method of their own wants to mend it, and is not helped by the name of another.
func (d diagnosis) exactMethod() []choice.Change {
	if d.method.Exact || origin.IsUsers(origin.Algorithm, d.method.Name) || d.method.Class != problem.ClassConsensus {
		return nil
	}
	return []choice.Change{setMethod("", trait.ExactMethod)}
}
