package reproduce

import (
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/work"
)

var rivalsStudy = Study{
	Name: "rivals", Title: "This project: a race of the methods that are exact under loss",
	intro: "Every method that runs on a graph's own links and is exact under loss solves least squares and logistic regression to 1e-6, " +
		"on a ring, a geometric graph and a Barabási–Albert graph. Each meets no loss, 20% loss, and 20% in bursts of 10 under its own scheduler, " +
		"and then 20% under free, where the agents wake by Poisson clocks. A step takes an exponential time of mean 1 ms, whatever it computes, " +
		"and a message up to 3 ms, whatever its size.\n\n" +
		"There is one draw of 16 agents, or with --full the median of five draws of 30. In each race a method's penalty or step " +
		"is tuned on those very draws, which favours it. Its other parameters stay at their defaults, and auto-admm has none.\n\n" + marks,
	parts: []func(*runner) error{raceRivals},
}

// contender is a method in the races.
type contender struct {
	algorithm string
	mark      string // what of it is this project's
}

const (
	ourMethod   = " *"
	ourLossRule = " †"
	marks       = "* Ours. † Published, with our rule for a lost message."
)

var autoADMM = contender{"auto-admm", ourMethod}

var contenders = []contender{
	autoADMM,
	{"auto-admm:compress=adaptive", ourMethod},
	{"relaxed-admm:compress=adaptive", ourMethod},
	{"relaxed-admm", ""},
	{"mb-adm", ourLossRule},
	{"tb-adm", ourLossRule},
	{"inexact-admm", ourLossRule},
	{"d-admm", ourLossRule},
	{"sequential-admm", ourLossRule},
	{"edge-admm", ourLossRule},
	{"admm-tracking-gradient", ""},
	{"newton-consensus", ""},
	{"robust-tracking", ""},
	{"self-healing", ""},
	{"async-primal-dual", ""},
	{"lt-admm", ""},
}

func (c contender) ours() bool { return c.mark == ourMethod }

func (c contender) label() string {
	return strings.TrimSuffix(c.algorithm, "=adaptive") + c.mark
}

// runsUnder reports whether the method takes a scheduler. Every method takes its own, which is "".
// One whose name a user's method has taken does not run at all.
func (c contender) runsUnder(scheduler algorithms.Scheduler) bool {
	if origin.IsUsers(origin.Algorithm, c.algorithm) {
		return false
	}
	return scheduler == "" || slices.ContainsFunc(algorithms.Catalogue(), func(e algorithms.Entry) bool {
		return e.Name == spec.NameOf(c.algorithm) && slices.Contains(e.Schedulers, scheduler)
	})
}

// condition is what the network does to the agents in a race.
type condition struct {
	name, loss string
	scheduler  algorithms.Scheduler // the method's own if empty
}

var conditions = []condition{
	{name: "no loss", loss: "0"},
	{name: "20% loss", loss: "20%"},
	{name: "bursts", loss: "burst:rate=0.2,length=10"},
	{name: "free", loss: "20%", scheduler: algorithms.Free},
}

// race is every contender on one network and cost, under one condition.
type race struct {
	graph, problem string
	condition
	results map[contender]sweep.Summary // of those that take the scheduler
}

func (r race) task() string { return r.graph + ", " + r.problem }

func (r *race) run(rn *runner) error {
	starters := slices.DeleteFunc(slices.Clone(contenders), func(c contender) bool { return !c.runsUnder(r.scheduler) })
	points, err := rn.sweep(sweep.Study{
		Base: bench.Experiment{
			Graph: r.graph, Problem: r.problem, Agents: sized(rn, 5, 16, 30), Rounds: sized(rn, 2500, 3000, 10_000),
			Scheduler: string(r.scheduler), Loss: []string{r.loss}, Compute: []string{"exp:mean=1ms"}, Delay: []string{"uniform:max=3ms"},
		},
		Vary:  []bench.Axis{vary("algorithm", each(starters, func(c contender) string { return c.algorithm })...)},
		Seeds: sized(rn, 1, 1, 5), Over: sized(rn, nil, penaltyAlone, penaltyAlone),
	})
	if err != nil {
		return fmt.Errorf("%s, %s: %w", r.task(), r.name, err)
	}
	r.results = map[contender]sweep.Summary{}
	for i, c := range starters {
		r.results[c] = points[i]
	}
	return nil
}

func raceRivals(rn *runner) error {
	graphs := []string{"ring", sized(rn, "", "geometric:radius=0.45", "geometric:radius=0.35"), "barabasi-albert:m=2"}
	problems := []string{"least-squares", "logistic"}
	if rn.size == quick {
		graphs, problems = graphs[:1], problems[:1]
	}
	var races []race
	for _, graph := range graphs {
		for _, problem := range problems {
			for _, c := range conditions {
				r := race{graph: graph, problem: problem, condition: c}
				if err := r.run(rn); err != nil {
					return err
				}
				races = append(races, r)
			}
		}
	}
	for _, m := range raceMeasures {
		rn.figure(m.standings(races))
	}
	rn.table(winnersTable(races))
	for task := range slices.Chunk(races, len(conditions)) {
		rn.table(raceTable(task))
	}
	rivalsClaims(rn, races)
	return nil
}

// penaltyAlone gives every method of a comparison one parameter to tune.
var penaltyAlone = []string{work.Penalty}
