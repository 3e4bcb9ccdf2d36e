package choice

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/spec"
)

// Change is one change to an experiment's settings, as a control run makes it or
// as advice asks for it.
type Change struct {
	Setting string // a flag: "algorithm", "scheduler", "stop", "medium" or "fault", and in advice also "rounds" or "tol"
	Fault   int    // which one of [Set.Faults], whatever flag it was given under
	Key     string // a parameter, or "" for the whole setting
	Value   string // "" leaves a parameter to its default, and a whole fault out
}

// With returns a changed copy, whose method and scheduler have models of their own.
// What was derived for the original stays, unless a change leaves it to its default.
func (s Set) With(changes ...Change) (_ Set, err error) {
	if s.Algorithm, err = methods.change(s.Algorithm, changes); err != nil {
		return s, err
	}
	if s.Scheduler, err = schedulers.change(s.Scheduler, changes); err != nil {
		return s, err
	}
	if s.Stop, err = stops.change(s.Stop, changes); err != nil {
		return s, err
	}
	if s.Medium, err = media.change(s.Medium, changes); err != nil {
		return s, err
	}
	var kept []faults.Fault
	for i, f := range s.Faults {
		if slices.Contains(changes, Change{Setting: "fault", Fault: i}) {
			continue
		}
		for _, c := range changes {
			if c.Setting != "fault" || c.Fault != i {
				continue
			}
			if f, err = f.With(c.Key, c.Value); err != nil {
				return s, fmt.Errorf("%s: %w", f.Name, err)
			}
		}
		kept = append(kept, f)
	}
	s.Faults = kept
	return s, s.checkPairings()
}

// change makes those of the changes that are to the catalogue's flag, in their order.
func (c catalogue[Entry, Model]) change(chosen Of[Entry, Model], changes []Change) (Of[Entry, Model], error) {
	chosen, err := chosen.with()
	for _, change := range changes {
		switch {
		case err != nil || change.Setting != c.flag:
		case change.Key == "":
			chosen, err = c.read(change.Value)
		default:
			chosen, err = chosen.with(spec.Param{Key: change.Key, Value: change.Value})
		}
	}
	return chosen, err
}
