package stress

import (
	"bytes"
	"context"
	"fmt"
	"runtime/pprof"
	"strings"
	"sync/atomic"
	"time"

	"github.com/admmsim/admmsim/bench"
)

// trial is what came of one scenario.
type trial struct {
	status   bench.Status // empty if the run gave no result
	packets  int
	passed   []string
	findings []finding
}

type finding struct {
	check string
	err   error
}

func (t *trial) note(check string, err error) {
	if err != nil {
		t.findings = append(t.findings, finding{check, err})
	} else {
		t.passed = append(t.passed, check)
	}
}

// trials numbers the trials of this process, to label their goroutines.
var trials atomic.Int64

// try runs a scenario under a watchdog. Its goroutines inherit a profiler label,
// which tells them from those of the trials that run beside it.
func (o *Options) try(ctx context.Context, s *scenario) trial {
	label := fmt.Sprint("trial-", trials.Add(1), ".")
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan trial, 1)
	go pprof.Do(ctx, pprof.Labels("stress", label), func(ctx context.Context) { done <- s.examine(ctx, o.engine) })

	var t trial
	select {
	case t = <-done:
		t.note("hang", nil)
	case <-time.After(o.Timeout):
		t.note("hang", fmt.Errorf("the run has not ended after %v", o.Timeout))
		cancel()
	}
	t.note("leak", awaitExit(label, min(o.Timeout, 10*time.Second)))
	return t
}

// examine runs a scenario, and makes every check that applies to it. docs/stress.md lists them.
func (s *scenario) examine(ctx context.Context, engine bench.Engine) (t trial) {
	defer func() {
		if cause := recover(); cause != nil {
			t.note("error", fmt.Errorf("panic: %v", cause))
		}
	}()
	r, err := s.recordRun(ctx, s.Experiment, engine)
	t.note("error", err)
	if err != nil || ctx.Err() != nil { // checking a cancelled run would look like a leak
		return t
	}
	t.status, t.packets = r.result.Status, len(r.events)
	t.note("books", r.checkCounts())
	t.note("links", r.checkLinks())
	if !r.haltsByOwnRule() {
		t.note("gates", r.checkScheduler())
	}
	t.note("status", r.checkStatus())
	if s.Stop == localStop || r.haltsByOwnRule() {
		t.note("halting", r.checkHalting())
	}
	if s.liars != nil {
		t.note("liars", r.checkLiars())
	}
	if s.Medium != "" {
		t.note("radio", r.checkRadio())
	}
	if r.boundsAge() && !r.haltsByOwnRule() {
		t.note("age", r.checkAge())
	}
	if s.stable {
		t.note("stability", r.checkStability())
	}
	if s.recovers {
		t.note("recovery", r.checkRecovery())
	}
	if r.costsOnlyTime() && !r.haltsByOwnRule() {
		t.note("iterates", r.checkIterates(ctx))
	}
	if s.Clock != "real" {
		t.note("replay", r.checkReplay(ctx, engine))
	}
	if s.Clock != "real" && r.result.Status == bench.Converged {
		t.note("settling", r.checkSettling(ctx, engine))
	}
	return t
}

// awaitExit gives the goroutines with a label time to return, and names one
// that does not.
func awaitExit(label string, patience time.Duration) error {
	var profile bytes.Buffer
	for pause := 100 * time.Microsecond; ; pause *= 2 {
		profile.Reset()
		if err := pprof.Lookup("goroutine").WriteTo(&profile, 1); err != nil {
			return err
		}
		_, stack, found := strings.Cut(profile.String(), label)
		if !found {
			return nil
		}
		if pause > patience/2 {
			stack, _, _ = strings.Cut(stack, "\n\n")
			frame := strings.Fields(stack[strings.LastIndexByte(stack, '\n')+1:])
			return fmt.Errorf("a goroutine outlived the run: %s", strings.Join(frame[min(2, len(frame)):], " "))
		}
		time.Sleep(pause)
	}
}
