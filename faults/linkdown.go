package faults

var linkDownEntry = Entry{
	Name: "link-down", Kinds: []Kind{KindFault},
	Help: "the links named carry nothing, for a time or for good",
	New:  func() Model { return &linkDown{} },
}

// linkDown has no parameters but its scope.
type linkDown struct{}

func (*linkDown) Bind(Setting) (Effect, error) {
	return Effect{Traits: KillsLinks, Transmit: func(t *Transmission) { t.Drop(CauseLinkDown) }}, nil
}
