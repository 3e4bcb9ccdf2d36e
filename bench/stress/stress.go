// Package stress tests the simulator itself. From each seed it draws a graph, a
// method, a scheduler and some faults, which may end or last, and checks the run
// against the simulator's promises.
//
// The checks stand apart from the engine: they see only what the agents were
// shown, the fate of each packet and the result.
package stress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"al.essio.dev/pkg/shellescape"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/parallel"
	"github.com/admmsim/admmsim/internal/spec"
)

// Options describes a campaign.
type Options struct {
	Runs  int
	Seed  uint64 // of the first run; each further run takes the next
	Clock string // virtual, the default, or real
	// Algorithms names the methods to draw from; by default the whole catalogue.
	// Each may have parameters, and is held to its entry's claims all the same.
	Algorithms []string
	// Scheduler, if set, is the only one drawn. Its parameters replace those drawn.
	Scheduler string
	// Problem, if set, is the only one drawn, with the methods that take it.
	Problem string
	// Strict requires every exact method to recover, even from the upsets that its entry excepts.
	Strict bool

	Workers int           // runs at once; by default one for each core, and four on the real clock
	Timeout time.Duration // of wall time, after which a run counts as hung; by default two minutes
	// Progress, if set, is called after each run, one call at a time.
	Progress func(done int, found []Violation)

	engine    bench.Engine // the one under test; by default [actor.Run]
	methods   []candidate
	scheduler spec.Choice
}

// Violation is a promise that one run broke.
type Violation struct {
	Seed   uint64 `json:"seed"`
	Check  string `json:"check"` // the promise, such as "replay"
	Detail string `json:"detail"`
	// Command repeats the run with its checks, and Experiment is the run alone.
	Command    string           `json:"command"`
	Experiment bench.Experiment `json:"experiment"`
}

// Summary is what a campaign found.
type Summary struct {
	Format     int                  `json:"format"`
	Runs       int                  `json:"runs"` // fewer than asked for, if it was interrupted
	Packets    int64                `json:"packets"`
	Statuses   map[bench.Status]int `json:"statuses"`
	Passed     map[string]int       `json:"passed"`     // runs; not every check applies to each
	Violations []Violation          `json:"violations"` // by seed
}

// Run runs a campaign. Violations are findings, not errors. If ctx is cancelled,
// the summary so far comes back with its error.
func Run(ctx context.Context, o Options) (*Summary, error) {
	if err := o.complete(); err != nil {
		return nil, &bench.InputError{Err: err}
	}
	summary := &Summary{Format: migrate.Format, Statuses: map[bench.Status]int{}, Passed: map[string]int{}, Violations: []Violation{}}
	var mutex sync.Mutex
	err := parallel.Each(ctx, o.Workers, o.Runs, func(i int) error {
		seed := o.Seed + uint64(i)
		s, err := o.draw(seed)
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		if t := o.try(ctx, s); ctx.Err() == nil {
			mutex.Lock()
			defer mutex.Unlock()
			o.addTo(summary, s, t)
		}
		return nil
	})
	slices.SortStableFunc(summary.Violations, func(a, b Violation) int { return cmp.Compare(a.Seed, b.Seed) })
	return summary, err
}

func (o *Options) complete() error {
	o.Clock = strings.ToLower(cmp.Or(o.Clock, "virtual"))
	switch clocks := []string{"virtual", "real"}; {
	case !slices.Contains(clocks, o.Clock):
		return fmt.Errorf("--clock: %w", spec.Unknown("clock", o.Clock, clocks))
	case o.Runs < 1:
		return fmt.Errorf("--runs %d: a campaign needs at least one run", o.Runs)
	case o.Workers < 0 || o.Timeout < 0:
		return errors.New("--workers and --timeout cannot be negative")
	case o.Clock == "real":
		o.Workers = cmp.Or(o.Workers, 4*runtime.GOMAXPROCS(0)) // they mostly sleep
	}
	o.Timeout = cmp.Or(o.Timeout, 2*time.Minute)
	if o.engine == nil {
		o.engine = actor.Run
	}
	if err := o.chooseMethods(); err != nil || o.Problem == "" {
		return err
	}
	return o.keepMethodsForProblem()
}

// keepMethodsForProblem leaves out the methods that refuse the problem, unless they were named or are all.
func (o *Options) keepMethodsForProblem() error {
	var able []candidate
	var refusal error
	for _, method := range o.methods {
		_, err := bench.Prepare(bench.Experiment{Algorithm: method.given.String(), Problem: o.Problem, Agents: 4}, nil)
		refusal = cmp.Or(refusal, err)
		if err == nil {
			able = append(able, method)
		}
	}
	if able == nil || len(o.Algorithms) > 0 {
		return refusal
	}
	o.methods = able
	return nil
}

func (o *Options) addTo(summary *Summary, s *scenario, t trial) {
	summary.Runs++
	summary.Packets += int64(t.packets)
	if t.status != "" {
		summary.Statuses[t.status]++
	}
	for _, check := range t.passed {
		summary.Passed[check]++
	}
	before := len(summary.Violations)
	for _, f := range t.findings {
		summary.Violations = append(summary.Violations, Violation{
			Seed: *s.Seed, Check: f.check, Detail: f.err.Error(), Command: o.command(s), Experiment: s.Experiment,
		})
	}
	if o.Progress != nil {
		o.Progress(summary.Runs, summary.Violations[before:])
	}
}

// command names the method, so that it repeats the run whatever the catalogue holds.
func (o *Options) command(s *scenario) string {
	args := []string{"admmsim", "stress", "--seed", fmt.Sprint(*s.Seed), "--runs", "1", "--algorithm", s.method.given.String()}
	args = append(args, origin.PluginFlags(s.method.Name, o.Problem)...)
	if o.Problem != "" {
		args = append(args, "--problem", o.Problem)
	}
	if o.Scheduler != "" {
		args = append(args, "--scheduler", o.Scheduler)
	}
	if o.Clock == "real" {
		args = append(args, "--clock", "real")
	}
	if o.Strict {
		args = append(args, "--strict")
	}
	return shellescape.QuoteCommand(args)
}
