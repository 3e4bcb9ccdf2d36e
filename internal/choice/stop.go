package choice

// StopEntry describes a rule by which a run ends.
type StopEntry struct {
	name, help string
	new        func() StopRule
}

// StopRule is such a rule with its parameters: a [*Settled], a [*First], a [*Local] or an [*Own].
type StopRule interface{ isStopRule() }

// Settled ends a run at the first round from which the error stays within the tolerance.
type Settled struct{}

// First ends a run at the first round within the tolerance.
type First struct{}

// Local has the agents halt when they have found out that all have come to rest.
type Local struct {
	Diameter int `param:"diameter" is:"positive" auto:"the network's, or with give-up n − 1" help:"an upper bound on the hops between two agents"`
}

// Own leaves it to the method to halt its agents.
type Own struct{}

func (*Settled) isStopRule() {}
func (*Local) isStopRule()   {}
func (*Own) isStopRule()     {}
func (*First) isStopRule()   {}

func stopEntries() []StopEntry {
	return []StopEntry{
		{DefaultStop, "converged at the first round from which the error stays within --tol", func() StopRule { return &Settled{} }},
		{"first", "converged at the first round within --tol, as many papers count, though the error may leave it again", func() StopRule { return &First{} }},
		{"local", "stopped when the agents, which do not know the optimum, have found that none moves by more than --tol", func() StopRule { return &Local{} }},
		{"own", "stopped when the method has halted every agent by a rule of its own, however long the error has been within --tol", func() StopRule { return &Own{} }},
	}
}
