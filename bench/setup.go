package bench

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
)

// maxLinkValues bounds links × unknowns. Each costs some 60 bytes.
const maxLinkValues = 300_000_000

// Setup is an experiment that has been checked and built. It is read-only, and
// can be run any number of times.
type Setup struct {
	// Experiment has every default filled in.
	Experiment Experiment
	Algorithm  algorithms.Entry
	Graph      *topology.Graph // its nodes are the agents that hold data
	// Network is what the agents talk over: Graph or, for a method with a hub,
	// Graph's nodes and then the hub.
	Network  *topology.Graph
	Problem  problem.Problem
	Schedule actor.Schedule
	// Notes are lines for the user: what was done to the input, and warnings.
	Notes []string
	// SkipDiagnosis saves the control runs that find the cause of a failure and try
	// the advice, for a caller that reads only the status. Set it before any run.
	SkipDiagnosis bool

	method       algorithms.Method
	plan         algorithms.Plan
	faults       []faults.Fault
	isControl    bool              // see control.go
	files        map[string][]byte // of the faults, which each run binds anew
	readFile     func(path string) ([]byte, error)
	wantedAgents int
}

// Prepare checks an experiment and builds its graph, problem and method. Every
// input comes through readFile, or from the disk if that is nil; the bytes must not
// change afterwards. Any error is an [InputError], but that for a panic in a method,
// a problem, a fault or readFile.
func Prepare(e Experiment, readFile func(path string) ([]byte, error)) (*Setup, error) {
	return prepareWith(e, readFile, (*Setup).build)
}

// prepareWith makes a setup with build, which may call a user's code.
func prepareWith(e Experiment, readFile func(string) ([]byte, error), build func(*Setup) error) (*Setup, error) {
	s, err := newSetup(e, readFile)
	if err != nil {
		return nil, &InputError{err}
	}
	err = contain.Call("preparing the experiment", func() error {
		if err := build(s); err != nil {
			return &InputError{err}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

func newSetup(e Experiment, readFile func(string) ([]byte, error)) (*Setup, error) {
	if readFile == nil {
		readFile = inputfile.Read
	}
	e.Rounds, e.Clock = cmp.Or(e.Rounds, defaultRounds), strings.ToLower(cmp.Or(e.Clock, "virtual"))
	e.Tol, e.Seed = cmp.Or(e.Tol, new(defaultTol)), cmp.Or(e.Seed, new(uint64(defaultSeed)))
	switch clocks := []string{"virtual", "real"}; {
	case !slices.Contains(clocks, e.Clock):
		return nil, flagError("clock", e.Clock, spec.Unknown("clock", e.Clock, clocks))
	case e.Rounds < 0 || e.Agents < 0:
		return nil, errors.New("--rounds and --agents must be at least 1")
	case e.Defaults < 0 || e.Defaults > Format:
		return nil, fmt.Errorf("--defaults %d: the formats are 1 to %d", e.Defaults, Format)
	case e.Rounds > maxRounds:
		return nil, phrase.LimitError("--rounds", "the number of rounds", maxRounds)
	case !(*e.Tol >= 0):
		return nil, fmt.Errorf("--tol %g: an error cannot be negative; 0 runs every round", *e.Tol)
	}
	return &Setup{Experiment: e, readFile: readFile, wantedAgents: defaultAgents, files: map[string][]byte{}}, nil
}

// build reads every choice before it builds anything, so that a typing
// mistake is reported at once however large the experiment.
func (s *Setup) build() error {
	e := &s.Experiment
	method, err := chooseAlgorithm(e.withOldDefaults("algorithm", cmp.Or(e.Algorithm, defaultAlgorithm)))
	if err != nil {
		return err
	}
	s.Algorithm = method.entry
	timing, err := chooseScheduler(e.withOldDefaults("scheduler", cmp.Or(e.Scheduler, string(s.Algorithm.Schedulers[0]))))
	if err != nil {
		return err
	}
	task, err := chooseProblem(cmp.Or(e.Problem, s.Algorithm.Problem))
	if err != nil {
		return err
	}
	if task.entry.Class != s.Algorithm.Class {
		return fmt.Errorf("%s solves %s problems, and %s is a %s one; try --problem %s, or see admmsim list algorithms",
			method.name, s.Algorithm.Class, task.name, task.entry.Class, s.Algorithm.Problem)
	}
	for _, stage := range []func() error{
		func() error { return checkPairing(s.Algorithm, timing.entry.name) },
		s.parseFaults,
		func() error { return s.buildProblem(task.model) },
		s.checkDirection,
		func() error { return s.planMethod(method.model, timing.entry.name, timing.model) },
		func() error { return s.settleTimes(timing.model) },
	} {
		if err := stage(); err != nil {
			return err
		}
	}
	e.Algorithm = method.String()
	e.Scheduler = timing.String()
	e.Problem = task.String()
	s.warnIfCompressionEscapesDamage()
	return nil
}

// checkDirection refuses one-way links to a method that cannot use them.
func (s *Setup) checkDirection() error {
	if !s.Experiment.Directed || s.Algorithm.Directed {
		return nil
	}
	var able []string
	for _, entry := range algorithms.Catalogue() {
		if entry.Directed {
			able = append(able, entry.Name)
		}
	}
	reason := "needs every link to carry messages both ways"
	if s.Algorithm.Hub {
		reason = "talks both ways with a hub, and not over the graph's links"
	}
	return fmt.Errorf("--directed: %s %s; these run on one-way links: %s", s.Algorithm.Name, reason, strings.Join(able, ", "))
}

func (s *Setup) note(line string) {
	if !slices.Contains(s.Notes, line) {
		s.Notes = append(s.Notes, line)
	}
}

// buildProblem builds the graph too, as a problem may have a say in its size.
func (s *Setup) buildProblem(model problem.Model) error {
	if s.Problem != nil { // a control run shares them
		return nil
	}
	e := &s.Experiment
	source := problem.Source{
		Agents: e.Agents, Rand: rand.New(rand.NewPCG(*e.Seed, dataStream)), ReadFile: s.readFile, Note: s.note,
		Data: problem.Data{
			File: e.Data, Target: e.Target, Columns: e.Columns, Exclude: e.Exclude,
			AgentColumn: e.AgentColumn, Raw: e.Raw, DropMissing: e.DropMissing, Deal: strings.ToLower(e.Deal), Header: e.Header,
		},
	}
	var fixed bool
	var err error
	if sizer, ok := model.(problem.Sizer); ok {
		if s.wantedAgents, fixed, err = sizer.Size(source); err != nil {
			return err
		}
	}
	if err := s.checkSizeEarly(model, fixed); err != nil {
		return err
	}
	if err := s.buildGraph(); err != nil {
		return err
	}
	onGrid := s.addLeaves(model, source)
	g := s.Graph
	if fixed && !onGrid && g.Len() != s.wantedAgents {
		return fmt.Errorf("the problem has %d blocks and the graph %d nodes; leave out --agents, or give a graph of that size", s.wantedAgents, g.Len())
	}
	if !s.Algorithm.Hub {
		if err := requireConnected(g); err != nil {
			return err
		}
	}
	s.Problem, err = model.Build(onGraph(source, g))
	return err
}

func (s *Setup) planMethod(method algorithms.Method, name algorithms.Scheduler, timing scheduler) (err error) {
	s.Schedule = timing.schedule()
	if slices.Contains(s.Algorithm.Lockstep, name) {
		if s.Schedule.Deadline > 0 {
			s.note(fmt.Sprintf("the deadline is not used: for %s, %s means async:S=n,tau=1", s.Algorithm.Name, name))
		}
		name, s.Schedule = algorithms.Async, actor.Schedule{Async: true, S: int(everyone), Tau: 1, GiveUp: s.Schedule.GiveUp}
	}
	if name == algorithms.Color {
		if s.Schedule.Colors, err = s.colors(timing.(*colorScheduler).File); err != nil {
			return err
		}
	}
	s.warnIfNotConvex()
	s.method = method
	s.plan, err = method.Plan(algorithms.Setting{
		Graph: s.Graph, Problem: s.Problem, Scheduler: name, Colors: s.Schedule.Colors,
		Late: s.late(), Seed: *s.Experiment.Seed, Warn: s.note,
	})
	if err != nil {
		return flagError("algorithm", s.Algorithm.Name, err)
	}
	s.Network = s.Graph
	if s.Algorithm.Hub {
		s.Network = withHub(s.Graph, s.plan.Edges)
		if name == algorithms.Color && s.plan.Colors == nil {
			s.Schedule.Colors = append(make([]int, s.Graph.Len()), 1)
		}
	}
	if name == algorithms.Color && s.plan.Colors != nil {
		s.Schedule.Colors = s.plan.Colors
	}
	if p, ok := s.Problem.(*problem.Consensus); ok && 2*s.Network.EdgeCount()*p.Dim > maxLinkValues {
		return phrase.LimitError("", "the number of links times the number of unknowns", maxLinkValues)
	}
	return nil
}

// warnIfNotConvex notes that a nonconvex problem has been given to a method that is not meant for it.
func (s *Setup) warnIfNotConvex() {
	if p, ok := s.Problem.(interface{ Convex() bool }); ok && !p.Convex() && !s.Algorithm.Nonconvex {
		s.note(fmt.Sprintf("this problem is not convex, and the theory of %s does not cover it; it runs, but nothing promises that it converges", s.Algorithm.Name))
	}
}

// warnIfCompressionEscapesDamage notes the faults that change a message's real numbers, if
// the messages are compressed. Those hold only integers, which no fault changes.
func (s *Setup) warnIfCompressionEscapesDamage() {
	algorithm, _ := spec.Parse(s.Experiment.Algorithm) // build wrote it
	if compression, _ := algorithm.Get("compress"); compression != "adaptive" || origin.IsUsers(origin.Algorithm, algorithm.Name) {
		return
	}
	for _, f := range s.faults {
		checksum, _ := spec.Encode(f.Name, f.Model).Get("checksum")
		if f.Name == "noise" || f.Name == "quantize" || f.Name == "corrupt" && checksum != "true" {
			s.note(fmt.Sprintf("--fault %s has no effect: it changes real numbers, and with compress=adaptive a message holds only integers", f.Name))
		}
	}
}

// late reports whether a message can be used in a later round than its own.
func (s *Setup) late() bool { return s.Schedule.Deadline > 0 || s.Schedule.Tau > 1 || s.Schedule.Free }

func (s *Setup) colors(file string) ([]int, error) {
	switch {
	case s.Algorithm.Hub && file != "":
		return nil, fmt.Errorf("--scheduler color: %s sets its own order; leave out file=", s.Algorithm.Name)
	case s.Algorithm.Hub:
		return nil, nil
	case file == "":
		return s.Graph.Colors(), nil
	}
	raw, err := s.readFile(file)
	if err != nil {
		return nil, fmt.Errorf("--scheduler color: %w", err)
	}
	return s.Graph.ReadColors(file, raw)
}

// externalMethod is a plug-in's. Its agents live outside the program, where each
// run needs a place of its own.
type externalMethod interface {
	NewRun() (newAgent func(int) actor.Agent, release func())
}

// Config returns what the engine needs for one run, but for its observers.
// Faults keep state, so each run needs a Config of its own.
func (s *Setup) Config() (actor.Config, error) {
	var stack *faults.Stack
	err := contain.Call("binding the faults", func() (err error) {
		stack, err = s.bindFaults(func(string) {})
		return err
	})
	newAgent, release := s.plan.NewAgent, func() {}
	if m, ok := s.method.(externalMethod); ok {
		newAgent, release = m.NewRun()
	}
	return actor.Config{
		Graph: s.Network, Hub: s.Algorithm.Hub, NewAgent: newAgent, Release: release, Schedule: s.Schedule,
		Faults: stack, Rounds: s.Experiment.Rounds, RealClock: s.Experiment.Clock == "real",
	}, err
}
