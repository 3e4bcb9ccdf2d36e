package text

import "github.com/admmsim/admmsim/internal/phrase"

// Limits on input files, each checked before the memory for it is taken.
const (
	MaxLineBytes = 16 << 20    // of one line
	MaxRows      = 25_000_000  // lines of a table
	MaxCells     = 100_000_000 // cells of a table
	MaxNesting   = 100         // depth of brackets or elements
	MaxAgents    = 2_000_000
	MaxLinks     = 20_000_000 // before repeats are merged
)

// CheckCount refuses a file with more than most of some things.
func (f *File) CheckCount(things string, count, most int) error {
	if count > most {
		return phrase.LimitError(f.Path, "the number of "+things, most)
	}
	return nil
}
