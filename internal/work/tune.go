package work

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"al.essio.dev/pkg/shellescape"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/inputfile"
)

const (
	stride      = 4.0 // between the values of the coarse search
	blindSteps  = 5   // strides that it takes each way while nothing converges
	maxSteps    = 12  // and at most
	refinements = 4   // halvings of the stride's logarithm, down to 9%
)

// Tuning is the outcome of a search for the penalty.
type Tuning struct {
	Parameter string `json:"parameter"`
	Seeds     int    `json:"seeds"`
	// ByTime is true if the values were ranked by simulated time and not by rounds,
	// as they are under async and free.
	ByTime bool `json:"by_time"`
	// Best converged for the most seeds, and then soonest at the
	// median. If none converged, it is the one that left the least error.
	Best Trial `json:"best"`
	// Given is the experiment as it came. Its Value is that of the first seed;
	// a default may differ from seed to seed.
	Given  Trial   `json:"given"`
	Trials []Trial `json:"trials"` // by value
}

// Flag returns the flag that runs the best value.
func (t *Tuning) Flag() string {
	return shellescape.QuoteCommand([]string{"--algorithm", t.Best.Algorithm})
}

// DefaultWins reports whether the untuned method beat the best value, as it can
// when each seed draws a graph or data that suit another.
func (t *Tuning) DefaultWins() bool {
	given := attempt{Trial: t.Given, median: t.Cost(t.Given).Median}
	return t.Given.Converged > 0 && given.beats(attempt{Trial: t.Best, median: t.Cost(t.Best).Median})
}

// Cost is what the search ranked a trial by: its simulated seconds, or its rounds.
func (t *Tuning) Cost(trial Trial) Quartiles {
	if t.ByTime {
		return trial.SimSeconds
	}
	return trial.Rounds
}

// Tune searches for the penalty with which an experiment converges soonest over
// so many seeds, counting up from its own; 0 means 5. It strides out both ways
// from the method's default, and then closes in on the best value. A panic in a
// run, or in a function of the options, comes back as an error with its stack.
func Tune(ctx context.Context, e bench.Experiment, seeds int, o SearchOptions) (*Tuning, error) {
	return tune(ctx, e, seeds, o, false, nil)
}

// tune is Tune. If the caller shows only the best value, the others are measured only until they cannot win.
func tune(ctx context.Context, e bench.Experiment, seeds int, o SearchOptions, onlyBest bool, shared *bench.Shared) (*Tuning, error) {
	o.ReadFile = inputfile.ReadOnce(o.ReadFile)
	s := &search{SearchOptions: o, experiment: e, shared: cmp.Or(shared, &bench.Shared{}), onlyBest: onlyBest, Tuning: Tuning{Seeds: cmp.Or(seeds, DefaultSearchSeeds)}}
	if err := contain.Call("the search for the penalty", func() error { return s.run(ctx) }); err != nil {
		return nil, err
	}
	return &s.Tuning, nil
}

// CheckTunable refuses an experiment for which no penalty can be found.
func CheckTunable(s *bench.Setup) error {
	switch {
	case s.Algorithm.Penalty == "":
		return &bench.InputError{Err: fmt.Errorf("%s has no penalty to tune; sweep --vary algorithm.KEY=... tries any other parameter", s.Algorithm.Name)}
	case *s.Experiment.Tol == 0:
		return &bench.InputError{Err: errors.New("--tol 0: no run can converge, so there is nothing to tune for; give a tolerance")}
	}
	return nil
}

// search is a Tuning under way.
type search struct {
	Tuning
	SearchOptions
	experiment bench.Experiment
	shared     *bench.Shared
	onlyBest   bool // as for tune
	method     choice.Algorithm
	nearest    attempt // the one whose first seed left the least error
	leader     attempt // Best

	// A parameter that follows the penalty, such as MB-ADM's β, keeps its ratio to it if the user gave it.
	follower string
	ratio    float64
}

func (s *search) run(ctx context.Context) error {
	start, err := s.prepare()
	if err != nil {
		return err
	}
	// The default comes first, as what it takes caps the runs of all the others.
	if _, err := s.try(ctx, start); err != nil {
		return err
	}
	for _, stage := range []func(context.Context) error{s.strideOut, s.tryNearest, s.closeIn, s.tryGiven} {
		if err := stage(ctx); err != nil {
			return err
		}
	}
	slices.SortFunc(s.Trials, func(a, b Trial) int { return cmp.Compare(a.Value, b.Value) })
	return nil
}

// prepare checks the experiment, and returns the method's default penalty.
func (s *search) prepare() (float64, error) {
	if err := CheckSearchSeeds(s.Seeds); err != nil {
		return 0, err
	}
	setup, err := s.shared.Prepare(s.experiment, s.ReadFile)
	if err == nil {
		err = CheckTunable(setup)
	}
	if err != nil {
		return 0, err
	}
	s.Tell(setup.Notes)
	s.ByTime = s.experiment.Asynchronous()
	s.method = setup.Choices.Algorithm
	s.Parameter = s.method.Entry.Penalty
	start := s.method.Number(s.Parameter)
	s.Given = Trial{Value: start, Algorithm: s.method.Given.String()}
	if follower := setup.Traits.FollowsPenalty; s.method.IsGiven(follower) {
		s.follower, s.ratio = follower, s.method.Number(follower)/start
	}
	if s.method.IsGiven(s.Parameter) { // and perhaps far off
		e := s.experiment
		e.Algorithm = s.method.Given.Without(s.Parameter).String()
		if setup, err := s.shared.Prepare(e, s.ReadFile); err == nil { // a method may have no default
			start = setup.Choices.Algorithm.Number(s.Parameter)
		}
	}
	if !(start > 0) {
		start = 1
	}
	return start, nil
}

// strideOut goes down and up by turns. A direction is given up two strides past
// the best value, since rounds against the penalty is not always one valley.
func (s *search) strideOut(ctx context.Context) error {
	start, bestStep := s.Best.Value, 0
	for distance := 1; distance <= maxSteps; distance++ {
		for _, sign := range []int{-1, 1} {
			if s.Best.Converged == 0 && distance > blindSteps || s.Best.Converged > 0 && distance > sign*bestStep+2 {
				continue
			}
			better, err := s.try(ctx, start*math.Pow(stride, float64(sign*distance)))
			if err != nil {
				return err
			}
			if better {
				bestStep = sign * distance
			}
		}
	}
	return nil
}

// tryNearest runs in full, if nothing has converged, the value that came nearest.
func (s *search) tryNearest(ctx context.Context) error {
	if s.Best.Converged > 0 || !s.nearest.Abandoned {
		return nil
	}
	full, err := s.measure(ctx, Trial{Value: s.nearest.Value, Algorithm: s.nearest.Algorithm}, nil)
	if err == nil {
		s.Trials = slices.DeleteFunc(s.Trials, func(t Trial) bool { return t.Value == full.Value })
		s.enter(full)
	}
	return err
}

func (s *search) closeIn(ctx context.Context) error {
	factor := stride
	for range refinements {
		if s.Best.Converged == 0 {
			break
		}
		factor = math.Sqrt(factor)
		centre := s.Best.Value
		for _, value := range []float64{centre / factor, centre * factor} {
			if _, err := s.try(ctx, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// tryGiven measures the experiment as it came, in full. A penalty that the user
// chose is also a candidate, so that tuning never makes it worse.
func (s *search) tryGiven(ctx context.Context) error {
	given, err := s.measure(ctx, s.Given, nil)
	if err != nil {
		return err
	}
	s.Given = given.Trial
	if s.method.IsGiven(s.Parameter) && !s.tried(s.Given.Value) {
		s.enter(given)
	}
	return nil
}

func (s *search) tried(value float64) bool {
	return slices.ContainsFunc(s.Trials, func(t Trial) bool { return t.Value == value })
}

// try measures a value, rounded so that it is easy to type, and reports whether
// it is the best so far.
func (s *search) try(ctx context.Context, value float64) (better bool, err error) {
	value = floating.Round(value, 3)
	if s.tried(value) {
		return false, nil
	}
	tried := s.method.Given.With(s.Parameter, strconv.FormatFloat(value, 'g', -1, 64))
	if s.ratio > 0 {
		tried = tried.With(s.follower, strconv.FormatFloat(value*s.ratio, 'g', 6, 64))
	}
	var rival *attempt
	if len(s.Trials) > 0 {
		rival = &s.leader
	}
	trial, err := s.measure(ctx, Trial{Value: value, Algorithm: tried.String()}, rival)
	return err == nil && s.enter(trial), err
}

func (s *search) enter(a attempt) (better bool) {
	if len(s.Trials) == 0 || a.firstError < s.nearest.firstError {
		s.nearest = a
	}
	better = len(s.Trials) == 0 || a.beats(s.leader)
	if better {
		s.leader, s.Best = a, a.Trial
	}
	s.Trials = append(s.Trials, a.Trial)
	if s.Progress != nil {
		s.Progress()
	}
	return better
}
