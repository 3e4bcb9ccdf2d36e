package verdict

import (
	"slices"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
)

// This file has the kinds of fault that the verdict tells apart, by their traits.

// addsNoise reports whether a fault changes messages for ever, so that the error never comes to rest.
func addsNoise(f faults.Profile) bool { return f.Has(faults.Permanent | faults.AltersNumbers) }

// keepsResetting reports whether a fault makes agents forget their state again and again.
func keepsResetting(f faults.Profile) bool {
	return f.Has(faults.Permanent | faults.Intermittent | faults.ResetsAgents)
}

// makesFloor reports whether a fault can hold the error in a band.
func makesFloor(f faults.Profile) bool { return addsNoise(f) || keepsResetting(f) }

// bringsOutages reports whether a fault may bring outages of any length, for ever.
func bringsOutages(f faults.Profile) bool { return f.Has(faults.Permanent | faults.Intermittent) }

// removesAgents reports whether a fault takes agents down for good.
func removesAgents(f faults.Profile) bool {
	return f.Has(faults.Permanent|faults.StopsAgents) && !f.Has(faults.Intermittent)
}

func corrupts(f faults.Profile) bool { return f.Has(faults.CorruptsNumbers) }

func lies(f faults.Profile) bool { return f.Has(faults.Lies) }

// keepsLying reports whether a fault has some agents lie for ever.
func keepsLying(f faults.Profile) bool { return f.Has(faults.Permanent | faults.Lies) }

func changesMessages(f faults.Profile) bool {
	return f.Has(faults.AltersNumbers) || corrupts(f) || lies(f)
}

// doesMoreThanDelay reports whether a fault was given as a loss or as a fault proper.
func doesMoreThanDelay(f faults.Profile) bool {
	return f.Kind == faults.KindLoss || f.Kind == faults.KindFault
}

func (r *Run) anyFault(is func(faults.Profile) bool) bool { return slices.ContainsFunc(r.Faults, is) }

// faultsThat lists the faults of a kind, by their places.
func (r *Run) faultsThat(are func(faults.Profile) bool) (places []int) {
	for i, f := range r.Faults {
		if are(f) {
			places = append(places, i)
		}
	}
	return places
}

// leaveOut is the change that takes some faults away.
func leaveOut(places []int) (changes []choice.Change) {
	for _, i := range places {
		changes = append(changes, choice.Change{Setting: "fault", Fault: i})
	}
	return changes
}
