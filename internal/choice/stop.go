package choice

// StopEntry describes a rule by which a run ends.
type StopEntry struct {
	name, help string
	new        func() StopRule
}

// StopRule is such a rule with its parameters: a [*Settled] or a [*First].
type StopRule interface{ isStopRule() }

// Settled ends a run at the first round from which the error stays within the tolerance.
type Settled struct{}

// First ends a run at the first round within the tolerance.
type First struct{}

func (*Settled) isStopRule() {}
func (*First) isStopRule()   {}

func stopEntries() []StopEntry {
	return []StopEntry{
		{DefaultStop, "converged at the first round from which the error stays within --tol", func() StopRule { return &Settled{} }},
		{"first", "converged at the first round within --tol, as many papers count, though the error may leave it again", func() StopRule { return &First{} }},
	}
}
