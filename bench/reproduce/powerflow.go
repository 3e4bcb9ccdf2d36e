package reproduce

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

var powerFlowStudy = Study{
	Name: "power-flow", Title: "This project: optimal power flow by areas, under loss, delay and rare large errors",
	intro: "The areas of a grid solve its DC optimal power flow, until the error first is within 1e-6. linked-admm runs at its defaults. " +
		"Textbook ADMM and analytical target cascading (ATC) reuse a neighbour's last value when no new one has come. " +
		"Each of those two gets the best of some parameters without faults, and keeps them under faults.\n\n" +
		"Curves are medians with quartiles over the draws of the faults and, unless a case is given, of the grid. " +
		"A large error adds noise with a deviation of 1 per unit, or 1 radian, to each value of a message. The claims are this project's own.",
	parts: []func(*runner) error{powerFlow},
}

// TakesGrid reports whether the study heeds the options Data and Areas.
func (s Study) TakesGrid() bool { return s.Name == powerFlowStudy.Name }

// The methods of the study, of which the first is ours.
var gridMethodNames = []string{"linked-admm", "textbook ADMM", "ATC"}

func gridFaults(rn *runner) []faultAxis {
	return []faultAxis{
		{
			name: "loss", label: "messages lost (%)", flag: "loss", format: "%g%%",
			x: sized(rn, []float64{30}, []float64{1, 10, 30, 50}, []float64{1, 5, 10, 20, 30, 50, 70}),
		},
		{
			name: "delay", label: "mean delay, with a 2 ms deadline (ms)", scheduler: "sync:deadline=2ms", flag: "delay", format: "exp:mean=%gms", logX: true,
			x: sized(rn, []float64{2, 8}, []float64{0.5, 2, 8}, []float64{0.25, 0.5, 1, 2, 4, 8}),
		},
		{
			name: "noise", label: "messages with a large error, in the first 50 rounds (%)", flag: "fault", format: "noise:sd=1,p=%g%%,for=50ms", logX: true,
			x: sized(rn, []float64{5, 20}, []float64{0.2, 0.5, 2, 5}, []float64{0.1, 0.2, 0.5, 1, 2, 5, 10}),
		},
	}
}

func powerFlow(rn *runner) error {
	study, err := gridStudy(rn)
	if err != nil {
		return err
	}
	methods, faultless, err := tuneGridRivals(rn, study)
	if err != nil {
		return err
	}
	rounds := each(faultless, medianRounds)
	rn.claim(Claim{
		Statement: "Untuned, linked-admm is faster than its tuned rivals", Claimed: "without faults",
		Measured: fmt.Sprintf("it takes %s rounds, textbook ADMM %s and ATC %s", whole(rounds[0]), whole(rounds[1]), whole(rounds[2])),
		Test:     "every draw converges, and its median is the least", Holds: allConverged(faultless[0]) && rounds[0] < min(rounds[1], rounds[2]),
	})
	for _, h := range gridFaults(rn) {
		if err := compareOnGrid(rn, study, methods, h); err != nil {
			return err
		}
	}
	return nil
}

// gridStudy is what all the study's sweeps have in common.
func gridStudy(rn *runner) (sweep.Study, error) {
	o := rn.options
	e := bench.Experiment{Problem: "dc-opf", Data: o.Data, Stop: asPapersCount, Rounds: sized(rn, 600, 2000, 5000)}
	switch {
	case o.Data == "":
		e.Problem += fmt.Sprintf(":areas=%d,buses=%d", cmp.Or(o.Areas, sized(rn, 3, 4, 4)), sized(rn, 24, 60, 200))
	case o.Areas != 0:
		e.Problem += ":areas=" + strconv.Itoa(o.Areas)
	}
	if o.Areas != 0 {
		rn.flags = append(rn.flags, "--areas", strconv.Itoa(o.Areas))
	}
	_, err := bench.Prepare(e, func(path string) (_ []byte, err error) {
		rn.grid, err = inputfile.Read(path)
		return rn.grid, err
	})
	if err == nil && o.Data != "" {
		rn.flags = append(rn.flags, "--data", o.Data)
		e.Data, err = filepath.Abs(o.Data) // the commands of runs.csv are typed in another folder
	}
	return sweep.Study{Base: e, Seeds: sized(rn, 1, 5, 20)}, err
}

// tuneGridRivals returns each method with its best parameters, and how it does with those.
func tuneGridRivals(rn *runner, study sweep.Study) (methods []string, faultless []sweep.Summary, err error) {
	var textbook, atc []string
	for _, rho := range sized(rn, []float64{1}, []float64{0.03, 0.1, 0.3, 1, 3, 10}, []float64{0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 10}) {
		textbook = append(textbook, fmt.Sprintf("linked-admm:on-loss=hold,rho=%g", rho))
	}
	for _, alpha := range sized(rn, []float64{1.01}, []float64{1.002, 1.01, 1.05}, []float64{1, 1.002, 1.005, 1.01, 1.02, 1.05, 1.1}) {
		for _, beta := range sized(rn, []float64{30}, []float64{1, 30, 100}, []float64{1, 10, 30, 100}) {
			atc = append(atc, fmt.Sprintf("atc:alpha=%g,beta=%g", alpha, beta))
		}
	}
	if rn.options.Data != "" {
		study.Seeds = 1 // nothing is drawn
	}
	table := report.Table{Title: "Without faults", Header: []string{"method", "as run", "rounds to 1e-6"}}
	for i, candidates := range [][]string{{"linked-admm"}, textbook, atc} {
		study.Vary = []bench.Axis{vary("algorithm", candidates...)}
		points, err := rn.sweep(study)
		if err != nil {
			return nil, nil, err
		}
		best := 0
		for k, p := range points {
			if cmp.Or(cmp.Compare(p.Rounds.Median, points[best].Rounds.Median), cmp.Compare(p.Error.Median, points[best].Error.Median)) < 0 {
				best = k
			}
		}
		methods, faultless = append(methods, candidates[best]), append(faultless, points[best])
		table.Rows = append(table.Rows, []string{gridMethodNames[i], candidates[best], roundsOrError(points[best])})
	}
	rn.table(table)
	return methods, faultless, nil
}

func compareOnGrid(rn *runner, study sweep.Study, methods []string, h faultAxis) error {
	study.Base.Scheduler = h.scheduler
	study.Vary = []bench.Axis{vary("algorithm", methods...), vary(h.flag, each(h.x, func(x float64) string { return fmt.Sprintf(h.format, x) })...)}
	points, err := rn.sweep(study)
	if err != nil {
		return err
	}
	by := slices.Collect(slices.Chunk(points, len(h.x)))
	draw := func(name, title, label string, measure func(sweep.Summary) work.Quartiles) {
		figure := report.Figure{Name: h.name + "-" + name, Title: title + h.name, XLabel: h.label, YLabel: label, LogX: h.logX, LogY: true}
		for i, name := range gridMethodNames {
			figure.Series = append(figure.Series, band(name, h.x, by[i], measure))
		}
		rn.figure(figure)
	}
	draw("error", "Error at the end: ", "relative error", func(s sweep.Summary) work.Quartiles { return s.Error })
	draw("rounds", "Rounds to 1e-6: ", "rounds", func(s sweep.Summary) work.Quartiles { return s.Rounds })

	table := report.Table{Title: "Rounds to 1e-6, or the error that is left: " + h.name, Header: append([]string{h.label}, gridMethodNames...)}
	converged := make([]int, len(by))
	for k, x := range h.x {
		table.Rows = append(table.Rows, append([]string{fmt.Sprint(x)}, each(by, func(of []sweep.Summary) string { return roundsOrError(of[k]) })...))
		for i := range by {
			converged[i] += by[i][k].Converged
		}
	}
	rn.table(table)
	runs := len(h.x) * study.Seeds
	rn.claim(Claim{
		Statement: "linked-admm reaches the optimum under " + h.name + ", where its rivals miss it", Claimed: "a fault costs it only time",
		Measured: fmt.Sprintf("of %d runs each, %d converge, against %d of textbook ADMM and %d of ATC", runs, converged[0], converged[1], converged[2]),
		Test:     "all of its runs converge, and fewer of each rival's", Holds: converged[0] == runs && max(converged[1], converged[2]) < runs,
	})
	return nil
}
