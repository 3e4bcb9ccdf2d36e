package choice

import "github.com/admmsim/admmsim/internal/radio"

// MediumEntry describes what the agents talk over.
type MediumEntry struct {
	name, help string
	new        func() radio.Model
}

// NoMedium is the default, under which each link stands alone.
const NoMedium = "none"

var media = catalogue[MediumEntry, radio.Model]{
	flag: "medium", entries: mediumEntries,
	open: func(e MediumEntry) (string, func() radio.Model) { return e.name, e.new },
}

func mediumEntries() []MediumEntry {
	return []MediumEntry{
		{NoMedium, "each link stands alone", func() radio.Model { return &radio.None{} }},
		{"csma", "an IEEE 802.15.4 radio on which agents back off, listen and send, and frames collide", func() radio.Model { return radio.NewCSMA() }},
		{"tdma", "the same radio with a slot of 5 ms for each colour within two hops, so that nothing collides", func() radio.Model { return radio.NewTDMA() }},
	}
}
