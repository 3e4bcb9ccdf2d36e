package reproduce

import (
	"slices"
	"testing"
)

// unsettled lists the claims that a quick run is not expected to bear out: they
// do not reproduce, or only at a larger size. All others must hold.
var unsettled = map[string][]string{}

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
