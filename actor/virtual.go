package actor

import (
	"context"
	"errors"
	"time"
)

// errTooLate stops a run well before its nanoseconds could overflow.
var errTooLate = errors.New("simulated time has passed the limit of 200 years; shorten the delays or lower --rounds")

const latest = 200 * 365 * 24 * time.Hour

// virtualClock has one host for all agents, on the conductor's goroutine, and
// jumps from one event to the next.
type virtualClock struct {
	conductor *conductor
	host      *host
	classes   [][]int
	standings []standing
	time      time.Duration
	ticks     uint
	dismiss   func()
}

func (v *virtualClock) start(context.Context) (err error) {
	c := v.conductor
	agents, network := c.cfg.everyAgent(), c.cfg.newNetwork()
	stations := make([]station, len(agents))
	if v.dismiss, err = cast(c.cfg, network, stations, agents); err != nil {
		return err
	}
	v.host, v.classes = newHost(c.cfg, network.NewSwitch(nil), stations, agents), c.cfg.byColor(agents)
	v.host.report = c.record
	c.refresh = func() { c.Counts = v.host.links.Counts }
	for agent := range stations {
		c.record(stepReport{Agent: agent, Estimate: stations[agent].estimate})
	}
	return nil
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
	return v.time, h.links.LastDue, err
}

func (v *virtualClock) advance(ctx context.Context, until time.Duration) error {
	if until > latest {
		return errTooLate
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
	switch v.ticks++; {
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

func (v *virtualClock) census(context.Context) ([]standing, error) {
	if v.standings == nil {
		v.standings = make([]standing, len(v.host.stations))
	}
	for agent := range v.standings {
		v.host.describe(&v.standings[agent], agent, v.time)
	}
	return v.standings, nil
}

func (v *virtualClock) stop() error {
	if v.host == nil {
		return nil
	}
	v.dismiss()
	c, links := v.conductor, v.host.links
	c.Counts, c.Traffic = links.Counts, links.Traffic()
	c.Counts.InFlight = links.Close()
	v.flush()
	return nil
}
