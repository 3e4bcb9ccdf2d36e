package work

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"al.essio.dev/pkg/shellescape"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/spec"
)

const (
	stride      = 4.0 // between the values of the coarse search
	blindSteps  = 5   // strides that it takes each way while nothing converges
	maxSteps    = 12  // and at most
	refinements = 4   // halvings of the stride's logarithm, down to 9%
	trialsAKey  = 16  // after which a search over several keys closes in no further
)

// Tuning is the outcome of a search for the best values of some parameters.
type Tuning struct {
	// Over has their keys, such as scheduler.tau. A stored search may have only Parameter, which is the name of the first.
	Over      []string `json:"over,omitempty"`
	Parameter string   `json:"parameter"`
	Seeds     int      `json:"seeds"`
	// ByTime is true if the values were ranked by simulated time and not by rounds,
	// as they are under async and free, and if the scheduler is tuned.
	ByTime bool `json:"by_time"`
	// Best converged for the most seeds, and then soonest at the
	// median. If none converged, it is the one that left the least error.
	Best Trial `json:"best"`
	// Given is the experiment as it came. Its Value is that of the first seed;
	// a default may differ from seed to seed.
	Given  Trial   `json:"given"`
	Trials []Trial `json:"trials"` // by value
}

// Flags returns the arguments that select the best values.
func (t *Tuning) Flags() []string {
	flags := []string{"--algorithm", t.Best.Algorithm}
	if t.Best.Scheduler != "" {
		flags = append(flags, "--scheduler", t.Best.Scheduler)
	}
	return flags
}

// Flag is [Tuning.Flags] as a shell takes them.
func (t *Tuning) Flag() string { return shellescape.QuoteCommand(t.Flags()) }

// Values returns the names of the tuned parameters, with what a trial gives them.
func (t *Tuning) Values(trial Trial) (values []spec.Param) {
	if t.Over == nil {
		return []spec.Param{{Key: t.Parameter, Value: fmt.Sprint(trial.Value)}}
	}
	for _, key := range t.Over {
		flag, name, _ := strings.Cut(key, ".")
		text := trial.Algorithm
		if flag == "scheduler" {
			text = trial.Scheduler
		}
		chosen, err := spec.Parse(text)
		value, _ := chosen.Get(name)
		if err != nil && text != "" {
			value = "unreadable" // the journal that kept the trial is damaged
		}
		values = append(values, spec.Param{Key: name, Value: cmp.Or(value, "default")})
	}
	return values
}

// BestValues words the best trial, as in "S=4 tau=8".
func (t *Tuning) BestValues() string {
	var pairs []string
	for _, p := range t.Values(t.Best) {
		pairs = append(pairs, p.Key+"="+p.Value)
	}
	return strings.Join(pairs, " ")
}

// Names words what was tuned, as in "S and tau".
func (t *Tuning) Names() string {
	var names []string
	for _, p := range t.Values(t.Best) {
		names = append(names, p.Key)
	}
	return strings.Join(names, " and ")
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

// Tune searches for the values of some keys with which an experiment converges soonest over
// so many seeds, counting up from its own; 0 means 5. With no keys it takes those of [KeysToTune].
// It strides out both ways from each default, and then closes in on the best values. A panic in a
// run, or in a function of the options, comes back as an error with its stack.
func Tune(ctx context.Context, e bench.Experiment, seeds int, o SearchOptions, over ...string) (*Tuning, error) {
	return tune(ctx, e, over, seeds, o, false, nil)
}

// tune is Tune. If the caller shows only the best value, the others are measured only until they cannot win.
func tune(ctx context.Context, e bench.Experiment, over []string, seeds int, o SearchOptions, onlyBest bool, shared *bench.Shared) (*Tuning, error) {
	o.ReadFile = inputfile.ReadOnce(o.ReadFile)
	s := &search{SearchOptions: o, experiment: e, shared: cmp.Or(shared, &bench.Shared{}), onlyBest: onlyBest, Tuning: Tuning{Over: over, Seeds: cmp.Or(seeds, DefaultSearchSeeds)}}
	if err := contain.Call("the search for the penalty", func() error { return s.run(ctx) }); err != nil {
		return nil, err
	}
	return &s.Tuning, nil
}

// search is a Tuning under way.
type search struct {
	Tuning
	SearchOptions
	experiment bench.Experiment
	shared     *bench.Shared
	onlyBest   bool // as for tune
	method     choice.Algorithm
	scheduler  choice.Scheduler
	knobs      []knob    // one for each of Over
	given      []float64 // their values in the experiment as it came, if the user chose any
	attempts   []attempt // Trials
	nearest    attempt   // the one whose first seed left the least error
	leader     attempt   // Best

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
	slices.SortFunc(s.attempts, func(a, b attempt) int { return slices.Compare(a.values, b.values) })
	for _, a := range s.attempts {
		s.Trials = append(s.Trials, a.Trial)
	}
	return nil
}

// prepare checks the experiment, and returns the defaults of what is to be tuned.
func (s *search) prepare() (start []float64, err error) {
	if err := CheckSearchSeeds(s.Seeds); err != nil {
		return nil, err
	}
	setup, err := s.shared.Prepare(s.experiment, s.ReadFile)
	if err == nil {
		err = s.findKnobs(setup)
	}
	if err != nil {
		return nil, err
	}
	s.Tell(setup.Notes)
	s.method, s.scheduler = setup.Choices.Algorithm, setup.Choices.Scheduler
	start = s.valuesIn(setup)
	s.Given = s.trialOf(start[0], s.method.Given, s.scheduler.Given)
	s.ByTime = s.experiment.Asynchronous() || s.tunesScheduler()
	penalty, follower := s.method.Entry.Penalty, setup.Traits.FollowsPenalty
	if s.method.IsGiven(follower) && !slices.Contains(s.Over, "algorithm."+follower) {
		s.follower, s.ratio = follower, s.method.Number(follower)/s.method.Number(penalty)
	}
	method, scheduler := s.method.Given, s.scheduler.Given
	for _, k := range s.knobs {
		if k.flag == "scheduler" {
			scheduler = scheduler.Without(k.Key)
		} else {
			method = method.Without(k.Key)
		}
	}
	if untuned := s.trialOf(start[0], method, scheduler); untuned != s.Given { // the user's values may be far off
		s.given = slices.Clone(start)
		if setup, err := s.shared.Prepare(untuned.Apply(s.experiment), s.ReadFile); err == nil { // a method may have no default
			start = s.valuesIn(setup)
		}
	}
	for i, k := range s.knobs {
		start[i] = k.turned(start[i], 1)
	}
	return start, nil
}

func (s *search) findKnobs(setup *bench.Setup) error {
	keys, lacking, err := KeysToTune(setup, s.Over)
	switch {
	case err != nil:
		return err
	case lacking != nil:
		return LacksKey(setup, lacking[0])
	case keys == nil:
		return &bench.InputError{Err: fmt.Errorf("%s has no penalty to tune; --over KEY searches any other parameter", setup.Algorithm.Name)}
	}
	for _, key := range keys {
		k, _ := findKnob(setup, key)
		s.knobs = append(s.knobs, k)
	}
	s.Over, s.Parameter = keys, s.knobs[0].Key
	return nil
}

func (s *search) valuesIn(setup *bench.Setup) (values []float64) {
	for _, key := range s.Over {
		k, _ := findKnob(setup, key)
		values = append(values, k.value())
	}
	return values
}

func (s *search) tunesScheduler() bool {
	return slices.ContainsFunc(s.knobs, func(k knob) bool { return k.flag == "scheduler" })
}

func (s *search) trialOf(first float64, method, scheduler spec.Choice) Trial {
	t := Trial{Value: first, Algorithm: method.String()}
	if s.tunesScheduler() {
		t.Scheduler = scheduler.String()
	}
	return t
}

// strideOut goes down and up by turns, along one key after another. A direction is given up
// two strides past the best value, since rounds against the penalty is not always one valley.
func (s *search) strideOut(ctx context.Context) error {
	for i := range s.knobs {
		start, bestStep := s.leader.values, 0
		for distance := 1; distance <= maxSteps; distance++ {
			for _, sign := range []int{-1, 1} {
				if s.Best.Converged == 0 && distance > blindSteps || s.Best.Converged > 0 && distance > sign*bestStep+2 {
					continue
				}
				better, err := s.try(ctx, s.turned(start, i, math.Pow(stride, float64(sign*distance))))
				if err != nil {
					return err
				}
				if better {
					bestStep = sign * distance
				}
			}
		}
	}
	return nil
}

// turned returns a copy of the values with the i-th changed by a factor.
func (s *search) turned(values []float64, i int, factor float64) []float64 {
	values = slices.Clone(values)
	values[i] = s.knobs[i].turned(values[i], factor)
	return values
}

// tryNearest runs in full, if nothing has converged, the values that came nearest.
func (s *search) tryNearest(ctx context.Context) error {
	if s.Best.Converged > 0 || !s.nearest.Abandoned {
		return nil
	}
	again := s.nearest.Trial
	again.Abandoned = false
	full, err := s.measure(ctx, again, nil)
	if err == nil {
		s.attempts = slices.DeleteFunc(s.attempts, func(a attempt) bool { return slices.Equal(a.values, s.nearest.values) })
		s.enter(full, s.nearest.values)
	}
	return err
}

// closeIn is a compass search. The best value of one key depends on the others, so with
// several keys it keeps a factor for as long as that gains.
func (s *search) closeIn(ctx context.Context) error {
	factor, several := stride, len(s.knobs) > 1
	for range refinements {
		factor = math.Sqrt(factor)
		for again := s.Best.Converged > 0; again; {
			again = false
			for i := range s.knobs {
				centre := s.leader.values
				for _, by := range []float64{1 / factor, factor} {
					if several && len(s.attempts) >= trialsAKey*len(s.knobs) {
						return nil
					}
					better, err := s.try(ctx, s.turned(centre, i, by))
					if err != nil {
						return err
					}
					if better && several {
						again = true
						break
					}
				}
			}
		}
	}
	return nil
}

// tryGiven measures the experiment as it came, in full. Values that the user
// chose are also a candidate, so that tuning never makes them worse.
func (s *search) tryGiven(ctx context.Context) error {
	given, err := s.measure(ctx, s.Given, nil)
	if err != nil {
		return err
	}
	s.Given = given.Trial
	if s.given != nil && !s.tried(s.given) {
		s.enter(given, s.given)
	}
	return nil
}

func (s *search) tried(values []float64) bool {
	return slices.ContainsFunc(s.attempts, func(a attempt) bool { return slices.Equal(a.values, values) })
}

// try measures one value of each key, and reports whether they are the best so far.
func (s *search) try(ctx context.Context, values []float64) (better bool, err error) {
	if s.tried(values) {
		return false, nil
	}
	method, scheduler := s.method.Given, s.scheduler.Given
	for i, k := range s.knobs {
		if k.flag == "scheduler" {
			scheduler = scheduler.With(k.Key, k.format(values[i]))
			continue
		}
		method = method.With(k.Key, k.format(values[i]))
		if s.ratio > 0 && k.Key == s.method.Entry.Penalty {
			method = method.With(s.follower, strconv.FormatFloat(values[i]*s.ratio, 'g', 6, 64))
		}
	}
	var rival *attempt
	if len(s.attempts) > 0 {
		rival = &s.leader
	}
	trial, err := s.measure(ctx, s.trialOf(values[0], method, scheduler), rival)
	return err == nil && s.enter(trial, values), err
}

func (s *search) enter(a attempt, values []float64) (better bool) {
	a.values = values
	if len(s.attempts) == 0 || a.firstError < s.nearest.firstError {
		s.nearest = a
	}
	better = len(s.attempts) == 0 || a.beats(s.leader)
	if better {
		s.leader, s.Best = a, a.Trial
	}
	s.attempts = append(s.attempts, a)
	if s.Progress != nil {
		s.Progress()
	}
	return better
}
