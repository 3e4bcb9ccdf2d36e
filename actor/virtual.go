package actor

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/radio"
	"github.com/admmsim/admmsim/internal/remote"
	"github.com/admmsim/admmsim/internal/tally"
)

// errTooLate stops a run well before its nanoseconds could overflow.
var errTooLate = errors.New("simulated time has passed the limit of 200 years; shorten the delays or lower --rounds")

const latest = 200 * 365 * 24 * time.Hour

// virtualClock has one host for all agents, on the conductor's goroutine, and
// jumps from one event to the next.
type virtualClock struct {
	conductor  *conductor
	host       *host
	radio      *radio.Radio // nil without a medium
	classes    [][]int
	states     []remote.Answer
	time       time.Duration
	ticks      uint
	stopAgents func()
}

func (v *virtualClock) start(context.Context) error {
	c := v.conductor
	agents, network := c.cfg.everyAgent(), c.cfg.newNetwork()
	states, stopAgents, err := startAgents(c.cfg, network, agents)
	if err != nil {
		return err
	}
	v.stopAgents, v.classes = sync.OnceFunc(stopAgents), c.cfg.byColor(agents)
	v.host = &host{cfg: c.cfg, links: network.NewSwitch(nil), agents: states, recorder: c}
	v.host.start(agents)
	if !c.cfg.Schedule.Async {
		v.host.links.ExpectRounds()
	}
	c.ifEnded = v.outcome
	c.refresh = func() { c.Counts = v.host.links.Counts }
	if c.cfg.Medium != nil {
		v.useRadio()
	}
	for agent := range states {
		c.record(new(states[agent].firstReport(agent)))
	}
	return nil
}

// useRadio has the agents share a medium. A radio spends energy between steps too, so a
// sample is then of the instant at which it is taken, and not of the end of the last step.
func (v *virtualClock) useRadio() {
	c, links := v.conductor, v.host.links
	v.radio, c.Radio = links.UseRadio(c.cfg.Medium), &radio.Use{}
	c.refresh = func() {
		c.reach(v.time)
		c.Counts = links.Counts
		v.radio.Measure(c.Radio, v.time)
	}
}

func (v *virtualClock) now() time.Duration { return v.time }

func (v *virtualClock) call(ctx context.Context, color, round int) (sent, arrived time.Duration, err error) {
	h := v.host
	if err := v.advance(ctx, v.time); err != nil { // outages that begin at this instant
		return 0, 0, err
	}
	h.links.LastDue = 0
	h.call(v.classes[color], round, v.time)
	for h.finishes.Len() > 0 && err == nil {
		err = v.tick(ctx)
	}
	sent = v.time
	if v.radio != nil && err == nil {
		arrived, err = v.awaitRadios(ctx)
	}
	return sent, max(arrived, h.links.LastDue), err
}

// awaitRadios goes on until the radios have finished with every message, and says when that
// was. It does not go past the turn's deadline.
func (v *virtualClock) awaitRadios(ctx context.Context) (finished time.Duration, err error) {
	until, deadline := latest, v.conductor.cfg.Schedule.Deadline
	if deadline > 0 {
		until = v.time + deadline
	}
	for v.radio.Busy() && err == nil {
		if v.host.next() > until {
			return agenda.Never, nil
		}
		err = v.tick(ctx)
	}
	return v.time, err
}

func (v *virtualClock) advance(ctx context.Context, until time.Duration) error {
	if until > latest {
		return errTooLate
	}
	// Under a barrier only a radio or a halted agent acts on an arrival, so without those it needs no tick.
	if h := v.host; !h.cfg.Schedule.Async && v.radio == nil && v.conductor.HaltedCount == 0 {
		h.links.DeliverBefore(min(until, h.outages.next()))
		v.flush()
	}
	for v.host.next() <= until {
		if err := v.tick(ctx); err != nil {
			return err
		}
	}
	v.time = until
	return ctx.Err()
}

// tick jumps to the next event.
func (v *virtualClock) tick(ctx context.Context) error {
	h := v.host
	v.time = h.next()
	h.process(v.time)
	v.flush()
	v.ticks++
	switch {
	case h.err != nil:
		return h.err
	case v.conductor.End != 0:
		return errEnded
	case v.ticks%64 == 0:
		return ctx.Err()
	}
	return nil
}

func (v *virtualClock) flush() {
	if links := v.host.links; len(links.Events) > 0 {
		v.conductor.pass(links.Events)
		links.Events = links.Events[:0]
	}
}

func (v *virtualClock) poll(context.Context) ([]remote.Answer, error) {
	v.states = slices.Grow(v.states[:0], len(v.host.agents))[:len(v.host.agents)]
	for agent := range v.states {
		v.host.describe(&v.states[agent], agent, v.time)
	}
	if v.radio != nil && v.host.links.NewsAwaitsTheAir() {
		for agent := range v.states {
			v.states[agent].Horizon = agenda.Never
		}
	}
	return v.states, nil
}

// outcome is how the run would end if it stopped now, with the events of the packets in flight.
func (v *virtualClock) outcome() (*Outcome, []channel.Event) {
	v.flush()
	c, links := v.conductor, v.host.links
	o := c.Outcome
	o.ifEnded, o.End, o.Wall = nil, cmp.Or(o.End, Stopped), time.Since(c.begun)
	o.Gone, o.Steps, o.Exposed, o.Estimates = slices.Clone(o.Gone), slices.Clone(o.Steps), slices.Clone(o.Exposed), slices.Clone(o.Estimates)
	o.Halted = slices.Clone(o.Halted)
	for agent, x := range o.Estimates {
		o.Estimates[agent] = slices.Clone(x)
	}
	o.Counts, o.Traffic, o.Radio = links.Counts, links.Traffic(), o.Radio.Clone()
	o.Ages = tally.Ages{ByAge: slices.Clone(links.Ages.ByAge), Max: links.Ages.Max}
	o.ResendWait = links.ResendWait
	var inFlight []channel.Event
	o.Counts.InFlight, inFlight = links.InFlight()
	return &o, inFlight
}

func (v *virtualClock) stop() {
	if v.host != nil {
		v.stopAgents()
		o, inFlight := v.outcome()
		o.Wall = v.conductor.Wall // which does not count the ending of the agents
		v.conductor.Outcome = *o
		v.conductor.pass(inFlight)
	}
}
