package verdict

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/trait"
)

// Advice is what to change. It is empty if nothing is known to help.
type Advice struct {
	Changes []choice.Change // to be made together
	Tol     float64         // or else a tolerance that accepts a floor; 0 is none
	Own     string          // or what the method itself advises, in its words
}

var moreRounds = Advice{Changes: []choice.Change{{Setting: "rounds"}}}

func setMethod(key, value string) choice.Change {
	return choice.Change{Setting: "algorithm", Key: key, Value: value}
}

func setScheduler(key, value string) choice.Change {
	return choice.Change{Setting: "scheduler", Key: key, Value: value}
}

// Words puts advice about this run into a clause.
func (r *Run) Words(a Advice) string {
	var steps []string
	for _, change := range a.Changes {
		if words := r.describe(change); !slices.Contains(steps, words) {
			steps = append(steps, words)
		}
	}
	ways := []string{strings.Join(steps, ", and "), a.Own}
	if a.Tol > 0 {
		ways = append(ways, fmt.Sprintf("raise --tol to %g", a.Tol))
	}
	return strings.Join(slices.DeleteFunc(ways, func(way string) bool { return way == "" }), ", or ")
}

func (r *Run) describe(c choice.Change) string {
	switch c.Setting {
	case "algorithm":
		return r.describeForMethod(c.Key, c.Value)
	case "scheduler":
		return r.describeForScheduler(c.Key, c.Value)
	case "medium":
		return "use --medium " + c.Value + ", on which nothing collides"
	case "fault":
		f := r.Faults[c.Fault]
		words := fmt.Sprintf("give %s %s=%s", f.Name, c.Key, c.Value)
		if corrupts(f) {
			words += ", which drops damaged messages"
		}
		return words
	}
	return "raise --" + c.Setting
}

func (r *Run) describeForMethod(key, value string) string {
	switch key {
	case "":
		return "use an exact method, such as --algorithm " + value
	case trait.LossRuleKey:
		return fmt.Sprintf("use %s=%s", key, value)
	}
	if key == r.Plan.Traits.StopsShortBy && value == "0" {
		return fmt.Sprintf("set %s=0", key)
	}
	// Any other parameter is only ever sent back to its default.
	usual, err := strconv.ParseFloat(value, 64)
	if err != nil {
		return "leave " + key + " at its default"
	}
	verb := "raise"
	if usual < r.Choices.Algorithm.Number(key) {
		verb = "lower"
	}
	return fmt.Sprintf("%s %s to its default, %.4g", verb, key, usual)
}

func (r *Run) describeForScheduler(key, value string) string {
	switch {
	case key == "":
		return "use --scheduler " + value
	case value == "":
		return "leave out the scheduler's " + key
	case key == "give-up":
		return fmt.Sprintf("let agents drop a silent neighbour, with give-up=%s on --scheduler %s", value, r.Choices.Scheduler.Name)
	}
	return fmt.Sprintf("set the scheduler's %s=%s", key, value)
}
