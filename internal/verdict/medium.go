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

// lostOnTheMedium words the messages that the medium lost, or is "" if it lost none.
func (d diagnosis) lostOnTheMedium() string {
	counts := &d.outcome.Counts
	lost := counts.Dropped[faults.CauseCollision] + counts.Dropped[faults.CauseBusy]
	if lost == 0 {
		return ""
	}
	share := floating.Round(100*float64(lost)/float64(counts.Sent+counts.Duplicated), 2)
	return fmt.Sprintf("the shared medium lost %g%% of the messages, to collisions or a busy channel", share)
}

// medium suspects a shared radio: of the messages that it lost, or else of the time that it took.
func (d diagnosis) medium() []suspect {
	switch lost := d.lostOnTheMedium(); {
	case lost != "":
		return []suspect{{cause: lost + ", and " + d.harmedBy("that"), without: setMedium(choice.NoMedium), remedy: setMedium("tdma")}}
	case d.Medium != nil && (d.Late || d.Schedule.GiveUp > 0):
		return []suspect{{cause: d.harmedBy("the time that messages wait for the shared medium"), without: setMedium(choice.NoMedium)}}
	}
	return nil
}
