package choice

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/radio"
	"github.com/admmsim/admmsim/internal/spec"
)

// The choices of an experiment that makes none. The method has its own scheduler and problem.
const (
	DefaultAlgorithm = "mb-adm"
	DefaultGraph     = "geometric"
	DefaultStop      = "settled"
)

type (
	// Algorithm is the typed choice of --algorithm.
	Algorithm = Of[algorithms.Entry, algorithms.Method]
	// Scheduler is the typed choice of --scheduler.
	Scheduler = Of[SchedulerEntry, Timing]
	// Problem is the typed choice of --problem.
	Problem = Of[problem.Entry, problem.Model]
	// Medium is the typed choice of --medium.
	Medium = Of[MediumEntry, radio.Model]
	// Stop is the typed choice of --stop.
	Stop = Of[StopEntry, StopRule]
	// Generator is the typed choice of --graph, if that is no file.
	Generator = Of[network.Entry, network.Model]
)

var (
	methods = catalogue[algorithms.Entry, algorithms.Method]{
		flag: "algorithm", entries: algorithms.Catalogue, hint: " (a method of a plug-in needs --plugin FILE)",
		open: func(e algorithms.Entry) (string, func() algorithms.Method) { return e.Name, e.New },
	}
	schedulers = catalogue[SchedulerEntry, Timing]{
		flag: "scheduler", entries: schedulerEntries,
		open: func(e SchedulerEntry) (string, func() Timing) { return string(e.Kind), e.new },
	}
	problems = catalogue[problem.Entry, problem.Model]{
		flag: "problem", entries: problem.Catalogue,
		open: func(e problem.Entry) (string, func() problem.Model) { return e.Name, e.New },
	}
	stops = catalogue[StopEntry, StopRule]{
		flag: "stop", entries: stopEntries,
		open: func(e StopEntry) (string, func() StopRule) { return e.name, e.new },
	}
	generators = catalogue[network.Entry, network.Model]{
		flag: "graph", entries: network.Catalogue,
		open: func(e network.Entry) (string, func() network.Model) { return e.Name, e.New },
	}
)

// FaultKinds lists the flags under which faults are given, in the order in which they stack.
var FaultKinds = []faults.Kind{faults.KindLoss, faults.KindDelay, faults.KindCompute, faults.KindFault}

// SyntheticOnly lists the parameters of a problem that a table makes idle.
var SyntheticOnly = []string{"classes", "rows", "dim", "noise", "mean", "sd"}

// Texts is the choices as flags give them. An empty one has its default.
type Texts struct {
	Algorithm, Scheduler, Problem, Graph, Stop, Medium string
	Faults                                             map[faults.Kind][]string
}

// Set is the choices of one experiment.
type Set struct {
	Algorithm Algorithm
	Scheduler Scheduler
	Problem   Problem
	Graph     Graph
	Stop      Stop
	Medium    Medium
	Faults    []faults.Fault
}

// Graph is either the path of a file or a choice from the catalogue.
type Graph struct {
	File string
	Generator
	Unused bool // the problem has brought its own
}

// FromFile reports whether a file decides the graph's size.
func (g Graph) FromFile() bool { return g.File != "" || g.Entry.FromFile }

// Read reads every choice, and checks that they go together.
func Read(t Texts) (s Set, err error) {
	usual, _ := DefaultMethod(t.Problem)
	if s.Algorithm, err = methods.read(cmp.Or(t.Algorithm, usual)); err != nil {
		return s, err
	}
	if s.Scheduler, err = schedulers.read(cmp.Or(t.Scheduler, string(s.Algorithm.Entry.Schedulers[0]))); err != nil {
		return s, err
	}
	if s.Problem, err = problems.read(cmp.Or(t.Problem, s.Algorithm.Entry.Problem)); err != nil {
		return s, err
	}
	if s.Stop, err = stops.read(cmp.Or(t.Stop, DefaultStop)); err != nil {
		return s, err
	}
	if s.Medium, err = media.read(cmp.Or(t.Medium, NoMedium)); err != nil {
		return s, err
	}
	if err := s.checkPairings(); err != nil {
		return s, err
	}
	for _, kind := range FaultKinds {
		texts := t.Faults[kind]
		if kind == faults.KindCompute && len(texts) == 0 {
			texts = []string{faults.DefaultStep.String()}
		}
		for _, text := range texts {
			f, err := faults.Parse(kind, text)
			if err != nil {
				return s, FlagError(string(kind), text, err)
			}
			s.Faults = append(s.Faults, f)
		}
	}
	s.Graph, err = ReadGraph(t.Graph)
	return s, err
}

// ReadGraph reads the value of --graph.
func ReadGraph(text string) (Graph, error) {
	if IsGraphFile(text) {
		return Graph{File: text}, nil
	}
	generator, err := generators.read(cmp.Or(text, DefaultGraph))
	return Graph{Generator: generator}, err
}

// IsGraphFile tells a path from the name of a generator.
func IsGraphFile(text string) bool {
	name := spec.NameOf(text)
	return text != "" && !slices.ContainsFunc(network.Catalogue(), func(e network.Entry) bool { return e.Name == name })
}

// checkPairings refuses a problem or a scheduler that the method does not take.
func (s Set) checkPairings() error {
	method, class, scheduler := s.Algorithm.Entry, s.Problem.Entry.Class, s.Scheduler.Entry.Kind
	if class != method.Class && class != problem.ClassOfFile {
		return fmt.Errorf("%s solves %s problems, and %s is a %s one; use --algorithm %s or another from admmsim list algorithms, or try --problem %s",
			method.Name, method.Class, s.Problem.Name, class, methodFor(class), method.Problem)
	}
	if slices.Contains(method.Schedulers, scheduler) {
		return nil
	}
	reason := ""
	if method.Refusal != "" {
		reason = ": " + method.Refusal
	}
	return fmt.Errorf("%s does not run under %s%s; use --scheduler %s", method.Name, scheduler, reason, method.Schedulers[0])
}

// Write returns the choices as text, with every default that is known by now. Each
// path of a file goes through path.
func (s Set) Write(path func(string) string) Texts {
	t := Texts{
		Algorithm: s.Algorithm.written(path),
		Scheduler: s.Scheduler.written(path),
		Problem:   s.Problem.written(path),
		Stop:      s.Stop.written(path),
		Faults:    map[faults.Kind][]string{},
	}
	if s.Medium.Name != NoMedium {
		t.Medium = s.Medium.written(path)
	}
	switch {
	case s.Graph.Unused:
	case s.Graph.File != "":
		t.Graph = path(s.Graph.File)
	default:
		t.Graph = s.Graph.written(path)
	}
	for _, kind := range FaultKinds {
		t.Faults[kind] = []string{} // which JSON has as [], not null
	}
	for _, f := range s.Faults {
		t.Faults[f.Kind] = append(t.Faults[f.Kind], f.Full().WithPaths(f.Fields(), path).String())
	}
	return t
}

// FlagError says which flag an error is about. A nil error stays nil.
func FlagError(key, value string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", strings.TrimSpace("--"+key+" "+value), err)
}
