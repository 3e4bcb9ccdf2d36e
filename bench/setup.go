package bench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/radio"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/trait"
)

// Setup is an experiment that has been checked and built. It is read-only, and
// can be run any number of times.
type Setup struct {
	// Experiment has every default filled in. Its choices are written from Choices, to be shown.
	Experiment Experiment
	Choices    choice.Set
	Algorithm  algorithms.Entry
	Traits     trait.Method     // of the method, with its parameters
	Faults     []faults.Profile // one for each of Choices.Faults

	Graph *topology.Graph // its nodes are the agents that hold data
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

	plan      algorithms.Plan
	medium    *radio.Plan // nil if there is none
	batches   bool        // the method's gradients are estimates
	isControl bool        // of another run, and perhaps with another method
	derived   []string    // the keys whose values were
	readFile  func(path string) ([]byte, error)
	shared    *Shared           // while it is built; may be nil
	inputs    []origin.Input    // what building it has read
	files     map[string][]byte // of the faults, which each run binds anew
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
	if readFile == nil {
		readFile = inputfile.Read
	}
	s := &Setup{Experiment: e.WithDefaults(), files: map[string][]byte{}}
	s.readFile = s.recording(readFile)
	defer func() { s.readFile = readFile }() // a setup is read-only once it is built
	err := contain.Call("preparing the experiment", func() error {
		err := s.Experiment.checkNumbers()
		if err == nil {
			err = build(s)
		}
		if err != nil {
			return &InputError{Err: err, Notes: s.Notes}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// recording makes a reader that notes the contents of each input.
func (s *Setup) recording(readFile func(string) ([]byte, error)) func(string) ([]byte, error) {
	return func(path string) ([]byte, error) {
		raw, err := readFile(path)
		if err != nil {
			return nil, err
		}
		if input := (origin.Input{Path: absolute(path), Digest: s.shared.digest(raw)}); !slices.Contains(s.inputs, input) {
			s.inputs = append(s.inputs, input)
		}
		return raw, nil
	}
}

// checkNumbers checks the settings that are no choices, once they have their defaults.
func (e Experiment) checkNumbers() error {
	switch clocks := []string{"virtual", "real"}; {
	case !slices.Contains(clocks, e.Clock):
		return choice.FlagError("clock", e.Clock, spec.Unknown("clock", e.Clock, clocks))
	case e.Rounds < 0 || e.Agents < 0 || e.Batch < 0:
		return errors.New("--rounds, --agents and --batch must be at least 1")
	case e.Rounds > maxRounds:
		return phrase.LimitError("--rounds", "the number of rounds", maxRounds)
	case !(*e.Tol >= 0):
		return fmt.Errorf("--tol %g: an error cannot be negative; 0 runs every round", *e.Tol)
	}
	return nil
}

// build reads every choice before it builds anything, so that a typing
// mistake is reported at once however large the experiment.
func (s *Setup) build() (err error) {
	given := s.Experiment
	if s.Choices, err = choice.Read(given.texts()); err != nil {
		return err
	}
	if err := s.buildProblem(); err != nil {
		return err
	}
	if err := s.checkTest(); err != nil {
		return err
	}
	if err := s.planRun(); err != nil {
		return err
	}
	s.Experiment.setTexts(s.Choices.Write(func(path string) string { return path }))
	s.derived = s.derivedKeys(given)
	return nil
}

// planRun makes the method's plan, and the schedule, for the graph and the problem.
func (s *Setup) planRun() error {
	s.Algorithm = s.Choices.Algorithm.Entry
	if err := s.checkDirection(); err != nil {
		return err
	}
	if err := s.planMedium(); err != nil {
		return err
	}
	if err := s.planMethod(); err != nil {
		return err
	}
	if err := s.planStop(); err != nil {
		return err
	}
	return s.studyFaults()
}

func (s *Setup) note(line string) {
	if !slices.Contains(s.Notes, line) {
		s.Notes = append(s.Notes, line)
	}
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
		stack, err = s.bindFaults(nil)
		return err
	})
	newAgent, release := s.plan.NewAgent, func() {}
	if m, ok := s.Choices.Algorithm.Model.(externalMethod); ok {
		newAgent, release = m.NewRun()
	}
	return actor.Config{
		Graph: s.Network, Hub: s.Algorithm.Hub, NewAgent: newAgent, Release: release, Schedule: s.Schedule,
		Faults: stack, Medium: s.medium, Rounds: s.Experiment.Rounds, RealClock: s.Experiment.Clock == "real",
		Stop: s.stopRule(),
	}, err
}
