// Package bench runs experiments: an [Experiment] goes in, a [Result] comes
// out, and an [Observer] may watch. Whatever the admmsim command does, a Go
// program can do through this package and those below it.
package bench

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/spec"
)

// Experiment is everything that decides a result. Each field is the flag of
// that name, and takes the same text. The zero value is a valid experiment.
type Experiment struct {
	Algorithm string `json:"algorithm,omitempty"` // mb-adm
	Scheduler string `json:"scheduler,omitempty"` // the algorithm's own

	Graph            string `json:"graph,omitempty"`  // geometric
	Agents           int    `json:"agents,omitempty"` // 50
	LargestComponent bool   `json:"largest-component"`
	Directed         bool   `json:"directed,omitempty"`

	Problem     string   `json:"problem,omitempty"` // the algorithm's own
	Data        string   `json:"data,omitempty"`
	Target      string   `json:"target,omitempty"`
	Columns     []string `json:"columns,omitempty"`
	Exclude     []string `json:"exclude,omitempty"`
	AgentColumn string   `json:"agent-column,omitempty"`
	Deal        string   `json:"deal,omitempty"`
	Test        string   `json:"test,omitempty"`
	Batch       int      `json:"batch,omitempty"` // all of an agent's rows
	Raw         bool     `json:"raw"`
	DropMissing bool     `json:"drop-missing"`
	Header      *bool    `json:"header,omitempty"`

	Loss    []string `json:"loss"`
	Delay   []string `json:"delay"`
	Compute []string `json:"compute"` // 1ms
	Fault   []string `json:"fault"`
	Medium  string   `json:"medium,omitempty"` // none

	Rounds int      `json:"rounds,omitempty"` // 10,000
	Tol    *float64 `json:"tol,omitempty"`    // 1e-6; new(0.0) runs every round
	Stop   string   `json:"stop,omitempty"`   // settled
	Seed   *uint64  `json:"seed,omitempty"`   // 1
	Clock  string   `json:"clock,omitempty"`  // virtual

	// Ergodic measures and reports each agent's running mean in place of its estimate.
	Ergodic bool `json:"ergodic,omitempty"`
}

const (
	defaultAgents = 50
	defaultRounds = 10_000
	defaultTol    = 1e-6
	defaultSeed   = 1

	maxRounds = 1_000_000_000 // message numbers have 32 bits
)

// Tolerance is Tol, or its default.
func (e Experiment) Tolerance() float64 {
	if e.Tol == nil {
		return defaultTol
	}
	return *e.Tol
}

// WithDefaults fills in the defaults that are the same for every problem, so
// that two experiments can be compared without being prepared.
func (e Experiment) WithDefaults() Experiment {
	if method, final := choice.DefaultMethod(e.Problem); final {
		e.Algorithm = cmp.Or(e.Algorithm, method)
	}
	e.Graph = cmp.Or(e.Graph, choice.DefaultGraph)
	e.Stop = cmp.Or(e.Stop, choice.DefaultStop)
	e.Rounds = cmp.Or(e.Rounds, defaultRounds)
	e.Tol = new(e.Tolerance())
	e.Seed = cmp.Or(e.Seed, new(uint64(defaultSeed)))
	e.Clock = strings.ToLower(cmp.Or(e.Clock, "virtual"))
	return e
}

// Asynchronous reports whether the scheduler, given or the method's own, is async
// or free. A run's rounds are then the steps of its fastest agent, which stragglers
// inflate, so such runs are compared by simulated time.
func (e Experiment) Asynchronous() bool {
	name := cmp.Or(algorithms.Scheduler(spec.NameOf(e.Scheduler)), choice.Method(e.Algorithm).Schedulers[0])
	return name == algorithms.Async || name == algorithms.Free
}

// texts returns the choices, for package choice to read.
func (e Experiment) texts() choice.Texts {
	return choice.Texts{
		Algorithm: e.Algorithm, Scheduler: e.Scheduler, Problem: e.Problem, Graph: e.Graph, Stop: e.Stop, Medium: e.Medium,
		Faults: map[faults.Kind][]string{
			faults.KindLoss: e.Loss, faults.KindDelay: e.Delay, faults.KindCompute: e.Compute, faults.KindFault: e.Fault,
		},
	}
}

func (e *Experiment) setTexts(t choice.Texts) {
	e.Algorithm, e.Scheduler, e.Problem, e.Graph, e.Stop = t.Algorithm, t.Scheduler, t.Problem, t.Graph, t.Stop
	e.Medium = t.Medium
	e.Loss, e.Delay = t.Faults[faults.KindLoss], t.Faults[faults.KindDelay]
	e.Compute, e.Fault = t.Faults[faults.KindCompute], t.Faults[faults.KindFault]
}

// WithPaths returns a copy with every path of a file changed.
func (e Experiment) WithPaths(change func(string) string) Experiment {
	e.changeTables(change)
	e.setTexts(e.texts().WithPaths(change))
	return e
}

func (e *Experiment) changeTables(change func(string) string) {
	if e.Data != "" {
		e.Data = change(e.Data)
	}
	if path := (problem.Data{Test: e.Test}).TestFile(); path != "" {
		e.Test = change(path)
	}
}

// Absolute returns the experiment with every path made absolute, so that it
// means the same from any folder.
func (e Experiment) Absolute() Experiment { return e.WithPaths(absolute) }

func absolute(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path // the working folder is gone, and the file has been read or will be refused
}

// Flags returns the settings that are not at their zero values, as arguments
// for the command.
func (e Experiment) Flags() []string {
	var args []string
	for _, s := range settings {
		for _, value := range s.get(&e) {
			args = append(args, "--"+s.Key)
			if !s.Switch {
				args = append(args, value)
			}
		}
	}
	return args
}

// Command returns the shell command that runs the experiment.
func (e Experiment) Command() string {
	return shellescape.QuoteCommand(slices.Concat([]string{"admmsim", "run"}, origin.PluginFlags(e.Algorithm, e.Problem), e.Flags()))
}

// InputError is a fault in what the user gave, not in the run.
type InputError struct {
	Err error
	// Notes say what had been done to the input by then, which is often the cause.
	Notes []string
}

func (e *InputError) Error() string { return e.Err.Error() }

func (e *InputError) Unwrap() error { return e.Err }
