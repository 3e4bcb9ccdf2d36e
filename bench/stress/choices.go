package stress

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/internal/spec"
)

// candidate is a method to draw, with the parameters that the options fix.
type candidate struct {
	algorithms.Entry
	given spec.Choice
}

// chooseMethods lists the methods that the options name, or else all, as far as
// they run under the scheduler named. Each then has only that scheduler.
func (o *Options) chooseMethods() error {
	named, err := namedMethods(o.Algorithms)
	if err != nil || o.Scheduler == "" {
		o.methods = named
		return err
	}
	o.scheduler, err = spec.Parse(o.Scheduler)
	if err != nil {
		return fmt.Errorf("--scheduler: %w", err)
	}
	name := algorithms.Scheduler(o.scheduler.Name)
	if known := schedulerNames(); !slices.Contains(known, string(name)) {
		return fmt.Errorf("--scheduler: %w", spec.Unknown("scheduler", o.scheduler.Name, known))
	}
	o.methods = nil
	for _, method := range named {
		if slices.Contains(method.Schedulers, name) {
			method.Schedulers = []algorithms.Scheduler{name}
			o.methods = append(o.methods, method)
		} else if len(o.Algorithms) > 0 {
			return fmt.Errorf("--scheduler: %s does not run under %s", method.Name, name)
		}
	}
	return nil
}

func namedMethods(choices []string) (methods []candidate, err error) {
	catalogue := algorithms.Catalogue()
	var names []string
	for _, entry := range catalogue {
		names = append(names, entry.Name)
	}
	if len(choices) == 0 {
		choices = names
	}
	for _, text := range choices {
		given, err := spec.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("--algorithm: %w", err)
		}
		i := slices.Index(names, given.Name)
		if i < 0 {
			return nil, fmt.Errorf("--algorithm: %w", spec.Unknown("algorithm", given.Name, names))
		}
		methods = append(methods, candidate{catalogue[i], given})
	}
	return methods, nil
}

func schedulerNames() []string {
	return []string{string(algorithms.Sync), string(algorithms.Color), string(algorithms.Async), string(algorithms.Free)}
}

// withGiven lets the parameters that were given win over those that were drawn.
func withGiven(drawn spec.Choice, given ...spec.Param) spec.Choice {
	for _, p := range given {
		drawn = drawn.With(p.Key, p.Value)
	}
	return drawn
}
