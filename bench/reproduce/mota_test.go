package reproduce

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/floating"
)

// The figures are from a NumPy implementation, on another draw of 400 nodes.
func TestMotasStepsMatchAnIndependentImplementation(t *testing.T) {
	n, want := network{family: &newMotaFamilies().scaleFree, agents: 400}, [3]float64{25, 69, 43}
	if err := n.measure(&runner{ctx: t.Context()}); err != nil {
		t.Fatal(err)
	}
	for method, got := range n.steps {
		if !floating.Near(got/want[method], 1, 0.2) {
			t.Errorf("%s takes %g steps, want about %g", motaMethods[method], got, want[method])
		}
	}
}

// On a complete graph the Metropolis matrix and the equal-neighbour one average in one step.
func TestOnlyOlshevskysFirstRoundIsNotCounted(t *testing.T) {
	n := network{family: &family{graph: "complete"}, agents: 5}
	if err := n.measure(&runner{ctx: t.Context()}); err != nil || n.steps[byOlshevsky] != 1 || n.steps[byOreshkin] != 2 {
		t.Errorf("the steps are %v, %v", n.steps, err)
	}
}

func TestTheWalkFindsTheBestOfThePapersPenaltiesHalved(t *testing.T) {
	for _, f := range newMotaFamilies().all() {
		walked, tried := network{family: f, agents: 20}, network{family: f, agents: 20}
		whole := runner{ctx: t.Context(), size: full}
		if err := walked.measure(&runner{ctx: t.Context(), size: usual}); err != nil {
			t.Fatal(err)
		}
		if err := tried.measure(&whole); err != nil || walked.steps != tried.steps {
			t.Errorf("%s: the walk finds %v, and the whole grid %v, %v", f.name, walked.steps, tried.steps, err)
		}
		for _, rho := range []string{"5e-05", "0.25", "0.5", "2.5", "50"} {
			if !slices.ContainsFunc(whole.runs, func(row []string) bool { return strings.Contains(row[5], "d-admm:rho="+rho+",") }) {
				t.Errorf("%s: no run has rho=%s", f.name, rho)
			}
		}
	}
}

// With degree 2 and 400 nodes few first draws are connected, and those are near-trees.
func TestADisconnectedSmallWorldGetsTheNextEvenDegree(t *testing.T) {
	degrees := map[float64]int{}
	for draw := range 40 {
		n := network{family: &newMotaFamilies().smallWorld2, agents: 400, draw: draw}
		e, err := n.experiment()
		if err != nil {
			t.Fatal(err)
		}
		if g, _, err := bench.ReadGraph(e, nil); err != nil || len(g.Components()) != 1 {
			t.Fatalf("%s is not connected, %v", e.Command(), err)
		}
		graph, err := choice.ReadGraph(e.Graph)
		if err != nil {
			t.Fatal(err)
		}
		degrees[graph.Number("degree")]++
	}
	if degrees[2]+degrees[4] != 40 || degrees[4] < 30 {
		t.Errorf("the draws by degree are %v", degrees)
	}
}

func TestATieIsAWinAndNoFinishIsNoContest(t *testing.T) {
	never := math.Inf(1)
	if got := wins(withSteps([][3]float64{{20, 30, 20}, {40, never, 38}, {never, never, never}}), byDADMM); got != (share{1, 2}) {
		t.Errorf("won %v, want 1 of 2", got)
	}
}

func withSteps(steps [][3]float64) []network {
	return each(steps, func(s [3]float64) network { return network{family: &family{}, steps: s} })
}

func TestFishersTestHasItsTextbookValues(t *testing.T) {
	for _, c := range []struct {
		paper, ours share
		want        float64
	}{
		{share{4, 4}, share{0, 4}, 2.0 / 70}, // the tasting of tea
		{share{1, 4}, share{3, 4}, 2 * 17.0 / 70},
		{share{7, 8}, share{40, 40}, 2 * 8.0 / 48},
		{share{2, 4}, share{2, 4}, 1},
	} {
		if got := c.paper.fisher(c.ours); !floating.Near(got, c.want, 1e-12) {
			t.Errorf("%v against %v: p = %g, want %g", c.paper, c.ours, got, c.want)
		}
	}
	// Two losses, both among the 8 of 48, have the chance 8·7/(48·47), and twice that is just under 0.05.
	if fewest, most := (share{40, 40}).plausibleWins(8); fewest != 7 || most != 8 {
		t.Errorf("beside 40 of 40, from %d to %d of 8 pass", fewest, most)
	}
}

func TestAShareHoldsOnlyIfThePapersCountIsPlausible(t *testing.T) {
	f := family{networks: withSteps(slices.Repeat([][3]float64{{20, 30, 22}, {20, 30, 18}, {20, 30, 18}, {20, 30, 18}}, 10))}
	for won, want := range map[int]bool{1: true, 4: true, 6: false} {
		if c := f.shareClaim(byDADMM, "", share{won, 8}); c.Holds != want {
			t.Errorf("%d of 8 %s: %s", won, c.Verdict(), c.Measured)
		}
	}
}

func TestTheReasonNamesTheWorstNetworkAndTheGapsInSteps(t *testing.T) {
	c := nearestClaim([]network{
		{family: &family{name: "lattice"}, agents: 400, steps: [3]float64{80, math.Inf(1), 120}},
		{family: &family{name: "dense"}, agents: 200, steps: [3]float64{20, 4, 6}},
	})
	for _, want := range []string{"dense networks of 200 nodes it takes 20 steps, where 4 are", "16 behind the best; Olshevsky–Tsitsiklis 420, and Oreshkin 40."} {
		if c.Holds || !strings.Contains(c.Reason, want) {
			t.Errorf("%s, and %q lacks %q", c.Verdict(), c.Reason, want)
		}
	}
}

func TestMotasOverallVerdictsFollowTheSteps(t *testing.T) {
	never := math.Inf(1)
	for _, c := range []struct {
		steps [][3]float64
		hold  int
	}{
		{[][3]float64{{20, 30, 22}, {40, never, 38}}, 2},
		{[][3]float64{{20, 30, 22}, {50, never, 38}}, 1},
		{[][3]float64{{20, 10, 10}, {never, 90, 38}}, 0},
	} {
		var rn runner
		motaOverallClaims(&rn, []*family{{networks: withSteps(c.steps)}})
		if (Group{Claims: rn.Claims}).Held() != c.hold {
			t.Errorf("%v: got %+v, want %d to hold", c.steps, rn.Claims, c.hold)
		}
	}
}
