package work

import (
	"fmt"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/phrase"
)

// DefaultSearchSeeds is the number of seeds at which a search tries each value.
const DefaultSearchSeeds = 5

// SearchOptions say where a search over values runs, and who watches. None changes its outcome.
type SearchOptions struct {
	Workers  int                               // runs at a time; 0 means one a core
	ReadFile func(path string) ([]byte, error) // nil: the disk
	Progress func()                            // is called after each value
	Note     func(line string)
}

// Tell passes on the notes of a set-up.
func (o SearchOptions) Tell(notes []string) {
	for _, line := range notes {
		if o.Note != nil {
			o.Note(line)
		}
	}
}

// CheckSearchSeeds checks the number of seeds at which a search tries each value.
func CheckSearchSeeds(seeds int) error {
	switch {
	case seeds < 0:
		return &bench.InputError{Err: fmt.Errorf("--seeds %d: must be at least 1", seeds)}
	case seeds > MaxRuns:
		return &bench.InputError{Err: phrase.LimitError("--seeds", "the number of seeds", MaxRuns)}
	}
	return nil
}
