package actor

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/remote"
	"github.com/admmsim/admmsim/internal/tally"
)

// Conduct is [Run] on the real clock, for agents that [Serve] runs elsewhere.
// It returns after a final report for each site.
func Conduct(ctx context.Context, cfg Config, sites remote.Sites) (*Outcome, error) {
	if err := cfg.complete(); err != nil {
		return nil, err
	}
	if !cfg.Schedule.Async && cfg.Schedule.Deadline == 0 {
		return nil, errors.New("across machines nobody knows what was lost, so a round needs a deadline")
	}
	return conductSites(ctx, &cfg, sites, true)
}

func conductSites(ctx context.Context, cfg *Config, sites remote.Sites, apart bool) (*Outcome, error) {
	c, n := newConductor(cfg), cfg.Graph.Len()
	c.Traffic = make([]tally.Traffic, 2*cfg.Graph.EdgeCount())
	return c.conduct(ctx, &realClock{
		conductor: c, sites: sites, apart: apart, classes: cfg.byColor(cfg.everyAgent()),
		lost: make([]bool, n), awaited: make([]bool, n), states: make([]remote.Answer, n),
	})
}

// runReal joins the conductor to one site with all the agents.
func runReal(ctx context.Context, cfg *Config) (*Outcome, error) {
	orders, reports := make(chan remote.Order, 1), make(chan remote.Report, 64)
	var serving sync.WaitGroup
	defer serving.Wait()
	serving.Go(func() { Serve(*cfg, remote.Site{Agents: cfg.everyAgent(), Orders: orders, Reports: reports}) })
	return conductSites(ctx, cfg, remote.Sites{Count: 1, Orders: orders, Reports: reports}, false)
}

// realClock is the conductor's view of hosts that run free.
type realClock struct {
	conductor *conductor
	sites     remote.Sites
	apart     bool // the sites are other machines, so a packet may be lost without its sender knowing
	epoch     time.Time
	classes   [][]int
	ready     int    // sites that have made their agents
	final     int    // sites that have sent their last report
	held      int64  // packets that those found in flight
	lost      []bool // agents whose site is gone

	awaited       []bool // agents that owe an answer
	unanswered    int
	sent, arrived time.Duration
	states        []remote.Answer
}

func (r *realClock) start(ctx context.Context) error {
	if c := r.conductor; r.apart { // reports are checked against the lengths of the estimates
		_, mails, err := newProcesses(c.cfg, c.cfg.everyAgent())
		if err != nil {
			return err
		}
		for agent, mail := range mails {
			c.Estimates[agent] = mail.Estimate
		}
	}
	err := r.listen(context.WithoutCancel(ctx), nil, func() bool { return r.ready+r.final >= r.sites.Count })
	if err == nil && r.final > 0 {
		err = errors.New("a site was lost before the run began")
	}
	if err != nil {
		return err
	}
	r.epoch = time.Now()
	start := remote.Order{Kind: remote.Start}
	if !r.apart {
		start.Epoch = r.epoch
	}
	return r.ask(context.WithoutCancel(ctx), start, nil)
}

func (r *realClock) now() time.Duration { return time.Since(r.epoch) }

func (r *realClock) call(ctx context.Context, color, round int) (sent, arrived time.Duration, err error) {
	r.sent, r.arrived = 0, 0
	err = r.ask(ctx, remote.Order{Kind: remote.Call, Color: color, Round: round}, r.classes[color])
	if r.apart {
		return r.now(), agenda.Never, err
	}
	return r.sent, r.arrived, err
}

func (r *realClock) advance(ctx context.Context, until time.Duration) error {
	if until <= r.now() {
		return ctx.Err()
	}
	timer := time.NewTimer(until - r.now())
	defer timer.Stop()
	return r.listen(ctx, timer.C, func() bool { return false })
}

func (r *realClock) poll(ctx context.Context) ([]remote.Answer, error) {
	return r.states, r.ask(ctx, remote.Order{Kind: remote.Poll}, r.conductor.cfg.everyAgent())
}

// ask gives an order, and waits for the agents' answers. It reads reports all
// the while, so a host that is reporting never blocks it.
func (r *realClock) ask(ctx context.Context, o remote.Order, agents []int) error {
	for _, agent := range agents {
		if !r.lost[agent] {
			r.awaited[agent] = true
			r.unanswered++
		}
	}
	for {
		select {
		case r.sites.Orders <- o:
			return r.listen(ctx, nil, func() bool { return r.unanswered == 0 })
		case report := <-r.sites.Reports:
			if err := r.take(report); err != nil {
				return err
			}
		}
	}
}

// listen takes reports until done, or until the timer fires.
func (r *realClock) listen(ctx context.Context, timer <-chan time.Time, done func() bool) error {
	for !done() {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-timer:
			return nil
		case report := <-r.sites.Reports:
			if err := r.take(report); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *realClock) take(report remote.Report) error {
	c := r.conductor
	if r.apart && !r.wellFormed(&report) {
		report = remote.Report{Final: report.Final, Failure: errMalformedReport.Error()}
	}
	if report.Final {
		r.final++
		r.held += report.Held
	}
	c.Ages.Add(&report.Ages)
	for link, t := range report.Traffic {
		c.Traffic[link].Sent += t.Sent
		c.Traffic[link].Lost += t.Lost
	}
	for _, step := range report.Steps {
		c.record(&step)
	}
	c.Counts.Add(&report.Counts)
	c.pass(report.Events)
	if a := report.Answer; a != nil {
		r.sent, r.arrived = max(r.sent, a.Sent), max(r.arrived, a.Arrived)
		r.states[a.Agent] = *a
		r.stopAwaiting(a.Agent)
	}
	for _, agent := range report.Lost {
		r.lost[agent] = true
		r.stopAwaiting(agent)
		if c.End == 0 {
			c.applyOutage(outageEvent{agent: agent, Outage: faults.Outage{End: faults.Forever}})
		}
	}
	if report.Ready {
		r.ready++
	}
	switch {
	case report.Failure != "":
		return errors.New(report.Failure)
	case c.End != 0:
		return errEnded
	}
	return nil
}

func (r *realClock) stopAwaiting(agent int) {
	if r.awaited[agent] {
		r.awaited[agent] = false
		r.unanswered--
	}
}

// stop reads on to the last report. A failure in it comes from a step that the
// run never used, so it is no failure of the run.
func (r *realClock) stop() {
	for r.final < r.sites.Count {
		select {
		case r.sites.Orders <- remote.Order{Kind: remote.Stop}:
			r.sites.Orders = nil
		case report := <-r.sites.Reports:
			_ = r.take(report)
		}
	}
	r.conductor.Counts.InFlight = r.held
}
