package reproduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

var learningStudy = Study{
	Name: "learning", Title: "Federated learning: accuracy against time and bytes",
	intro: "Twenty agents learn a softmax classifier of five classes from synthetic rows, which a Dirichlet(0.1) draw deals by class. " +
		"A step takes an exponential time, two agents are ten times slower than the rest, a link takes 5 ms on average, and a fifth of the messages is lost. " +
		"A hub steps on ten reports, with τ = 8; diffusion runs on a geometric graph under the same rule with half its neighbours.\n\n" +
		"Each method has the best of several multiples of its default step or penalty, by the time to its goal: an accuracy within one point of the central optimum's. " +
		"A step is charged the same time whatever it computes, which favours the exact prox.",
	parts: []func(*runner) error{learningRace},
}

// A learner is a method in the race, with its runs at its best parameter.
type learner struct {
	choice, key string
	multiple    float64
	rows        []work.Row
	goals       []float64 // the accuracy that each run must reach
}

func learningBase(rn *runner) bench.Experiment {
	return bench.Experiment{
		Problem: sized(rn, "softmax:classes=5,dim=3,rows=10", "softmax:classes=5,dim=10,rows=30", "softmax:classes=5,dim=20,rows=100"),
		Agents:  20, Deal: "dirichlet:alpha=0.1", Test: "50%", Scheduler: "async:S=half,tau=8",
		Compute: []string{"exp:mean=1ms"}, Delay: []string{"exp:mean=5ms"}, Loss: []string{"20%"}, Fault: []string{"straggler:fraction=0.1,factor=10"},
		Rounds: sized(rn, 60, 200, 400), Tol: new(0.0),
	}
}

// tuneLearner runs a method at multiples of each draw's default parameter, and keeps the soonest.
func tuneLearner(rn *runner, l *learner) error {
	multiples := sized(rn, []float64{16}, []float64{1, 4, 16, 64, 256}, []float64{1, 2, 4, 8, 16, 32, 64, 128, 256})
	if l.key == "rho" { // a default step is cautious, and a default penalty is near the best
		multiples = each(multiples, func(m float64) float64 { return m / 16 })
	}
	tried := make([]learner, len(multiples))
	for seed := range sized(rn, 1, 3, 9) {
		e := work.WithSeed(learningBase(rn), seed)
		e.Algorithm = l.choice
		if l.choice == "flexible-admm:local-steps=5" {
			e.Scheduler = "" // it has its own
		}
		setup, err := bench.Prepare(e, nil)
		if err != nil {
			return err
		}
		usual := setup.Choices.Algorithm.Number(l.key)
		values := each(multiples, func(m float64) float64 { return m * usual })
		goals := make([]float64, len(values))
		points, err := rn.watchSweep(sweep.Study{Base: e, Seeds: 1, Vary: []bench.Axis{vary("algorithm."+l.key, values...)}}, func(j work.Job) bench.Observer {
			return bench.Observer{End: func(r *bench.Result) error {
				goals[j.Index] = r.OptimumMeasures[named.Accuracy] - 0.01
				return nil
			}}
		})
		if err != nil {
			return err
		}
		for i, point := range points {
			tried[i] = learner{l.choice, l.key, multiples[i], append(tried[i].rows, point.Rows[0]), append(tried[i].goals, goals[i])}
		}
	}
	*l = slices.MinFunc(tried, func(a, b learner) int {
		return cmp.Or(cmp.Compare(a.toGoal(seconds), b.toGoal(seconds)), cmp.Compare(b.finalAccuracy(), a.finalAccuracy()))
	})
	return nil
}

func seconds(p bench.Point) float64   { return p.SimSeconds }
func megabytes(p bench.Point) float64 { return float64(p.SentBytes) / 1e6 }

func accuracy(p bench.Point) float64 {
	value, _ := p.Measures.Get(named.Accuracy)
	return value
}

// toGoal is the median cost at which a run first has its goal, or +Inf.
func (l learner) toGoal(cost func(bench.Point) float64) float64 {
	costs := slices.Repeat([]float64{math.Inf(1)}, len(l.rows))
	for i, row := range l.rows {
		if at := slices.IndexFunc(row.Trace, func(p bench.Point) bool { return accuracy(p) >= l.goals[i] }); at >= 0 {
			costs[i] = cost(row.Trace[at])
		}
	}
	return median(costs)
}

func (l learner) finalAccuracy() float64 {
	return median(each(l.rows, func(row work.Row) float64 { return accuracy(row.Trace[len(row.Trace)-1]) }))
}

func (l learner) finalError() float64 {
	return median(each(l.rows, func(row work.Row) float64 { return row.Error }))
}

func learningRace(rn *runner) error {
	learners := []learner{
		{choice: "async-admm", key: "rho"}, {choice: "async-admm:local-steps=5", key: "rho"}, {choice: "flexible-admm:local-steps=5", key: "rho"},
		{choice: "fedavg", key: "step"}, {choice: "fedavg:prox=0.1", key: "step"}, {choice: "scaffold", key: "step"}, {choice: "diffusion", key: "step"},
	}
	if err := rn.inParallel(len(learners), func(rn *runner, i int) error { return tuneLearner(rn, &learners[i]) }); err != nil {
		return err
	}
	table := report.Table{
		Title:  "To within one point of the central accuracy: medians over the draws",
		Header: []string{"method", "best multiple of the default", "seconds", "megabytes", "final accuracy", "final error"},
	}
	for _, l := range learners {
		table.Rows = append(table.Rows, []string{
			l.choice, fmt.Sprintf("%s × %g", l.key, l.multiple), orNever(l.toGoal(seconds)), orNever(l.toGoal(megabytes)),
			fmt.Sprintf("%.3f", l.finalAccuracy()), fmt.Sprintf("%.2g", l.finalError()),
		})
	}
	rn.table(table)
	admm, rivals := learners[:3], learners[3:]
	drawLearners(rn, learners, "time", "simulated time (s)", seconds)
	drawLearners(rn, learners, "bytes", "bytes sent (MB)", megabytes)
	claimFirst(rn, "ADMM reaches the accuracy soonest", admm, rivals, "s", seconds)
	claimFirst(rn, "ADMM reaches the accuracy with the fewest bytes", admm, rivals, "MB", megabytes)
	claimFirst(rn, "With five gradient steps for each solve, ADMM is still soonest", admm[1:], rivals, "s", seconds)

	exact, averaged := learners[0], learners[3]
	rn.claim(Claim{
		Statement: "ADMM ends nearer the optimum than FedAvg", Claimed: "FedAvg's workers drift apart",
		Measured: fmt.Sprintf("errors of %.2g and %.2g, at accuracies of %.3f and %.3f", exact.finalError(), averaged.finalError(), exact.finalAccuracy(), averaged.finalAccuracy()),
		Test:     "async-admm's median error is lower", Holds: exact.finalError() < averaged.finalError(),
	})
	return nil
}

func drawLearners(rn *runner, learners []learner, name, label string, cost func(bench.Point) float64) {
	f := report.Figure{Name: name, Title: "Accuracy against " + name, XLabel: label, YLabel: "test accuracy", LogX: true, Note: "The first draw."}
	report.AddLevel(&f, "goal", learners[0].goals[0])
	for _, l := range learners {
		trace := slices.DeleteFunc(slices.Clone(l.rows[0].Trace), func(p bench.Point) bool { return cost(p) == 0 })
		f.Series = append(f.Series, report.Series{Name: l.choice, Method: l.choice, X: each(trace, cost), Y: each(trace, accuracy)})
	}
	rn.figure(f)
}

// claimFirst compares the best of the ADMMs with the best of their rivals.
func claimFirst(rn *runner, statement string, admm, rivals []learner, unit string, cost func(bench.Point) float64) {
	byCost := func(a, b learner) int { return cmp.Compare(a.toGoal(cost), b.toGoal(cost)) }
	ours, theirs := slices.MinFunc(admm, byCost), slices.MinFunc(rivals, byCost)
	rn.claim(Claim{
		Statement: statement, Claimed: "the survey expects ADMM to be fast in federated learning",
		Measured: fmt.Sprintf("in %s, %s takes %s and %s %s", unit, ours.choice, orNever(ours.toGoal(cost)), theirs.choice, orNever(theirs.toGoal(cost))),
		Test:     "no rival's median is lower", Holds: byCost(ours, theirs) <= 0 && !math.IsInf(ours.toGoal(cost), 1),
		Reason: "ADMM loses here to " + theirs.choice + ".",
	})
}

func orNever(x float64) string {
	if math.IsInf(x, 1) {
		return "never"
	}
	return fmt.Sprintf("%.3g", x)
}
