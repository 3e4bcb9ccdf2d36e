package reproduce

import (
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/work"
)

var lingStudy = Study{
	Name: "ling", Title: "Ling et al. (2012): MB-ADM against TB-ADM", authors: "Ling et al. (2012)",
	intro: "Sensors lie at random in a square, with about 12 neighbours each. Scenario 1 is averaging with 50 of them; " +
		"scenarios 2 and 3 are least squares in 5 unknowns with 50 and 200.\n\n" +
		"As in the paper, β = 0.9μ, messages carry x alone (on-loss=hold), and c and μ are tuned for each draw. " +
		"Figures show the first draw, and claims are judged on all. The paper plots absolute errors; these are relative. " +
		"What is claimed for Table 1 follows from the totals in the paper's text, N·d and N·d² over rounds in proportion to d.",
	parts: []func(*runner) error{lingRates, lingScenarios},
}

const (
	lingTB = "tb-adm:on-loss=hold"
	// Tuning keeps the ratio of β to μ that it is given.
	lingMB = "mb-adm:mu=1,beta=0.9,on-loss=hold"
	// Every sensor reads one value, with noise of variance 0.1.
	lingAverage = "average:mean=1,sd=0.316"
)

// sensors is the paper's network. Its area is 100 × 100, so a range of 30 is 0.3.
func sensors(agents int, radius float64, task string) bench.Experiment {
	return bench.Experiment{Graph: fmt.Sprint("geometric:radius=", radius), Agents: agents, Problem: task, Tol: new(1e-10), Stop: asPapersCount, Rounds: 2000}
}

// scenario is TB-ADM and MB-ADM on one of the paper's settings, each tuned for each draw.
type scenario struct {
	name   string
	base   bench.Experiment
	dim    int
	tb, mb []work.Row // by draw
}

func (r *scenario) run(rn *runner, draws int) error {
	// A quick run has no time to tune, and takes the default penalties.
	methods := vary("algorithm", lingTB, sized(rn, "mb-adm:on-loss=hold", lingMB, lingMB))
	for seed := range uint64(draws) {
		e := r.base
		e.Seed = new(seed + 1)
		points, err := rn.sweep(sweep.Study{Base: e, Vary: []bench.Axis{methods}, Tune: rn.size != quick})
		if err != nil {
			return err
		}
		r.tb, r.mb = append(r.tb, points[0].Rows[0]), append(r.mb, points[1].Rows[0])
	}
	return nil
}

func lingScenarios(rn *runner) error {
	// A quick run keeps only the ratios of the sizes and of the degrees.
	small, large := sized(rn, 16, 50, 50), sized(rn, 64, 200, 200)
	wide, narrow := sized(rn, 0.5, 0.3, 0.3), sized(rn, 0.23, 0.15, 0.15)
	scenarios := []*scenario{
		{name: "scenario 1", base: sensors(small, wide, lingAverage), dim: 1},
		{name: "scenario 2", base: sensors(small, wide, "least-squares"), dim: 5},
		{name: "scenario 3", base: sensors(large, narrow, "least-squares"), dim: 5},
		{name: "scenario 3 with four times the degree", base: sensors(large, 2.15*narrow, "least-squares"), dim: 5},
	}
	for i, r := range scenarios {
		draws := sized(rn, 1, 8, 20)
		if i >= 2 {
			draws = sized(rn, 1, 3, 8)
		}
		if err := r.run(rn, draws); err != nil {
			return err
		}
	}
	var bend float64
	for i, r := range scenarios[:3] {
		rn.figure(report.Figure{
			Name: fmt.Sprint("figure-", i+2), Title: fmt.Sprintf("Figure %d: %s, %d agents", i+2, r.name, r.base.Agents),
			XLabel: "round", YLabel: "relative error", LogY: true,
			Series: []report.Series{errorCurve(plainName(r.tb[0]), r.tb[0]), errorCurve(plainName(r.mb[0]), r.mb[0])},
		})
		r.addClaims(rn)
		bend = max(bend, slices.Max(each(slices.Concat(r.tb, r.mb), bendOf)))
	}
	rn.claim(linearClaim("Both methods converge linearly", bend))

	base := scenarios[1].rounds()
	larger := scenarios[2].rounds()
	denser := scenarios[3].rounds()
	rn.claim(Claim{
		Statement: "Speed depends more on the degree than on the network's size", Claimed: "from Figures 3 and 4",
		Measured: fmt.Sprintf("four times the agents multiply MB-ADM's rounds by %.2f; four times the degree then divides them by %.2f", larger/base, larger/denser),
		Test:     "the second factor is the larger", Holds: larger/base < larger/denser,
	})
	rn.claim(Claim{
		Statement: "At one degree, the rounds do not grow with the network", Claimed: "the total traffic of an agent depends on N and d alone",
		Measured: fmt.Sprintf("MB-ADM takes %s rounds in scenario 2 and %s in scenario 3", whole(base), whole(larger)),
		Test:     "under 1.5 times as many", Holds: larger/base < 1.5,
		Reason: "With the degree kept, the radio range halves, so values have twice as many hops to travel.",
	})
	rn.claim(Claim{
		Statement: "The rounds grow with the degree", Claimed: "in proportion to d",
		Measured: fmt.Sprintf("in scenario 3 MB-ADM takes %s rounds, and %s with four times the degree", whole(larger), whole(denser)),
		Test:     "at least twice as many", Holds: denser >= 2*larger,
		Reason: "The paper states this in passing, and all its scenarios have one degree. A denser graph mixes values faster.",
	})
	return lingVolumes(rn, scenarios[:3])
}

func plainName(row work.Row) string {
	return strings.NewReplacer(",on-loss=hold", "", ":", ", ", ",", ", ").Replace(row.Algorithm)
}

func (r *scenario) rounds() float64 { return sweep.Summarize(r.mb).Rounds.Median }

func (r *scenario) addClaims(rn *runner) {
	var savings []float64
	wins := 0
	for draw, tb := range r.tb {
		mb := r.mb[draw]
		savings = append(savings, 100*(1-float64(mb.Rounds)/float64(tb.Rounds)))
		if mb.Status == bench.Converged && mb.Rounds < tb.Rounds {
			wins++
		}
	}
	rn.claim(Claim{
		Statement: "MB-ADM beats TB-ADM in " + r.name, Claimed: "fewer rounds",
		Measured: fmt.Sprintf("fewer in %d of %d draws; %s against %s at the median; it saves %.0f%% to %.0f%%", wins, len(savings),
			whole(r.rounds()), whole(sweep.Summarize(r.tb).Rounds.Median), slices.Min(savings), slices.Max(savings)),
		Test: "fewer in most draws", Holds: 2*wins > len(savings),
	})
}

// lingVolumes is Table 1. The engine counts a message for each link, which is
// the unicast mode; a broadcast is one of those messages.
func lingVolumes(rn *runner, scenarios []*scenario) error {
	table := report.Table{
		Title:  "Table 1: numbers that an agent sends in a round",
		Header: []string{"scenario", "method", "N", "mean degree d", "broadcast", "unicast", "N·d"},
	}
	matches := 0
	for _, r := range scenarios {
		g, _, err := bench.ReadGraph(r.base, nil)
		if err != nil {
			return err
		}
		degree := 2 * float64(g.EdgeCount()) / float64(g.Len())
		for _, row := range []work.Row{r.tb[0], r.mb[0]} {
			numbers := row.SentBytes / 8
			if numbers == row.Sent*int64(r.dim) && row.Sent == int64(2*g.EdgeCount()*row.Rounds) {
				matches++
			}
			table.Rows = append(table.Rows, []string{
				r.name, spec.NameOf(row.Algorithm), fmt.Sprint(r.dim), fmt.Sprintf("%.2f", degree), fmt.Sprintf("%.4g", float64(numbers)/float64(row.Sent)),
				fmt.Sprintf("%.2f", float64(numbers)/float64(g.Len()*row.Rounds)), fmt.Sprintf("%.2f", float64(r.dim)*degree),
			})
		}
	}
	rn.table(table)
	rn.claim(Claim{
		Statement: "What an agent sends in a round does not depend on the network's size", Claimed: "N numbers by broadcast, N·d by unicast",
		Measured: fmt.Sprintf("exactly so in %d of the %d rows of Table 1", matches, len(table.Rows)),
		Test:     "in every row", Holds: matches == len(table.Rows),
	})
	return nil
}
