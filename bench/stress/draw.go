package stress

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/trait"
)

// recoveryRounds is what a method that must recover gets. Most need some hundreds.
const recoveryRounds = 50_000

// lastingShare of the runs have faults that never end.
const lastingShare = 0.3

// On the real clock a busy machine is itself a fault that never ends: it makes
// agents with a give-up of some ticks drop live neighbours for as long as they run.
// So half of them get this one, and only those must recover.
const longGiveUp = 500 * time.Millisecond

// Each part of a case draws from a stream of its own, so that naming the method
// repeats the case in which it was drawn.
const (
	methodStream = iota + 1
	settingStream
	faultStream
	variantStream
	lastingStream
	stopStream
	badDataStream
	mediumStream
	learningStream
)

// scenario is one run of a campaign, and what may be expected of it.
type scenario struct {
	bench.Experiment
	onlyProblem string // takes the place of any that is drawn
	method      candidate
	form        spec.Choice   // the method, with the parameters drawn and given
	faultFree   *bench.Setup  // the same on the virtual clock, without faults
	faultsEnd   time.Duration // when the last fault has begun and, if it ends, ended
	upsets      trait.Upset
	lossy       bool // messages may be lost
	corrupted   bool // a flipped bit or a lie may make any number of a message, which nothing survives
	lasting     bool // some faults of the links never end
	collides    bool // the medium is csma
	losesAgent  bool // an agent crashes for good
	cannotAgree bool // and the rest cannot be expected to agree without it
	recovers    bool // it must reach the optimum
	stable      bool // it must not diverge, though its faults last
	liars       []string
	cancelAt    int // the round in which it is interrupted, if above 0
}

// sampler draws the parts of a scenario. Times are in ticks, a tick being about a step.
type sampler struct {
	*rand.Rand
	tick time.Duration
	real bool // the clock
}

func (d sampler) chance(p float64) bool { return d.Float64() < p }

func (d sampler) between(low, high int) int { return low + d.IntN(high-low+1) }

func (d sampler) percent(low, high int) string { return fmt.Sprint(d.between(low, high), "%") }

// ticks comes in halves, so that events often fall on the same instant.
func (d sampler) ticks(low, high int) time.Duration {
	return time.Duration(max(d.between(2*low, 2*high), 1)) * d.tick / 2
}

func oneOf[T any](d sampler, choices ...T) T { return choices[d.IntN(len(choices))] }

func (o *Options) draw(seed uint64) (*scenario, error) {
	samplerFor := func(stream uint64) sampler {
		if o.Clock == "real" {
			return sampler{rand.New(rand.NewPCG(seed, stream)), 200 * time.Microsecond, true}
		}
		return sampler{rand.New(rand.NewPCG(seed, stream)), time.Millisecond, false}
	}
	s := &scenario{method: o.drawMethod(samplerFor(methodStream)), lasting: samplerFor(lastingStream).chance(lastingShare)}
	s.Seed, s.onlyProblem = &seed, o.Problem
	if err := s.drawSetting(samplerFor(settingStream), o.scheduler); err != nil {
		return nil, err
	}
	if err := s.drawVariant(samplerFor(variantStream)); err != nil {
		return nil, err
	}
	s.drawLearning(samplerFor(learningStream))
	d := samplerFor(faultStream)
	s.Clock = o.Clock
	s.drawFaults(d)
	if err := s.drawMedium(samplerFor(mediumStream)); err != nil {
		return nil, err
	}
	s.drawBadData(samplerFor(badDataStream))
	s.drawStop(samplerFor(stopStream))
	exact := s.mustBeExact(o.Strict)
	if d.chance(0.03) {
		s.cancelAt, exact = d.between(1, 30), false
	}
	s.recovers, s.stable = exact && !s.lasting, exact && s.lasting
	switch {
	case s.recovers:
		s.Rounds = recoveryRounds
	case s.stable && d.real:
		s.Rounds = lastingRoundsIfReal
	case s.stable:
		s.Rounds = lastingRounds
	default:
		s.Rounds = d.between(31, 200)
	}
	return s, nil
}

// mustBeExact reports whether the method claims to come through these faults.
func (s *scenario) mustBeExact(strict bool) bool {
	claimed := s.upsets&s.method.Fragile == 0 && !s.warned() || strict
	giveUp := s.faultFree.Schedule.GiveUp
	givesUpTooSoon := s.Clock == "real" && giveUp > 0 && giveUp < longGiveUp
	return s.method.Exact && s.Batch == 0 && claimed && !s.corrupted && !s.cannotAgree && !givesUpTooSoon
}

// warned reports whether the method has said that this setting may defeat it. Such a warning names the method.
func (s *scenario) warned() bool {
	return slices.ContainsFunc(s.faultFree.Notes, func(note string) bool { return strings.Contains(note, s.faultFree.Algorithm.Name) })
}

// drawMethod favours the methods that run under several schedulers, which
// exercise more of the engine.
func (o *Options) drawMethod(d sampler) candidate {
	var weighted []candidate
	for _, method := range o.methods {
		weighted = append(weighted, slices.Repeat([]candidate{method}, len(method.Schedulers)*len(method.Schedulers))...)
	}
	return oneOf(d, weighted...)
}

var (
	graphs = []string{"ring", "path", "star", "complete", "grid", "geometric:radius=0.6", "erdos-renyi:p=0.6", "barabasi-albert"}

	consensusProblems = []string{
		"least-squares:dim=2", "least-squares:dim=3", "average", "average:dim=2", "ridge:dim=2,rows=3",
		"lasso:dim=3", "box:dim=2", "logistic:dim=2", "huber:dim=2",
	}

	linkedProblems = []string{"min-cost-flow", "min-cost-flow:curvature=0", "dc-opf:buses=9", "dc-opf:buses=24"}

	compress       = spec.Param{Key: "compress", Value: "adaptive"}
	localSteps     = spec.Param{Key: "local-steps", Value: "3"}
	halfTheWorkers = spec.Param{Key: "participation", Value: "0.5"}
	scalarMetric   = spec.Param{Key: "metric", Value: "scalar"}

	// variants are the parameters that change what a method sends or computes, and leave it as exact as it is.
	variants = map[string][][]spec.Param{
		"auto-admm":     {{compress}, {scalarMetric}, {scalarMetric, compress}},
		"relaxed-admm":  {{compress}},
		"async-admm":    {nil, {localSteps}},
		"flexible-admm": {nil, {localSteps}},
		"fedavg":        {{halfTheWorkers}, {{Key: "prox", Value: "0.5"}}},
		"scaffold":      {{halfTheWorkers}, {localSteps}},
		"linked-admm":   {nil, {{Key: "adapt", Value: "false"}}},
	}
)

// drawSetting draws all but the faults. If the method's given parameters refuse the
// scheduler drawn, it runs under its own.
func (s *scenario) drawSetting(d sampler, scheduler spec.Choice) error {
	method := s.method
	s.form = spec.Choice{Name: method.Name}
	s.Scheduler = withGiven(s.drawScheduler(d), scheduler.Params...).String()
	s.Graph, s.Agents = oneOf(d, graphs...), d.between(2, 8)
	switch {
	case method.Class == problem.ClassLinked:
		s.Problem = oneOf(d, linkedProblems...)
	case method.Class != problem.ClassConsensus:
	case s.lasting:
		s.Problem = oneOf(d, illConditioned...)
	default:
		s.Problem = oneOf(d, consensusProblems...)
	}
	if choices := variants[method.Name]; choices != nil && !origin.IsUsers(origin.Algorithm, method.Name) && d.chance(0.6) {
		s.form.Params = oneOf(d, choices...)
	}
	s.form = withGiven(s.form, method.given.Params...)
	s.Algorithm = s.form.String()
	if method.Directed && d.chance(0.3) {
		s.Graph, s.Directed = "ring", true
	}
	drawn := s.Experiment
	if s.prepare() == nil {
		return nil
	}
	s.Experiment = drawn
	s.Scheduler = spec.Choice{Name: string(method.Schedulers[0]), Params: scheduler.Params}.String()
	return s.prepare()
}

// prepare makes the setup without faults. A method that refuses the problem, the
// size or the graph drawn gets its own instead.
func (s *scenario) prepare() (err error) {
	for _, fallBack := range []func(){func() {}, func() { s.Problem = "" }, func() { s.Agents = 0 }, func() { s.Graph = "" }} {
		fallBack()
		s.Problem = cmp.Or(s.onlyProblem, s.Problem)
		s.faultFree, err = bench.Prepare(s.Experiment, nil)
		if err == nil {
			break
		}
	}
	return err
}

// drawScheduler leaves timeout and give-up alone where faults last: beside a long delay a
// short one would be a fault of its own. Deadlines and the method's own scheduler are then more common.
func (s *scenario) drawScheduler(d sampler) spec.Choice {
	name := oneOf(d, s.method.Schedulers...)
	if slices.Contains(s.method.Schedulers, algorithms.Async) && d.chance(0.25) {
		name = algorithms.Async
	}
	if s.lasting && d.chance(0.5) {
		name = s.method.Schedulers[0]
	}
	drawn := spec.Choice{Name: string(name)}
	switch {
	case name == algorithms.Async:
		drawn = drawn.With("S", oneOf(d, "1", "2", "half", "half", "n")).With("tau", oneOf(d, "1", "1", "2", "3", "8"))
		if !s.lasting && d.chance(0.3) {
			drawn = drawn.With("timeout", d.ticks(1, 10).String())
		}
	case name != algorithms.Free && (d.chance(0.25) || s.lasting && d.chance(0.3)):
		drawn = drawn.With("deadline", d.ticks(1, 4).String())
	}
	if !s.lasting && d.chance(0.25) {
		giveUp := d.ticks(40, 80)
		if d.real && d.chance(0.5) {
			giveUp = longGiveUp
		}
		drawn = drawn.With("give-up", giveUp.String())
	}
	return drawn
}
