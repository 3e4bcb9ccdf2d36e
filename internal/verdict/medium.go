package verdict

import (
	"fmt"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/floating"
)

func setMedium(value string) []choice.Change {
	return []choice.Change{{Setting: "medium", Value: value}}
}

// medium suspects a shared radio: of the messages that it lost, or else of the time that it took.
func (d diagnosis) medium() []suspect {
	counts := &d.outcome.Counts
	lost := counts.Dropped[faults.CauseCollision] + counts.Dropped[faults.CauseBusy]
	switch {
	case lost > 0:
		share := floating.Round(100*float64(lost)/float64(counts.Sent+counts.Duplicated), 2)
		what := fmt.Sprintf("the shared medium, which lost %g%% of the messages to collisions and a busy channel", share)
		return []suspect{{cause: d.harmedBy(what), without: setMedium(choice.NoMedium), remedy: setMedium("tdma")}}
	case d.Medium != nil && (d.Late || d.Schedule.GiveUp > 0):
		return []suspect{{cause: d.harmedBy("the time that messages wait for the shared medium"), without: setMedium(choice.NoMedium)}}
	}
	return nil
}
