// Package falsify searches for a short repeating pattern of losses that breaks a method.
//
// Random loss seldom repeats itself, and so hides a fault that needs, say, every second
// round to fail. In the patterns tried here every link delivers at least once a period,
// so a method that is exact under loss has no excuse. Finding none is no proof.
package falsify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/parallel"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/verdict"
	"github.com/admmsim/admmsim/internal/work"
)

const (
	defaultTries  = 400
	defaultPeriod = 4
	longestPeriod = 12
	// batchSize patterns are tried between two decisions, whatever the number of workers.
	batchSize = 4
	// parents is how many of the patterns that came closest are varied further.
	parents = 4
)

// Options say how far a search goes, where it runs and who watches.
type Options struct {
	// File is the path that the command gives for the script. Nothing is written there.
	File      string
	Tries     int // patterns to try; 0 means 400
	MaxPeriod int // 0 means 4
	Workers   int // runs at a time; 0 means one a core. It does not change the outcome.

	Progress func(runs int) // hears of so many more runs
	Note     func(line string)
}

// Finding is the outcome of a search.
type Finding struct {
	Found bool `json:"found"`
	// Without is the status of the experiment without a pattern. Unless it ended within the
	// tolerance, a wrong answer or a freeze is not a pattern's doing, and only divergence is searched for.
	Without   bench.Status `json:"status_without_pattern"`
	WithinTol bool         `json:"within_tol_without_pattern"`
	Tried     int          `json:"tried"` // patterns, before shrinking
	MaxPeriod int          `json:"max_period"`
	// Unfinished counts the patterns under which the rounds ran out, with no verdict.
	Unfinished int `json:"unfinished"`

	// The rest is of the pattern, if one was found.

	Period int          `json:"period"`
	Status bench.Status `json:"status"` // diverged, biased, stopped above the tolerance, or unfinished with a frozen error
	Rounds int          `json:"rounds"` // that it takes to show
	Losses int          `json:"losses"` // in one period
	// Minimal is true if the outcome changes when any one loss is left out.
	Minimal bool   `json:"minimal"`
	Command string `json:"command"` // replays it, once Script is in Options.File
	Script  []byte `json:"-"`
}

// Search adds one pattern after another to an experiment's faults, until it diverges, freezes or ends
// biased, and shrinks that pattern. It tries regular ones first, then random ones, and
// variations of those under which the error fell most slowly. The seed decides them all.
func Search(ctx context.Context, e bench.Experiment, o Options) (*Finding, error) {
	o.Tries, o.MaxPeriod = cmp.Or(o.Tries, defaultTries), cmp.Or(o.MaxPeriod, defaultPeriod)
	o.File = cmp.Or(o.File, "losses.csv")
	s := &search{Options: o, experiment: e, readFile: inputfile.ReadOnce(nil), finding: Finding{MaxPeriod: o.MaxPeriod}}
	setup, err := bench.Prepare(e, s.readFile)
	if err != nil {
		return nil, err
	}
	if err := s.check(setup); err != nil {
		return nil, &bench.InputError{Err: err}
	}
	if o.Note != nil {
		for _, line := range setup.Notes {
			o.Note(line)
		}
	}
	s.network, s.links = setup.Network, linksOf(setup.Network)
	result, err := work.RunToEnd(ctx, setup)
	if err != nil {
		return nil, err
	}
	s.finding.Without, s.finding.WithinTol = result.Status, result.Reached()
	if result.Status == bench.Diverged || len(s.links) == 0 {
		return &s.finding, nil
	}
	broken, err := s.explore(ctx, *setup.Experiment.Seed)
	if err == nil && broken != nil {
		err = s.conclude(ctx, *broken)
	}
	if err != nil {
		return nil, err
	}
	return &s.finding, nil
}

// search is a Finding under way.
type search struct {
	Options
	experiment bench.Experiment
	readFile   func(path string) ([]byte, error)
	network    *topology.Graph
	links      []link
	finding    Finding
}

func (s *search) check(setup *bench.Setup) error {
	usesFile := false
	s.experiment.WithPaths(func(path string) string {
		usesFile = usesFile || path == s.File
		return path
	})
	switch {
	case s.Tries < 0:
		return fmt.Errorf("--tries %d: must be at least 1", s.Tries)
	case s.MaxPeriod < 2 || s.MaxPeriod > longestPeriod:
		return fmt.Errorf("--period %d: must be from 2 to %d", s.MaxPeriod, longestPeriod)
	case setup.Experiment.Clock == "real":
		return errors.New("--clock real: a pattern is found to be replayed, which takes the virtual clock")
	case *setup.Experiment.Tol == 0:
		return errors.New("--tol 0: no run can converge, so none can be told from one that is broken; give a tolerance")
	case usesFile:
		return fmt.Errorf("the pattern would be written over %s, which this experiment uses; choose another --out", s.File)
	}
	return nil
}

// trial is a run under one pattern.
type trial struct {
	pattern
	status  bench.Status
	frozen  bool
	reached bool
	rounds  int
	growth  float64 // of the error's logarithm in one round, late in the run
}

func (s *search) isBroken(t trial) bool {
	stopsShort := t.status == bench.Biased || t.frozen || t.status == bench.Stopped && !t.reached
	return t.status == bench.Diverged || stopsShort && s.finding.WithinTol
}

// explore returns the first pattern that breaks the method, or nil.
func (s *search) explore(ctx context.Context, seed uint64) (*trial, error) {
	regular := regularPatterns(s.links, s.MaxPeriod)
	draw := drawer{rand.New(rand.NewPCG(seed, 0)), s.links, s.MaxPeriod}
	var closest []trial
	for f := &s.finding; f.Tried < s.Tries; {
		batch := make([]pattern, min(batchSize, s.Tries-f.Tried))
		for k := range batch {
			switch {
			case f.Tried+k < len(regular):
				batch[k] = regular[f.Tried+k]
			case k%2 == 0 || len(closest) == 0:
				batch[k] = draw.fresh()
			default:
				batch[k] = draw.near(closest[draw.IntN(len(closest))].pattern)
			}
		}
		trials, err := s.tryAll(ctx, batch)
		if err != nil {
			return nil, err
		}
		for _, t := range trials {
			f.Tried++
			if s.isBroken(t) {
				return &t, nil
			}
			if t.status == bench.Unfinished {
				f.Unfinished++
			}
		}
		closest = append(closest, trials...)
		slices.SortStableFunc(closest, func(a, b trial) int { return cmp.Compare(b.growth, a.growth) })
		closest = closest[:min(len(closest), parents)]
	}
	return nil, nil
}

func (s *search) conclude(ctx context.Context, broken trial) (err error) {
	f := &s.finding
	if broken, f.Minimal, err = s.shrink(ctx, broken); err != nil {
		return err
	}
	f.Found = true
	f.Period, f.Losses = broken.period, len(broken.losses())
	f.Status, f.Rounds = broken.status, broken.rounds
	f.Command = s.under(broken.pattern).Command()
	f.Script = broken.script(s.network, s.links)
	return nil
}

// under returns the experiment with a pattern's script as one more loss model.
func (s *search) under(p pattern) bench.Experiment {
	script := spec.Choice{Name: "script"}.With("file", s.File).With("period", strconv.Itoa(p.period))
	e := s.experiment
	e.Loss = append(slices.Clone(e.Loss), script.String())
	return e
}

func (s *search) tryAll(ctx context.Context, patterns []pattern) ([]trial, error) {
	trials := make([]trial, len(patterns))
	err := parallel.Each(ctx, s.Workers, len(patterns), func(k int) (err error) {
		trials[k], err = s.try(ctx, patterns[k])
		return err
	})
	if err != nil {
		return nil, err
	}
	if s.Progress != nil {
		s.Progress(len(patterns))
	}
	return trials, nil
}

// try runs the very experiment that the command would.
func (s *search) try(ctx context.Context, p pattern) (trial, error) {
	setup, err := bench.Prepare(s.under(p), func(path string) ([]byte, error) {
		if path == s.File {
			return p.script(s.network, s.links), nil
		}
		return s.readFile(path)
	})
	if err != nil {
		return trial{}, err
	}
	result, err := work.RunToEnd(ctx, setup)
	if err != nil {
		return trial{}, err
	}
	half, last := result.Trace[len(result.Trace)/2], result.Trace[len(result.Trace)-1]
	growth := math.Log(last.Error/half.Error) / float64(max(last.Round-half.Round, 1))
	return trial{
		pattern: p, status: result.Status, frozen: result.Trend == verdict.Frozen, reached: result.Reached(), rounds: result.Rounds, growth: growth,
	}, nil
}
