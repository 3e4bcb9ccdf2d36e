package cli

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/phrase"
)

// maxVariablesShown keeps the summary to a screen.
const maxVariablesShown = 14

// summarize is the plain form of a result.
func summarize(s *bench.Setup, r *bench.Result) string {
	var b strings.Builder
	b.WriteString(wrap(printable(s.Explain(r)), "") + "\n\n")
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	row := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = printable(cell)
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	e := &s.Experiment
	row("algorithm", roundParameters(e.Algorithm)+" under "+roundParameters(e.Scheduler))
	row("network", describeNetwork(s, r))
	row("problem", describeProblem(s))
	row("faults", describeFaults(e))
	row("messages", describeMessages(r.Messages))
	if r.Radio != nil {
		row("radio", describeRadio(s, r.Radio))
	}
	if r.Steps != nil && r.Age != nil && (e.Asynchronous() || s.Schedule.Deadline > 0) {
		row("steps", describeSteps(r.Steps, r.Age))
	}
	err := fmt.Sprintf("%.3g", r.Error)
	if !math.IsNaN(r.WorstError) {
		err += fmt.Sprintf(", worst agent %.3g", r.WorstError)
	}
	if s.Algorithm.Class == problem.ClassConsensus {
		row("error", fmt.Sprintf("%s, disagreement %.3g", err, r.Disagreement))
	} else {
		row("error", fmt.Sprintf("%s, constraint violation %.3g, objective %.6g", err, r.Violation, r.Objective))
	}
	for _, m := range r.Measures.Append(nil) {
		value := fmt.Sprintf("%.4g", m.Value)
		if central, ok := r.OptimumMeasures[m.Name]; ok {
			value += fmt.Sprintf(" in the mean over the agents, %.4g at the central optimum", central)
		}
		row(m.Name, value)
	}
	row()
	writeVariables(r, row)
	if r.Estimates != nil {
		row()
		for agent := range s.Graph.Len() {
			name := s.Graph.Name(agent)
			row("agent "+name, strings.Trim(fmt.Sprintf("%.6g", r.Estimates[name]), "[]"))
		}
	}
	table.Flush()
	return b.String()
}

func writeVariables(r *bench.Result, row func(...string)) {
	header := []string{"variable", "agents", "central"}
	if r.Optimum == nil {
		header = header[:2]
	}
	row(header...)
	for k, name := range r.Variables {
		if k == maxVariablesShown {
			row(fmt.Sprintf("and %d more, in --json", len(r.Variables)-k))
			break
		}
		cells := []string{name, fmt.Sprintf("%.6g", r.Solution[k])}
		if r.Optimum != nil {
			cells = append(cells, fmt.Sprintf("%.6g", r.Optimum[k]))
		}
		row(cells...)
	}
}

// longNumber matches a value with six decimals or more.
var longNumber = regexp.MustCompile(`=\d+\.\d{6,}(e[+-]\d+)?`)

// roundParameters rounds the derived parameters of a choice. JSON has them in full.
func roundParameters(choice string) string {
	return longNumber.ReplaceAllStringFunc(choice, func(match string) string {
		x, err := strconv.ParseFloat(match[1:], 64)
		if err != nil { // it is out of range, and so no number of ours
			return match
		}
		return fmt.Sprintf("=%.4g", x)
	})
}

func describeNetwork(s *bench.Setup, r *bench.Result) string {
	graph := roundParameters(s.Experiment.Graph)
	if graph == "" {
		graph = "the problem's own links"
	} else if !strings.Contains(graph, "=") {
		graph = filepath.Base(graph)
	}
	agents := phrase.Count(r.Agents, "agent")
	switch {
	case !s.Algorithm.Hub:
		return fmt.Sprintf("%s and %s, from %s", agents, phrase.Count(r.Edges, "edge"), graph)
	case s.Algorithm.Class == problem.ClassNonlinear:
		return fmt.Sprintf("%s and a hub joined to each; ranges are measured along the edges of %s", agents, graph)
	case r.Edges > r.Agents:
		return fmt.Sprintf("%s, a hub joined to each, and %s between blocks; those of %s are not used", agents, phrase.Count(r.Edges-r.Agents, "edge"), graph)
	}
	return fmt.Sprintf("%s and a hub joined to each; the edges of %s are not used", agents, graph)
}

func describeProblem(s *bench.Setup) string {
	e := &s.Experiment
	if e.Data == "" {
		return roundParameters(e.Problem) + fmt.Sprintf(", synthetic, seed %d", *e.Seed)
	}
	return roundParameters(s.Choices.Problem.Full().Without(choice.SyntheticOnly...).String()) + " on " + filepath.Base(e.Data)
}

func describeFaults(e *bench.Experiment) string {
	var parts []string
	add := func(prefix string, choices []string) {
		for _, choice := range choices {
			parts = append(parts, prefix+choice)
		}
	}
	add("loss ", e.Loss)
	add("delay ", e.Delay)
	add("", e.Fault)
	if !slices.Equal(e.Compute, []string{faults.DefaultStep.String()}) {
		add("compute ", e.Compute)
	}
	return cmp.Or(strings.Join(parts, "; "), "none")
}

func describeRadio(s *bench.Setup, r *bench.Radio) string {
	return fmt.Sprintf("%s: %s, %.4g s on the air, %.4g J, worst agent %.4g J",
		s.Choices.Medium.Given, phrase.Count(int(r.Frames), "frame"), r.AirtimeSeconds, r.EnergyJoules, r.WorstEnergyJoules)
}

func describeSteps(steps *bench.Steps, age *bench.Age) string {
	return fmt.Sprintf("%s to %s an agent, median %s; age of the messages used: median %s, at most %s",
		phrase.Grouped(steps.Min), phrase.Grouped(steps.Max), phrase.Grouped(steps.Median), phrase.Grouped(age.Median), phrase.Grouped(age.Max))
}

func describeMessages(m bench.Messages) string {
	count := func(n int64, what string) string { return phrase.Grouped(int(n)) + " " + what }
	parts := []string{count(m.Sent, "sent")}
	if m.Resent > 0 {
		parts[0] += " (" + count(m.Resent, "resent") + ")"
	}
	if m.Duplicated > 0 {
		parts = append(parts, count(m.Duplicated, "duplicated"))
	}
	var causes []string
	for _, cause := range slices.Sorted(maps.Keys(m.DroppedBy)) {
		causes = append(causes, fmt.Sprintf("%s %.3g%%", cause, 100*float64(m.DroppedBy[cause])/float64(m.Sent+m.Duplicated)))
	}
	dropped := count(m.Dropped, "dropped")
	if causes != nil {
		dropped += " (" + strings.Join(causes, ", ") + ")"
	}
	parts = append(parts, count(m.Delivered, "delivered"), dropped)
	if m.InFlight > 0 {
		parts = append(parts, count(m.InFlight, "in flight"))
	}
	return strings.Join(parts, ", ")
}
