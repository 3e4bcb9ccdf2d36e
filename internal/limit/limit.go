// Package limit finds the greatest value of one setting at which a method still converges.
package limit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/parallel"
	"github.com/admmsim/admmsim/internal/vary"
	"github.com/admmsim/admmsim/internal/work"
)

// scanValues is how many values inside a range are tried when both its ends fail.
const scanValues = 7

// Bisection is the outcome of a search for the greatest value of one setting at which
// every seed converges. Times are in seconds, and percentages are shares of 1.
type Bisection struct {
	Key   string `json:"key"`
	Seeds int    `json:"seeds"`
	// Limit is nil if no value that was tried converged.
	Limit *float64 `json:"limit"`
	// FailsAt is the least value above Limit that failed. It is nil if the upper end of
	// the range converged.
	FailsAt *float64 `json:"fails_at"`
	Probes  []Probe  `json:"tried"` // by value
}

// Probe is one value that was tried.
type Probe struct {
	Value float64 `json:"value"`
	Text  string  `json:"text"` // the value as its flag takes it
	// The rest is of the first seed that did not converge or, if all did, of the one
	// that took the most rounds.
	Status  bench.Status `json:"status"`
	Seed    uint64       `json:"seed"`
	Rounds  int          `json:"rounds"`
	Command string       `json:"command"`
}

// At returns the probe of a value that was tried.
func (l *Bisection) At(value float64) Probe {
	return l.Probes[slices.IndexFunc(l.Probes, func(p Probe) bool { return p.Value == value })]
}

// Find searches a range, written "KEY=LO..HI", for the greatest value at which
// so many seeds all converge within the experiment's rounds; 0 seeds means 5. It
// bisects, to half a per cent, and so takes it that the values that converge are one stretch.
func Find(ctx context.Context, e bench.Experiment, flag string, seeds int, o work.SearchOptions) (*Bisection, error) {
	key, ends, found := strings.Cut(flag, "=")
	if !found || strings.TrimSpace(key) == "" {
		return nil, &bench.InputError{Err: fmt.Errorf("--vary %s: expected KEY=LO..HI, such as loss=0..0.99", flag)}
	}
	values, err := parseInterval(ends)
	if err != nil {
		return nil, &bench.InputError{Err: fmt.Errorf("--vary %s: %w", flag, err)}
	}
	o.ReadFile = inputfile.ReadOnce(o.ReadFile)
	s := &search{
		Bisection: Bisection{Key: vary.Key(key), Seeds: cmp.Or(seeds, work.DefaultSearchSeeds)}, SearchOptions: o,
		experiment: e, values: values,
	}
	if err := contain.Call("the search for the limit", func() error { return s.run(ctx) }); err != nil {
		return nil, err
	}
	slices.SortFunc(s.Probes, func(a, b Probe) int { return cmp.Compare(a.Value, b.Value) })
	return &s.Bisection, nil
}

// search is a Bisection under way.
type search struct {
	Bisection
	work.SearchOptions
	experiment bench.Experiment
	shared     bench.Shared
	values     interval
}

func (s *search) run(ctx context.Context) error {
	if err := s.check(); err != nil {
		return err
	}
	// When the lower end fails too, as a tiny step does by being slow, the values between may not.
	v := s.values
	starts := []float64{v.high, v.low}
	for k := scanValues; k > 0; k-- {
		if x := v.between(v.low, v.high, float64(k)/(scanValues+1)); !slices.Contains(starts, x) {
			starts = append(starts, x)
		}
	}
	for _, x := range starts {
		converged, err := s.try(ctx, x)
		if err != nil {
			return err
		}
		if converged {
			return s.bisect(ctx, x)
		}
	}
	s.FailsAt = &v.low
	return nil
}

// bisect closes in on the limit from a value that converged, and the failure next above it.
func (s *search) bisect(ctx context.Context, good float64) error {
	s.Limit = &good
	if good == s.values.high {
		return nil
	}
	bad := s.values.high
	s.FailsAt = &bad
	for _, p := range s.Probes {
		if p.Value > good {
			bad = min(bad, p.Value)
		}
	}
	for {
		x, open := s.values.middle(good, bad)
		if !open {
			return nil
		}
		converged, err := s.try(ctx, x)
		switch {
		case err != nil:
			return err
		case converged:
			good = x
		default:
			bad = x
		}
	}
}

// check refuses a search that cannot work before any run, and finds out whether the
// setting takes only whole numbers.
func (s *search) check() error {
	if err := work.CheckSearchSeeds(s.Seeds); err != nil {
		return err
	}
	switch {
	case s.Key == "seed":
		return &bench.InputError{Err: errors.New("--vary seed: seeds have no order, and so no limit; --seeds says how many to try")}
	case s.experiment.Tolerance() == 0 && s.Key != "tol":
		return &bench.InputError{Err: errors.New("--tol 0: no run can converge, so there is no limit to find; give a tolerance")}
	}
	v := &s.values
	v.whole = !v.time && !v.percent && v.low == math.Trunc(v.low) && v.high == math.Trunc(v.high)
	if _, err := s.prepare(v.high); err != nil {
		return err
	}
	setup, err := s.prepare(v.low)
	if err != nil {
		return err
	}
	s.Tell(setup.Notes)
	if v.whole {
		_, err := s.prepare(v.low + 0.5)
		v.whole = err != nil
	}
	return nil
}

func (s *search) at(x float64) (bench.Experiment, error) {
	e := s.experiment
	err := e.Set(s.Key, s.values.format(x))
	return e, err
}

func (s *search) prepare(x float64) (*bench.Setup, error) {
	e, err := s.at(x)
	if err != nil {
		return nil, err
	}
	return s.shared.Prepare(e, s.ReadFile)
}

var errSeedFailed = errors.New("a seed did not converge")

// try runs the seeds at one value, until one of them fails.
func (s *search) try(ctx context.Context, x float64) (converged bool, err error) {
	e, err := s.at(x)
	if err != nil {
		return false, err
	}
	rows := make([]work.Row, s.Seeds)
	err = parallel.Each(ctx, s.Workers, s.Seeds, func(k int) (err error) {
		rows[k], err = work.Job{Experiment: work.WithSeed(e, k), Shared: &s.shared}.Run(ctx, s.ReadFile)
		if err == nil && !rows[k].Reached() {
			return errSeedFailed
		}
		return err
	})
	if err != nil && !errors.Is(err, errSeedFailed) {
		return false, fmt.Errorf("at %s=%s: %w", s.Key, s.values.format(x), err)
	}
	worst := slices.MaxFunc(rows, func(a, b work.Row) int { return cmp.Compare(a.Rounds, b.Rounds) })
	if failed := slices.IndexFunc(rows, func(r work.Row) bool { return !r.Reached() }); failed >= 0 {
		worst = rows[failed]
	}
	e.Seed = &worst.Seed
	probe := Probe{Value: x, Text: s.values.format(x), Status: worst.Status, Seed: worst.Seed, Rounds: worst.Rounds, Command: e.Command()}
	s.Probes = append(s.Probes, probe)
	if s.Progress != nil {
		s.Progress()
	}
	return worst.Reached(), nil
}
