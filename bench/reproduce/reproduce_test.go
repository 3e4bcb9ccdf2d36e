package reproduce

import (
	"flag"
	"slices"
	"testing"
)

var atUsualSize = flag.Bool("usual", false, "test the claims at the size of admmsim reproduce, which takes minutes")

// refuted lists the claims that do not reproduce. All others must hold.
var refuted = []string{
	"At one degree, the rounds do not grow with the network",
	"The rounds grow with the degree",
	"It slows as M/m grows, in a different direction for each agent",
	"D-ADMM is the nearest to the best across all networks",
	"More groups, with back substitution, are faster than two",
	"In every race one of ours takes the fewest rounds",
	"In every race one of ours takes the least time",
	"ADMM reaches the accuracy soonest",
	"ADMM reaches the accuracy with the fewest bytes",
	"With five gradient steps for each solve, ADMM is still soonest",
}

// additions lists what this project adds to the studies of other authors' claims.
var additions = []string{
	"Too small a c and too large a c both slow it down",
	"It slows as the graph's condition number σ₊/σ₋ grows",
	"It slows as the costs' condition number M/m grows, in a direction that all share",
	"It slows as M/m grows, in a different direction for each agent",
	"With its default rule, loss costs only rounds",
	"A hub that goes on from the last values can diverge under heavy loss",
	"As published, the methods with no hub end on a wrong dispatch under loss",
	"They still do under loss",
	"D-ADMM's turns are free only if a frame and a step fit into one slot",
}

// needSize lists the claims that a quick run is too small to test.
var needSize = []string{
	"With nothing tuned, auto-admm stays near the tuned winner",
	"More groups, with back substitution, are faster than two",
}

func TestEachClaimGetsItsKnownVerdict(t *testing.T) {
	scale := quick
	if *atUsualSize {
		scale = usual
	}
	for _, study := range Studies() {
		t.Run(study.Name, func(t *testing.T) {
			t.Parallel()
			found, err := study.run(t.Context(), Options{}, scale)
			if err != nil {
				t.Fatal(err)
			}
			if len(found.Claims) == 0 || len(found.figures) == 0 {
				t.Errorf("%d claims and %d figures", len(found.Claims), len(found.figures))
			}
			for _, c := range found.Claims {
				if scale == quick && slices.Contains(needSize, c.Statement) {
					continue
				}
				if c.Holds == slices.Contains(refuted, c.Statement) {
					t.Errorf("%q %s: %s", c.Statement, c.Verdict(), c.Measured)
				}
				if !c.Ours && c.Holds != (c.Reason == "") {
					t.Errorf("%q %s, with the reason %q", c.Statement, c.Verdict(), c.Reason)
				}
				if c.Ours != (study.authors == "" || slices.Contains(additions, c.Statement)) {
					t.Errorf("%q is ours: %v", c.Statement, c.Ours)
				}
			}
		})
	}
}
