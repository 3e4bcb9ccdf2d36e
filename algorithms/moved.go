package algorithms

import (
	"github.com/admmsim/admmsim/internal/penalty"
	"github.com/admmsim/admmsim/internal/trait"
)

// Upset is [trait.Upset].
type Upset = trait.Upset

// The kinds of fault.
const (
	Lateness    = trait.Lateness
	Absence     = trait.Absence
	Amnesia     = trait.Amnesia
	Damage      = trait.Damage
	GivingUp    = trait.GivingUp
	Persistence = trait.Persistence
)

// These are those of package penalty.
var (
	DefaultPenalty = penalty.Default
	StableRatio    = penalty.StableRatio
)
