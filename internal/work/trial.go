package work

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/parallel"
)

// cutoffFactor is how many times the best value's slowest run another value's run
// may take, before it is cut off.
const cutoffFactor = 2

var errCannotWin = errors.New("this value cannot win")

// Trial is one value of each tuned key, tried over the seeds.
type Trial struct {
	Value     float64 `json:"value"`               // of the first key; a time is in seconds
	Algorithm string  `json:"algorithm"`           // as --algorithm takes it
	Scheduler string  `json:"scheduler,omitempty"` // likewise, if it is tuned
	// Abandoned is true if it fell so far behind the best value that it was not
	// run to the end. It then has no measurements.
	Abandoned bool `json:"abandoned"`

	Converged  int       `json:"converged"`         // seeds
	Relaxed    int       `json:"relaxed,omitempty"` // seeds that went on as relaxed ADMM
	Rounds     Quartiles `json:"rounds"`            // see [UntilConverged]
	SimSeconds Quartiles `json:"sim_seconds"`
	Error      Quartiles `json:"error"`
}

// Apply returns an experiment with the trial's values.
func (t Trial) Apply(e bench.Experiment) bench.Experiment {
	e.Algorithm, e.Scheduler = t.Algorithm, cmp.Or(t.Scheduler, e.Scheduler)
	return e
}

// Choices is the method, and after a space the scheduler if that is tuned.
func (t Trial) Choices() string { return strings.TrimSpace(t.Algorithm + " " + t.Scheduler) }

// attempt is a trial with what the search needs to rank it.
type attempt struct {
	Trial
	values                 []float64 // of the keys
	median, slowest, total float64   // of the cost, in rounds or time; the last two of the runs that converged
	firstError             float64   // of the first seed
}

func (t attempt) beats(rival attempt) bool {
	if t.Converged == 0 && rival.Converged == 0 {
		return t.Error.Median < rival.Error.Median
	}
	return cmp.Or(
		cmp.Compare(rival.Converged, t.Converged),
		cmp.Compare(t.median, rival.median),
		cmp.Compare(t.total, rival.total),
	) < 0
}

// limits cut off the runs of one trial, by their cost.
type limits struct {
	each     float64      // no run may pass this
	median   float64      // nor may more than half of them pass this, as the trial's median would then
	passedBy atomic.Int64 // the runs that have passed the median
}

// limitsAgainst sets none unless the rival has converged for every seed.
func (s *search) limitsAgainst(rival *attempt) *limits {
	l := &limits{each: math.Inf(1), median: math.Inf(1)}
	if rival == nil || rival.Converged < s.Seeds || rival.slowest == 0 {
		return l
	}
	l.each = cutoffFactor * rival.slowest
	if s.onlyBest {
		l.median = rival.median
	}
	return l
}

// measure runs a trial's seeds, and gives up once it cannot beat the rival, if
// there is one. Whether it gives up does not depend on the order of the runs.
func (s *search) measure(ctx context.Context, trial Trial, rival *attempt) (attempt, error) {
	t := attempt{Trial: trial}
	mayFail := s.Seeds
	if rival != nil {
		mayFail = s.Seeds - rival.Converged
	}
	limits := s.limitsAgainst(rival)
	rows := make([]Row, s.Seeds)
	var failed atomic.Int64
	run := func(k int) (err error) {
		if rows[k], err = s.runSeed(ctx, trial, k, limits); err != nil {
			return err
		}
		if !rows[k].Reached() && failed.Add(1) > int64(mayFail) {
			return errCannotWin
		}
		return nil
	}
	// While nothing converges there is no cap, so one seed is tried before the rest.
	var err error
	triedFirst := 0
	if rival != nil && rival.Converged == 0 {
		triedFirst = 1
		err = run(0)
		if err == nil && !rows[0].Reached() {
			err = errCannotWin
		}
	}
	if err == nil {
		err = parallel.Each(ctx, s.Workers, s.Seeds-triedFirst, func(k int) error { return run(triedFirst + k) })
	}
	t.firstError = math.Inf(1)
	if rows[0].Status != "" {
		t.firstError = rows[0].Error
	}
	// A method may refuse a value that is out of its range.
	_, refused := errors.AsType[*bench.InputError](err)
	if errors.Is(err, errCannotWin) || refused && rival != nil {
		t.Abandoned, rows = true, nil
	} else if err != nil {
		return t, err
	}
	t.Rounds, t.SimSeconds, _ = UntilConverged(rows)
	t.Error = FinalErrors(rows)
	t.Relaxed = CountRelaxed(rows)
	t.median = s.Cost(t.Trial).Median
	for _, row := range rows {
		if row.Reached() {
			t.Converged++
			cost := s.costOf(row.Rounds, row.SimSeconds)
			t.slowest, t.total = max(t.slowest, cost), t.total+cost
		}
	}
	return t, nil
}

func (s *search) costOf(rounds int, seconds float64) float64 {
	if s.ByTime {
		return seconds
	}
	return float64(rounds)
}

// runSeed makes one run. It is cut off from outside, as a lower --rounds would
// change how an asynchronous run ends.
func (s *search) runSeed(ctx context.Context, trial Trial, k int, l *limits) (Row, error) {
	e := trial.Apply(WithSeed(s.experiment, k))
	passed := false
	row, err := Job{Experiment: e, Shared: s.shared}.Run(ctx, s.ReadFile, bench.Observer{Round: func(p *bench.Progress) error {
		cost := s.costOf(p.Round, p.SimSeconds)
		if cost > l.median && !passed {
			passed = true
			l.passedBy.Add(1)
		}
		if cost > l.each || l.passedBy.Load() > int64(s.Seeds/2) {
			return errCannotWin
		}
		return nil
	}})
	if err != nil {
		return row, fmt.Errorf("seed %d: %w", *e.Seed, err)
	}
	return row, nil
}
