package actor

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/remote"
)

// A run that a resend could still help is called stalled only after many timeouts
// without a step: twenty for each try that a message needs, within these bounds.
const (
	stallTimeouts = 1000
	mostTimeouts  = 1_000_000
)

// errEnded unwinds the conductor once the run has an End.
var errEnded = errors.New("the run has ended")

// clock is the hosts as the conductor drives them. While a call lasts, their
// reports go to the conductor; it returns errEnded as soon as the run has ended.
type clock interface {
	// start makes the agents, reports their first estimates, and starts time.
	start(ctx context.Context) error
	now() time.Duration
	// call has one colour step, and says when the last message left and when
	// the last will have arrived.
	call(ctx context.Context, color, round int) (sent, arrived time.Duration, err error)
	advance(ctx context.Context, until time.Duration) error
	poll(ctx context.Context) ([]remote.Answer, error)
	// stop ends every goroutine, and completes the counts. If an observer cuts it
	// short, it is called again.
	stop()
}

// conductor paces a run and keeps its Outcome up to date.
type conductor struct {
	Outcome
	cfg          *Config
	events       func([]channel.Event) // the observer, until there is a mishap
	begun        time.Time
	outlook      faults.Outlook
	outages      outages
	outageCounts []outageCount
	stepsTaken   int64 // by all agents
	unfinished   int   // agents that are not gone, have not halted and have steps left
	firstRunning int   // the agents before this one have halted, or are gone
	observed     int64 // stepsTaken at the last sample
	// An agent that forgets has its first estimate again, until a step that
	// began after that.
	first    []firstState
	forgotAt []time.Duration
	// refresh brings Counts up to date, where reports do not.
	refresh func()
}

type firstState struct {
	estimate []float64
	exposed  map[string]float64
}

func newConductor(cfg *Config) *conductor {
	n := cfg.Graph.Len()
	c := &conductor{
		Outcome: Outcome{Sample: Sample{Estimates: make([][]float64, n), Gone: make([]bool, n), Halted: make([]bool, n), Up: n}, Steps: make([]int, n)},
		cfg:     cfg, events: cfg.Events, outlook: cfg.Faults.Outlook(), unfinished: n, refresh: func() {},
		outageCounts: make([]outageCount, n),
		first:        make([]firstState, n), forgotAt: make([]time.Duration, n),
	}
	if cfg.Expose {
		c.Exposed = make([]map[string]float64, n)
	}
	return c
}

// conduct runs to an end. A mishap in an observer, or in a fault that is called
// from here, comes back as an error.
func (c *conductor) conduct(ctx context.Context, clk clock) (*Outcome, error) {
	err := contain.Call("the run", func() error { return c.run(ctx, clk) })
	if err != nil {
		c.End, c.events = Interrupted, nil // so that late reports are ignored
	}
	if stopErr := contain.Call("the run", func() error { clk.stop(); return nil }); stopErr != nil {
		c.events, err = nil, stopErr
		clk.stop()
	}
	if err != nil {
		return nil, err
	}
	return new(c.Outcome), nil
}

func (c *conductor) run(ctx context.Context, clk clock) error {
	c.outages = newOutages(c.cfg.Faults, c.cfg.everyAgent())
	err := clk.start(ctx)
	if err != nil {
		return err
	}
	c.begun = time.Now()
	c.observe()
	if c.cfg.Schedule.Async {
		err = c.watchGates(ctx, clk)
	} else {
		err = c.callRounds(ctx, clk)
	}
	switch {
	case err == nil || errors.Is(err, errEnded):
	case errors.Is(err, ctx.Err()):
		c.End = Interrupted
	default:
		return err
	}
	if c.observed != c.stepsTaken || c.End == Halted {
		c.observe()
	}
	c.Wall = time.Since(c.begun)
	return nil
}

// callRounds is the sync and color schedulers.
func (c *conductor) callRounds(ctx context.Context, clk clock) error {
	colors := len(c.cfg.byColor(nil))
	for round := 1; c.End == 0; round++ {
		roundsBefore, stepsBefore := c.Round, c.stepsTaken
		for color := range colors {
			sent, arrived, err := clk.call(ctx, color, round)
			if err != nil {
				return err
			}
			if deadline := c.cfg.Schedule.Deadline; deadline > 0 {
				arrived = min(arrived, sent+deadline)
			}
			if err := clk.advance(ctx, max(sent, arrived)); err != nil {
				return err
			}
		}
		c.reach(clk.now())
		if c.Round > roundsBefore {
			c.observe()
		}
		switch {
		case c.End != 0:
		case c.Round >= c.cfg.Rounds:
			c.End = OutOfRounds
		case c.GoneCount == len(c.Gone):
			c.End = Stalled
		case c.stepsTaken == stepsBefore && !c.someoneIsUp(): // all are down, so wait for one to come back
			if err := clk.advance(ctx, c.outages.next()); err != nil {
				return err
			}
		}
	}
	return nil
}

// watchGates lets async agents run, and looks into it when none has stepped for
// a whole timeout.
func (c *conductor) watchGates(ctx context.Context, clk clock) error {
	timeout := c.cfg.Schedule.Timeout
	idle := 0 // timeouts in a row with no step, no fresh message under way and no timed fault to come
	patience := int(min(max(20*c.outlook.MeanTries, stallTimeouts), mostTimeouts)) + int(c.outlook.Patience/timeout)
	for c.End == 0 {
		before := c.stepsTaken
		if err := clk.advance(ctx, clk.now()+timeout); err != nil {
			return err
		}
		if c.stepsTaken != before {
			idle = 0
			continue
		}
		now := clk.now()
		c.applyOutages(now)
		if c.End == Halted { // the last agent that ran is gone
			c.reach(now)
			break
		}
		states, err := clk.poll(ctx)
		if err != nil {
			return err
		}
		if c.stepsTaken != before { // on the real clock a step may end during the poll
			idle = 0
			continue
		}
		progress := c.progressOf(states, now)
		idle++
		if progress == active || now < c.outlook.Settled {
			idle = 0
		}
		gaveUp := idle > patience
		switch {
		case c.Round >= c.cfg.Rounds && (progress == stuck || gaveUp):
			c.End = OutOfRounds
		case progress == stuck && idle > 0 || gaveUp:
			c.End, c.Waits = Stalled, c.waits(states)
			c.reach(now)
			c.observe()
		}
	}
	return nil
}

// record takes note of a step, unless the run ends before it.
func (c *conductor) record(r *remote.Step) bool {
	cfg, agent, step := c.cfg, r.Agent, r.Step
	if step == 0 {
		c.Estimates[agent] = slices.Clone(r.Estimate)
		c.first[agent] = firstState{r.Estimate, r.Exposed}
		c.show(agent, r.Estimate, r.Exposed)
		return true
	}
	endsRound := cfg.Schedule.Async && c.Round > 0 && step > c.Round // no agent has got so far before
	if endsRound && c.End == 0 {
		c.observe()
	}
	if cfg.Schedule.Free && c.Round >= cfg.Rounds && r.Ended > c.Time && c.End == 0 {
		c.End = OutOfRounds // or the slower agents would go on alone
	}
	if c.End != 0 {
		return false
	}
	c.reach(r.Ended)
	if r.Began >= c.forgotAt[agent] {
		c.show(agent, r.Estimate, r.Exposed)
	}
	if cfg.Spans != nil {
		c.passStep(r)
	}
	c.Steps[agent], c.Round = step, max(c.Round, step)
	c.stepsTaken++
	if r.Fallback && c.FallbackRound == 0 {
		c.FallbackRound = c.Round
	}
	if step == cfg.Rounds && !c.Gone[agent] {
		c.unfinished--
		if c.unfinished == 0 && cfg.Schedule.Async {
			c.End = OutOfRounds
		}
	}
	if r.Halted {
		c.recordHalt(r)
	}
	return true
}

// show puts an agent's state in the next sample.
func (c *conductor) show(agent int, estimate []float64, exposed map[string]float64) {
	copy(c.Estimates[agent], estimate)
	if c.Exposed != nil {
		c.Exposed[agent] = exposed
	}
}

// reach moves the time of the next sample on.
func (c *conductor) reach(now time.Duration) {
	c.Time = max(c.Time, now)
	c.applyOutages(now)
}

func (c *conductor) applyOutages(now time.Duration) {
	for c.outages.next() <= now && c.outages.next() != agenda.Never {
		e := c.outages.pop()
		c.applyOutage(e)
		if e.over && e.Forget && !c.Gone[e.agent] && !c.Halted[e.agent] {
			c.forgotAt[e.agent] = e.End
			c.show(e.agent, c.first[e.agent].estimate, c.first[e.agent].exposed)
		}
		if !e.over && c.cfg.Spans != nil {
			c.cfg.Spans(Span{Agent: e.agent, Kind: Down, From: e.Start, To: e.End})
		}
	}
}

func (c *conductor) applyOutage(e outageEvent) {
	state := &c.outageCounts[e.agent]
	wasUp := state.down == 0
	state.apply(e)
	if wasUp {
		c.Up--
	} else if state.down == 0 {
		c.Up++
	}
	if e.End == faults.Forever && !c.Gone[e.agent] {
		c.Gone[e.agent] = true
		c.GoneCount++
		if c.Steps[e.agent] < c.cfg.Rounds && !c.Halted[e.agent] {
			c.unfinished--
		}
		c.endIfAllHalted()
	}
}

func (c *conductor) observe() {
	c.refresh()
	c.observed = c.stepsTaken
	c.Settled = c.Time >= c.outlook.Settled && c.Round >= c.outlook.LastRound
	if c.cfg.Observe != nil && c.cfg.Observe(&c.Sample) && c.End != Interrupted && c.End != Halted {
		c.End = Stopped
	}
}

func (c *conductor) pass(events []channel.Event) {
	if len(events) > 0 && c.events != nil {
		c.events(events)
	}
}
