package channel

import "github.com/admmsim/admmsim/internal/tally"

// These are the types of package tally.
type (
	Staleness = tally.Staleness
	Traffic   = tally.Traffic
)
