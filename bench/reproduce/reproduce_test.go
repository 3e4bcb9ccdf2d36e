package reproduce

import (
	"slices"
	"testing"
)

// unsettled lists the claims that a quick run is not expected to bear out: they
// do not reproduce, or only at a larger size. All others must hold.
var unsettled = map[string][]string{
	"ling": {
		"TB-ADM averages fastest at a c near 0.17",
		"With μ at TB-ADM's best c, raising β above μ/2 speeds MB-ADM up",
		"MB-ADM beats TB-ADM in scenario 1",
		"At one degree, the rounds do not grow with the network",
	},
	"mota": {
		"D-ADMM is the slowest on Erdős–Rényi networks",
		"Oreshkin is mostly best on Watts–Strogatz (4, 0.6) networks",
		"D-ADMM is mostly best on geometric 0.2 networks",
		"D-ADMM is sometimes best on lattice networks",
		"D-ADMM is the nearest to the best across all networks",
	},
}

func TestQuickVersionsOfTheClaimsHold(t *testing.T) {
	for _, study := range Studies() {
		t.Run(study.Name, func(t *testing.T) {
			t.Parallel()
			found, err := study.run(t.Context(), Options{}, quick)
			if err != nil {
				t.Fatal(err)
			}
			if len(found.Claims) == 0 || len(found.Figures) == 0 {
				t.Errorf("%d claims and %d figures", len(found.Claims), len(found.Figures))
			}
			for _, c := range found.Claims {
				if c.Holds == slices.Contains(unsettled[study.Name], c.Statement) {
					t.Errorf("%q %s: %s", c.Statement, c.Verdict(), c.Measured)
				}
			}
		})
	}
}
