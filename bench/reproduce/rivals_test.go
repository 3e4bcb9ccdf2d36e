package reproduce

import (
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

func TestEveryExactMethodOnAGraphIsInTheRace(t *testing.T) {
	for _, e := range algorithms.Catalogue() {
		belongs := e.Class == problem.ClassConsensus && e.Exact && !e.Hub && e.Name != "push-sum" // which only averages
		if races := slices.ContainsFunc(contenders, func(c contender) bool { return c.algorithm == e.Name }); races != belongs {
			t.Errorf("%s races: %t", e.Name, races)
		}
	}
}

func TestStandingsAndWinsFollowTheRounds(t *testing.T) {
	relaxed, rounds := contender{"relaxed-admm", ""}, raceMeasures[0]
	var races []race
	for _, c := range conditions {
		for _, took := range [][2]float64{{10, 40}, {90, 10}} {
			races = append(races, race{condition: c, results: map[contender]sweep.Summary{
				autoADMM: {Rounds: work.Quartiles{Median: took[0]}},
				relaxed:  {Rounds: work.Quartiles{Median: took[1]}},
			}})
		}
	}
	free := under(races, conditions[3])
	for c, want := range map[contender]string{autoADMM: "3.0", relaxed: "2.0", {"lt-admm", ""}: "fails", {"d-admm", ourLossRule}: "–"} {
		if got := rounds.standing(free, c); got.Text != want {
			t.Errorf("%s: got %+v, want %s", c.label(), got, want)
		}
	}
	if claim := rounds.oursWin(races); claim.Holds || !strings.Contains(claim.Measured, "0.25 to 9.00") || !strings.Contains(claim.Measured, "relaxed-admm wins 4 of 8") {
		t.Errorf("got %+v", claim)
	}

	svg, err := report.SVG(rounds.standings(races))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range contenders {
		if !strings.Contains(string(svg), ">"+c.label()+"<") {
			t.Errorf("the figure does not name %s", c.label())
		}
	}
}
