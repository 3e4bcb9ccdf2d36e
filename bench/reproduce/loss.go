package reproduce

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

var lossStudy = Study{
	Name: "loss", Title: "This project: the rules for a lost message, under loss and delay",
	intro: "Sensors with about 12 neighbours each solve least squares to 1e-6. MB-ADM runs under each of its five rules for a lost message, " +
		"beside relaxed ADMM. Each method's penalty is tuned at each point, on the draws that are then reported; " +
		"β/μ and α stay at their defaults. Where no penalty converges, it gets the one that leaves the least error when the rounds run out: " +
		"1,000 of them, or 3,000 with --full.\n\n" +
		"Curves are medians with quartiles. The claims are this project's own. Only independent loss is covered by a proof; bursts and delays are measured.",
	parts: []func(*runner) error{lossComparison, lossBreaksHeal, lossUntuned, lossStability},
}

var (
	comparedMethods = []string{
		"mb-adm:on-loss=relax", "relaxed-admm", "mb-adm:on-loss=wave", "mb-adm:on-loss=heal", "mb-adm:on-loss=hold", "mb-adm:on-loss=skip",
	}
	comparedNames = []string{"relax", "relaxed-admm", "wave", "heal", "hold", "skip"}
)

// converging is how many of the compared methods, from the first, converge under a fault.
const converging = 4

// comparison is the compared methods at one point.
type comparison struct{ relax, relaxed, wave, heal, hold, skip sweep.Summary }

// faultAxis is a fault that grows along an axis.
type faultAxis struct {
	name, label     string
	scheduler       string
	flag, format    string // the flag's value for an x
	x               []float64
	logX, faultless bool // faultless: at its first x
}

func faultAxes(rn *runner) []faultAxis {
	delays := sized(rn, []float64{2}, []float64{0.5, 2, 8}, []float64{0.5, 1, 2, 4, 8})
	return []faultAxis{
		{
			name: "loss", label: "messages lost (%)", flag: "loss", format: "%g%%", faultless: true,
			x: sized(rn, []float64{0, 20}, []float64{0, 5, 20, 50}, []float64{0, 1, 5, 10, 20, 35, 50, 70}),
		},
		{
			name: "burst", label: "mean burst, at 20% loss (messages)", flag: "loss", format: "burst:rate=0.2,length=%g", logX: true,
			x: sized(rn, []float64{5}, []float64{2, 10, 50}, []float64{2, 5, 10, 20, 50}),
		},
		{name: "deadline", label: "mean delay, with a 2 ms deadline (ms)", scheduler: "sync:deadline=2ms", flag: "delay", format: "exp:mean=%gms", x: delays, logX: true},
		{name: "async", label: "mean delay, under async (ms)", scheduler: "async", flag: "delay", format: "exp:mean=%gms", x: delays, logX: true},
	}
}

// run tunes and runs every compared method at each x, and draws the outcome.
func (h faultAxis) run(rn *runner) ([]comparison, error) {
	points, err := rn.sweep(sweep.Study{
		Base: bench.Experiment{
			Agents: sized(rn, 8, 50, 50), Graph: sized(rn, "regular:degree=3", "", ""), Problem: sized(rn, "least-squares:dim=2", "", ""),
			Scheduler: h.scheduler, Rounds: sized(rn, 250, 1000, 3000),
		},
		Vary: []bench.Axis{
			vary("algorithm", comparedMethods...), vary(h.flag, each(h.x, func(x float64) string { return fmt.Sprintf(h.format, x) })...),
		},
		Seeds: sized(rn, 1, 3, 10), Over: sized(rn, nil, penaltyAlone, penaltyAlone),
	})
	if err != nil {
		return nil, err
	}
	by := slices.Collect(slices.Chunk(points, len(h.x)))
	draw := func(name, title, label string, methods int, measure func(sweep.Summary) work.Quartiles) {
		figure := report.Figure{Name: h.name + "-" + name, Title: title, XLabel: h.label, YLabel: label, LogX: h.logX, LogY: methods > converging}
		for i := range methods {
			series := band(comparedNames[i], h.x, by[i], measure)
			if i < 2 { // the rest are further rules of the first, which its colour would not tell apart
				series.Method = comparedMethods[i]
			}
			figure.Series = append(figure.Series, series)
		}
		rn.figure(figure)
	}
	draw("error", "Error at the end: "+h.name, "relative error", len(by), func(s sweep.Summary) work.Quartiles { return s.Error })
	draw("rounds", "Rounds to 1e-6: "+h.name, "rounds", converging, func(s sweep.Summary) work.Quartiles { return s.Rounds })
	draw("bytes", "Traffic to 1e-6: "+h.name, "megabytes sent", converging, func(s sweep.Summary) work.Quartiles {
		return work.Quartiles{Low: s.SentBytes.Low / 1e6, Median: s.SentBytes.Median / 1e6, High: s.SentBytes.High / 1e6}
	})
	comparisons := make([]comparison, len(h.x))
	table := report.Table{Title: "Rounds and megabytes to 1e-6, or the error that is left: " + h.name, Header: append([]string{h.label}, comparedNames...)}
	for i, x := range h.x {
		comparisons[i] = comparison{by[0][i], by[1][i], by[2][i], by[3][i], by[4][i], by[5][i]}
		table.Rows = append(table.Rows, append([]string{fmt.Sprint(x)}, each(by, func(of []sweep.Summary) string { return outcome(of[i]) })...))
	}
	rn.table(table)
	return comparisons, nil
}

// outcome is a point's cost if most of its runs converged, and else its error.
func outcome(s sweep.Summary) string {
	return cmp.Or(failure(s), fmt.Sprintf("%s (%.3g MB)", whole(s.Rounds.Median), s.SentBytes.Median/1e6))
}

// failure says how a point ended, or nothing if most of its runs converged.
func failure(s sweep.Summary) string {
	switch {
	case 2*s.Statuses[bench.Diverged] > s.Runs:
		return "diverges"
	case 2*s.Converged <= s.Runs:
		return fmt.Sprintf("error %.1g", s.Error.Median)
	}
	return ""
}

func lossComparison(rn *runner) error {
	var faulty []comparison
	for _, h := range faultAxes(rn) {
		comparisons, err := h.run(rn)
		if err != nil {
			return err
		}
		if h.faultless {
			noFault := comparisons[0]
			rounds := each([]sweep.Summary{noFault.hold, noFault.skip, noFault.heal, noFault.relax}, medianRounds)
			rn.claim(Claim{
				Statement: "Without faults relax is the published method", Claimed: "the same rounds",
				Measured: "hold, skip, heal and relax take " + strings.Join(each(rounds, whole), ", "),
				Test:     "they are equal", Holds: allConverged(noFault.relax) && slices.Min(rounds) == slices.Max(rounds),
			})
			comparisons = comparisons[1:]
		}
		faulty = append(faulty, comparisons...)
	}
	everywhere := func(statement, claimed, test string, holds func(comparison) bool, detail string) {
		n := count(faulty, holds)
		rn.claim(Claim{
			Statement: statement, Claimed: claimed, Test: test + ", at every point with a fault",
			Measured: fmt.Sprintf("at %d of %d points%s", n, len(faulty), detail), Holds: n == len(faulty),
		})
	}
	everywhere("hold and skip miss the optimum, even when tuned", "a wrong answer", "no draw of either converges",
		func(m comparison) bool { return m.hold.Converged+m.skip.Converged == 0 }, "")
	everywhere("relax, wave and relaxed ADMM reach the optimum", "proved for independent loss", "every draw converges",
		func(m comparison) bool {
			return allConverged(m.relax) && allConverged(m.wave) && allConverged(m.relaxed)
		}, "")
	pace := func(m comparison) float64 { return m.relax.Rounds.Median / m.relaxed.Rounds.Median }
	everywhere("Under faults relax is as fast as relaxed ADMM", "it becomes that method", "its median is under 1.25 times the rounds",
		func(m comparison) bool { return pace(m) < 1.25 }, "; it takes "+span("%.2f", each(faulty, pace))+" times the rounds")
	traffic := func(m comparison) float64 { return m.heal.SentBytes.Median / m.relax.SentBytes.Median }
	everywhere("Under faults relax sends fewer bytes than heal", "heal's messages are twice the size", "its median is lower",
		func(m comparison) bool { return traffic(m) > 1 }, "; heal sends "+span("%.1f", each(faulty, traffic))+" times as much")
	return nil
}

// lossBreaksHeal runs the rules at their defaults on the two kinds of fault that heal cannot take.
func lossBreaksHeal(rn *runner) error {
	const fewRows = "least-squares:rows=3"
	cases := []struct {
		name, title string
		base        bench.Experiment
	}{
		{"flap", "Two agents whose link works and fails for 1 ms on average", bench.Experiment{
			Graph: "path", Agents: 2, Problem: fewRows, Fault: []string{"flap:up=1ms,down=1ms"},
		}},
		{"late", "A ring of 50 whose messages are seven rounds late", bench.Experiment{
			Graph: "ring", Agents: 50, Problem: fewRows, Scheduler: "sync:deadline=2ms", Delay: []string{"20ms"},
		}},
	}
	for _, c := range cases[:sized(rn, 1, 2, 2)] {
		rows, err := firstDraws(rn, "heal-"+c.name, c.title, c.base, "mb-adm:on-loss=relax", "mb-adm:on-loss=wave", "mb-adm:on-loss=heal")
		if err != nil {
			return err
		}
		rn.claim(Claim{
			Statement: "heal can diverge where relax and wave converge (" + c.name + ")", Claimed: strings.ToLower(c.title[:1]) + c.title[1:],
			Measured: fmt.Sprintf("relax: %s; wave: %s; heal: %s", fate(rows[0]), fate(rows[1]), fate(rows[2])),
			Test:     "heal diverges and the others converge",
			Holds:    rows[0].Status == bench.Converged && rows[1].Status == bench.Converged && rows[2].Status == bench.Diverged,
		})
	}
	return nil
}

// lossUntuned keeps one penalty for all rates of loss, on Ling et al.'s scenario 3.
func lossUntuned(rn *runner) error {
	e := sensors(sized(rn, 13, 200, 200), sized(rn, 0.8, 0.15, 0.15), "least-squares")
	e.Algorithm, e.Rounds = "mb-adm:mu=2,beta=1.8", sized(rn, 400, 1500, 3000)
	rates := sized(rn, []float64{0, 0.2}, []float64{0, 0.05, 0.2, 0.5}, []float64{0, 0.05, 0.2, 0.5})
	rules := []string{"relax", "hold", "skip"}[:sized(rn, 1, 3, 3)]
	points, err := rn.sweep(sweep.Study{Base: e, Vary: []bench.Axis{vary("algorithm.on-loss", rules...), vary("loss", rates...)}, Seeds: sized(rn, 1, 3, 9)})
	if err != nil {
		return err
	}
	table := report.Table{
		Title:  fmt.Sprintf("%d agents, μ = 2, β = 0.9μ: rounds and megabytes to 1e-10, or the error that is left", e.Agents),
		Header: append([]string{"on-loss"}, each(rates, func(p float64) string { return fmt.Sprintf("%.0f%% lost", 100*p) })...),
	}
	by := slices.Collect(slices.Chunk(points, len(rates)))
	for i, rule := range rules {
		table.Rows = append(table.Rows, append([]string{rule}, each(by[i], outcome)...))
	}
	rn.table(table)
	relax := by[0]
	var excess []float64
	for i, p := range rates[1:] {
		excess = append(excess, relax[i+1].Rounds.Median*(1-p)/relax[0].Rounds.Median)
	}
	rn.claim(Claim{
		Statement: "Random loss costs relax little more than the messages that are lost", Claimed: "at most about 1/(1 − p) times the rounds",
		Measured: fmt.Sprintf("%s rounds, which is %s times that", strings.Join(each(each(relax, medianRounds), whole), ", "), span("%.2f", excess)),
		Test:     "under 1.25 times that", Holds: slices.Max(excess) < 1.25,
	})
	return nil
}
