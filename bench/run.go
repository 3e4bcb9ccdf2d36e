package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/stopping"
	"github.com/admmsim/admmsim/internal/thin"
	"github.com/admmsim/admmsim/internal/verdict"
)

const maxTracePoints = 2048

// Engine runs agents. [actor.Run] is the one that runs them in this process.
type Engine func(context.Context, actor.Config) (*actor.Outcome, error)

// Run prepares an experiment and runs it. If ctx is cancelled, the result so
// far comes back with the status Interrupted, and no error.
func Run(ctx context.Context, e Experiment, observers ...Observer) (*Result, error) {
	s, err := Prepare(e, nil)
	if err != nil {
		return nil, err
	}
	return s.Run(ctx, observers...)
}

// Run runs the experiment in this process. It refuses one that is too large for the
// memory, and waits while other runs take too much of that.
func (s *Setup) Run(ctx context.Context, observers ...Observer) (*Result, error) {
	return s.RunOn(ctx, nil, observers...)
}

// RunOn runs the experiment on an engine, which may change the Config on its
// way to [actor.Run], or spread the agents over machines. With nil it is [Setup.Run].
func (s *Setup) RunOn(ctx context.Context, engine Engine, observers ...Observer) (*Result, error) {
	if engine == nil {
		release, err := s.reserveMemory(ctx)
		if err != nil {
			return nil, err
		}
		defer release()
		engine = actor.Run
	}
	cfg, err := s.Config()
	if err != nil {
		return nil, err
	}
	r := &run{Setup: s, observers: observers, trace: thin.Evenly[Point](maxTracePoints), against: AgainstOptimum}
	if err := contain.Call("starting the run", func() error { return r.start(ctx, &cfg) }); err != nil {
		return nil, err
	}
	var outcome *actor.Outcome
	err = contain.Call("the engine", func() (err error) {
		outcome, err = engine(ctx, cfg)
		return err
	})
	if _, refused := errors.AsType[*stopping.QuietError](err); refused {
		return nil, &InputError{Err: err}
	}
	if err != nil || r.err != nil {
		return nil, errors.Join(err, r.err)
	}
	var result *Result
	err = contain.Call("measuring the result", func() error {
		v := r.judge.Conclude(outcome)
		if r.cutShort {
			v = verdict.Verdict{Status: Interrupted, Cause: "The run was interrupted while further runs were checking how it ended, so there is no verdict."}
		}
		if v.Status == Converged && r.held != nil {
			outcome = r.rewind()
		}
		r.release()
		result = r.result(outcome, v)
		r.addMeasures(result)
		return r.err
	})
	if err != nil {
		return nil, err
	}
	for _, o := range observers {
		if o.End != nil {
			err = errors.Join(err, contain.Call("an observer's End", func() error { return o.End(result) }))
		}
	}
	return result, err
}

// run measures one run as it goes.
type run struct {
	*Setup
	observers []Observer
	progress  Progress
	trace     *thin.Trace[Point]
	mean      runningMean
	measured  []named.Number // scratch
	untaken   []named.Number // the measures of the estimates, as NaN
	packer    named.Packer
	judge     *verdict.Judge
	held      *holdBack // while the judge waits to see whether the run has converged
	cutShort  bool      // a run that the judge asked for was interrupted
	gone      int
	against   string
	err       error

	noOwnOptimum bool // none was found for the agents that are measured
}

// start makes the gauge, joins the run to cfg, and tells the observers.
func (r *run) start(ctx context.Context, cfg *actor.Config) error {
	r.judge = r.newJudge(lab{r.Setup, ctx, &r.cutShort}, cfg.Faults)
	if err := r.leaveOut(nil); err != nil {
		return &InputError{Err: err}
	}
	r.untaken = untakenMeasures(r.progress.Gauge)
	cfg.Observe = r.observe
	for _, o := range r.observers {
		if o.Events != nil {
			cfg.Events = r.showEvents
		}
		if o.Spans != nil {
			cfg.Spans = r.showSpan
		}
		cfg.Expose = cfg.Expose || o.Exposed
		if o.Start != nil {
			if err := contain.Call("an observer's Start", func() error { return o.Start(r.Setup) }); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *run) observe(sample *actor.Sample) (stop bool) {
	if sample.Round == 0 && r.err == nil {
		r.err = r.checkEstimates(sample.Estimates[:r.Graph.Len()])
		if r.err != nil {
			return true
		}
	}
	if sample.GoneCount != r.gone {
		r.gone = sample.GoneCount
		r.err = errors.Join(r.err, r.leaveOut(sample.Gone[:r.Graph.Len()]))
	}
	p, counts := &r.progress, &sample.Counts
	p.Counts, p.Estimates = counts, sample.Estimates[:r.Graph.Len()]
	if r.Experiment.Ergodic {
		p.Estimates = r.mean.add(sample.Round, p.Estimates)
	}
	p.Exposed, p.Halted, p.Lying = sample.Exposed, sample.Halted, r.lyingAt(sample.Time)
	m := p.Gauge.Measure(p.Estimates)
	p.Point = Point{
		Round: sample.Round, SimSeconds: sample.Time.Seconds(), AgentsUp: sample.Up,
		Error: m.Error, Disagreement: m.Disagreement, Violation: m.Violation,
		Sent: counts.Sent, Delivered: counts.Delivered, Dropped: counts.TotalDropped(), SentBytes: counts.Bytes,
		Measures: r.measures(sample),
	}
	p.unmeasured, p.MeasuredAgainst = r, r.against
	p.Relaxed = r.Traits.Relaxes && sample.FallbackRound > 0

	stop = r.judge.Observe(sample, m)
	if r.judge.WithinSince() == 0 {
		r.release()
	}
	r.showRound(p)
	switch {
	case stop || r.err != nil:
		return true
	case r.held == nil && r.judge.WithinSince() == sample.Round && sample.Round > 0:
		r.beginHolding(sample)
	case r.held != nil && r.held.bytes > maxHeldBytes:
		if r.judge.LookAhead() {
			return true
		}
		r.release()
	}
	return false
}

// checkEstimates refuses those of a user's method that are too short to be measured.
func (r *run) checkEstimates(estimates [][]float64) error {
	p, consensus := r.Problem.(*problem.Consensus)
	for agent, estimate := range estimates {
		if consensus && len(estimate) < p.Dim {
			return fmt.Errorf("agent %s has an estimate of length %d, and the problem has %s",
				r.Graph.Name(agent), len(estimate), phrase.Count(p.Dim, "unknown"))
		}
	}
	return nil
}

// leaveOut makes the gauge, which measures neither liars nor the agents that are gone. Honest agents,
// and survivors that give the others up, have a problem of their own, and are measured against its optimum.
// If it has none, as when no row of some class is left, they are measured against that of all.
func (r *run) leaveOut(gone []bool) error {
	dishonest, against := r.dishonest(), AgainstOptimum
	leftOut := union(dishonest, gone)
	switch {
	case r.progress.Gauge != nil && (!slices.Contains(gone, true) || !slices.Contains(leftOut, false)):
		return nil // only a hub is gone, or nobody would be left
	case r.Algorithm.Class != problem.ClassConsensus:
	case dishonest != nil:
		against = AgainstHonest
	case gone != nil && r.Schedule.GiveUp > 0:
		against = AgainstSurvivors
	}
	gauge, err := r.Problem.Gauge(leftOut, against != AgainstOptimum)
	if r.noOwnOptimum = err != nil && against != AgainstOptimum; r.noOwnOptimum {
		against = AgainstOptimum
		gauge, err = r.Problem.Gauge(leftOut, false)
	}
	if err == nil {
		r.progress.Gauge, r.against = gauge, against
	}
	return err
}

func (r *run) result(o *actor.Outcome, v verdict.Verdict) *Result {
	p := &r.progress
	result := &Result{
		Format: migrate.Format, Rounds: p.Round, SimSeconds: p.SimSeconds, WallSeconds: o.Wall.Seconds(),
		Agents: r.Graph.Len(), Edges: r.Network.EdgeCount(),
		Error: p.Error, Disagreement: p.Disagreement, Violation: p.Violation,
		Objective: p.Gauge.Objective(p.Estimates), MeasuredAgainst: r.against,
		Variables: r.Problem.Variables(), Solution: p.Gauge.Solution(p.Estimates), Optimum: p.Gauge.Optimum(),
		Estimates: make(map[string][]float64, len(p.Estimates)),
		Messages:  newMessages(&o.Counts), Experiment: r.storedExperiment(),
		Trace: r.trace.Points(), Counts: o.Counts, Traffic: o.Traffic,
		Steps: newSteps(o.Steps), Age: &Age{Median: o.Ages.Median(), Max: o.Ages.Max},
	}
	if r.Traits.Relaxes {
		result.RelaxedFromRound = o.FallbackRound
	}
	if o.Radio != nil {
		result.Radio = new(newRadio(o.Radio))
	}
	if r.Algorithm.Class == problem.ClassLinked {
		result.MeasuredAgainst = AgainstCost
	} else if result.Optimum == nil {
		result.MeasuredAgainst = AgainstStationarity
	}
	for agent, estimate := range p.Estimates {
		result.Estimates[r.Graph.Name(agent)] = p.Gauge.InUnits(agent, estimate)
		result.AgentErrors = append(result.AgentErrors, p.AgentError(agent))
	}
	result.Gone, result.Liars = r.names(o.Gone), r.names(r.liars(func(faults.Profile) bool { return true }))
	result.Halted, result.Late = r.names(o.Halted), v.Late
	result.WorstError = worstError(result.AgentErrors, union(r.dishonest(), o.Gone))
	e := &r.Experiment
	result.MadeBy = origin.Making(r.inputs, e.Algorithm, e.Problem, e.Loss, e.Delay, e.Compute, e.Fault)
	result.Derived, result.OtherBuilds = r.derived, o.OtherBuilds
	result.Status, result.Band, result.Waiting, result.Trend = v.Status, v.Band, v.Waiting, v.Trend
	if since := r.judge.WithinSince(); v.Status == Converged && since < p.Round {
		result.SettledFromRound = since
	}
	result.ResendWaitShare = verdict.ResendShare(o)
	if v.Status == Converged {
		v.Advice = r.judge.Hasten(o)
	}
	result.Cause, result.Advice, result.advice = v.Cause, r.judge.Words(v.Advice), v.Advice
	if r.noOwnOptimum && v.Cause != "" {
		result.Cause += " The remaining agents have no optimum of their own that could be found, so they are measured against that of all."
	}
	return result
}

// storedExperiment has absolute paths, so that it means the same from any folder.
func (s *Setup) storedExperiment() Experiment {
	e := s.Experiment
	e.changeTables(absolute)
	e.setTexts(s.Choices.Write(absolute))
	return e
}

// worstError leaves out the agents that the error does, unless those are all.
func worstError(errors []float64, leftOut []bool) float64 {
	someLeft := len(leftOut) >= len(errors) && slices.Contains(leftOut[:len(errors)], false)
	worst := 0.0
	for agent, err := range errors {
		if !someLeft || !leftOut[agent] {
			worst = math.Max(worst, err)
		}
	}
	return worst
}
