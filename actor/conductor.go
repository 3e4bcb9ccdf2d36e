package actor

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
)

// A run whose resends could help is called stalled after twenty times as many
// timeouts as a message needs tries, within these bounds.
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
	census(ctx context.Context) ([]standing, error)
	// stop ends every goroutine, and closes the books.
	stop() error
}

// conductor paces a run and keeps its Outcome up to date.
type conductor struct {
	Outcome
	cfg        *Config
	outlook    faults.Outlook
	roster     roster
	conditions []condition
	steps      []int
	stepsTaken int64 // by all agents
	unfinished int   // agents that are not gone and have steps left
	observed   int64 // stepsTaken at the last sample
	// An agent that forgets has its first estimate again, until a step that
	// began after that.
	first    [][]float64
	forgotAt []time.Duration
	// refresh brings Counts up to date, where reports do not.
	refresh func()
}

func newConductor(cfg *Config) *conductor {
	n := cfg.Graph.Len()
	c := &conductor{
		cfg: cfg, outlook: cfg.Faults.Outlook(), roster: newRoster(cfg.Faults, cfg.everyAgent()),
		conditions: make([]condition, n), steps: make([]int, n), unfinished: n, refresh: func() {},
	}
	c.Estimates, c.Gone, c.Up = make([][]float64, n), make([]bool, n), n
	if cfg.Faults.OutageSources() > 0 {
		c.first, c.forgotAt = make([][]float64, n), make([]time.Duration, n)
	}
	return c
}

func (c *conductor) conduct(ctx context.Context, clk clock) (*Outcome, error) {
	if err := clk.start(ctx); err != nil {
		return nil, errors.Join(err, clk.stop())
	}
	begun := time.Now()
	var err error
	if c.observe(); c.End == 0 {
		if c.cfg.Schedule.Async {
			err = c.watchGates(ctx, clk)
		} else {
			err = c.callRounds(ctx, clk)
		}
	}
	switch {
	case errors.Is(err, errEnded):
		err = nil
	case err != nil && errors.Is(err, ctx.Err()):
		c.End, err = Interrupted, nil
	}
	if err == nil && c.observed != c.stepsTaken {
		c.observe()
	}
	c.Wall = time.Since(begun)
	if c.End == 0 {
		c.End = Interrupted // by err; late reports are to be ignored all the same
	}
	if err = errors.Join(err, clk.stop()); err != nil {
		return nil, err
	}
	outcome := c.Outcome
	return &outcome, nil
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
		case c.stepsTaken == stepsBefore && c.Up == 0:
			if err := clk.advance(ctx, c.roster.next()); err != nil {
				return err
			}
		}
	}
	return nil
}

// watchGates lets async agents run, and looks into it when none has stepped for
// a whole timeout.
func (c *conductor) watchGates(ctx context.Context, clk clock) error {
	timeout, idle := c.cfg.Schedule.Timeout, 0
	patience := int(min(max(20*c.outlook.MeanTries, stallTimeouts), mostTimeouts)) + int(c.outlook.Patience/timeout)
	for {
		before := c.stepsTaken
		if err := clk.advance(ctx, clk.now()+timeout); err != nil {
			return err
		}
		if c.stepsTaken != before {
			idle = 0
			continue
		}
		now := clk.now()
		c.playRoster(now)
		census, err := clk.census(ctx)
		if err != nil {
			return err
		}
		verdict, spent := c.judge(census, now), c.Round >= c.cfg.Rounds
		if idle++; verdict == active || c.stepsTaken != before || now < c.outlook.Settled {
			idle = 0
		}
		switch {
		case c.stepsTaken != before:
		case spent && (verdict == hopeless || idle > patience):
			c.End = OutOfRounds
			return nil
		case verdict == hopeless && idle > 0 || idle > patience:
			c.End, c.Waits = Stalled, c.waits(census)
			c.reach(now)
			c.observe()
			return nil
		}
	}
}

// record takes note of a step, unless the run ends before it.
func (c *conductor) record(r stepReport) bool {
	if r.Step == 0 {
		c.Estimates[r.Agent] = slices.Clone(r.Estimate)
		if c.first != nil {
			c.first[r.Agent] = slices.Clone(r.Estimate)
		}
		return true
	}
	if c.cfg.Schedule.Async && r.Step > c.Round && c.Round > 0 && c.End == 0 {
		c.observe()
	}
	if c.End != 0 {
		return false
	}
	c.reach(r.Ended)
	if c.forgotAt == nil || r.Began >= c.forgotAt[r.Agent] {
		copy(c.Estimates[r.Agent], r.Estimate)
	}
	c.steps[r.Agent], c.Round = r.Step, max(c.Round, r.Step)
	c.stepsTaken++
	if r.Step == c.cfg.Rounds && !c.Gone[r.Agent] {
		if c.unfinished--; c.unfinished == 0 && c.cfg.Schedule.Async {
			c.End = OutOfRounds
		}
	}
	return true
}

// reach moves the time of the next sample on.
func (c *conductor) reach(now time.Duration) {
	c.Time = max(c.Time, now)
	c.playRoster(now)
}

func (c *conductor) playRoster(now time.Duration) {
	for c.roster.next() <= now && c.roster.next() != agenda.Never {
		ch := c.roster.pop()
		c.change(ch)
		if ch.over && ch.Forget && !c.Gone[ch.agent] {
			c.forgotAt[ch.agent] = ch.End
			copy(c.Estimates[ch.agent], c.first[ch.agent])
		}
	}
}

func (c *conductor) change(ch change) {
	state := &c.conditions[ch.agent]
	wasUp := state.down == 0
	state.apply(ch)
	if isUp := state.down == 0; wasUp && !isUp {
		c.Up--
	} else if isUp && !wasUp {
		c.Up++
	}
	if ch.End == faults.Forever && !c.Gone[ch.agent] {
		c.Gone[ch.agent] = true
		c.GoneCount++
		if c.steps[ch.agent] < c.cfg.Rounds {
			c.unfinished--
		}
	}
}

func (c *conductor) observe() {
	c.refresh()
	c.observed = c.stepsTaken
	c.Settled = c.Time >= c.outlook.Settled && c.Round >= c.outlook.LastRound
	if c.cfg.Observe != nil && c.cfg.Observe(&c.Sample) && c.End != Interrupted {
		c.End = Stopped
	}
}

func (c *conductor) pass(events []channel.Event) {
	if len(events) > 0 {
		c.cfg.Events(events)
	}
}
