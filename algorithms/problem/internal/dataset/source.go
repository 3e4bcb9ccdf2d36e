package dataset

import "math/rand/v2"

// Source says which file to read, how, and for which agents.
type Source struct {
	Agents   int
	Name     func(agent int) string
	Index    func(name string) (agent int, ok bool)
	Rand     *rand.Rand // for shuffling
	Data     Flags
	ReadFile func(path string) ([]byte, error)
	Notef    func(format string, args ...any) // takes a line for the user
}

// Flags has the fields of problem.Data, which describes them.
type Flags struct {
	File        string
	Target      string
	Columns     []string
	Exclude     []string
	AgentColumn string
	Raw         bool
	DropMissing bool
	Deal        string
	Header      *bool
}
