package actor

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/tally"
)

// Order goes from the conductor to every site. It is opaque, but encoding/gob
// can carry it.
type Order struct{ Content order }

type orderKind int

const (
	orderStart orderKind = iota + 1
	orderCall
	orderPoll
	orderStop
)

type order struct {
	Kind         orderKind
	Color, Round int
	Epoch        time.Time // of the run, for a site that shares the conductor's clock
}

// Report goes from a site to the conductor; encoding/gob can carry it. Whoever
// carries reports between machines may add its own, with the exported fields.
type Report struct {
	Content report
	// Counts are added to the counts.
	Counts channel.Counts
	// Lost lists the agents of a site that is gone without a final report.
	Lost []int
	// Final marks a site's last report, or stands in for it. Held is then the
	// number of packets found still in flight.
	Final bool
	Held  int64
	// Failure ends the run with this error.
	Failure string
}

type report struct {
	Ready   bool
	Steps   []stepReport
	Events  []channel.Event
	Answer  *answer
	Traffic []tally.Traffic
	Ages    *tally.Ages
}

// answer is one agent's reply to a call or a poll.
type answer struct {
	Sent, Arrived time.Duration
	Standing      waitState // the name is part of the released API, through Report
}

// Sites is the conductor's side of the channels to all sites. Every order must
// reach every site, and every report the conductor, once and in order.
type Sites struct {
	Count   int
	Orders  chan<- Order
	Reports <-chan Report
}

// Conduct is [Run] on the real clock, for agents that [Serve] runs elsewhere.
// It returns after a final report for each site.
func Conduct(ctx context.Context, cfg Config, sites Sites) (*Outcome, error) {
	if err := cfg.complete(); err != nil {
		return nil, err
	}
	if !cfg.Schedule.Async && cfg.Schedule.Deadline == 0 {
		return nil, errors.New("across machines nobody knows what was lost, so a round needs a deadline")
	}
	return conductSites(ctx, &cfg, sites, true)
}

func conductSites(ctx context.Context, cfg *Config, sites Sites, apart bool) (*Outcome, error) {
	c, n := newConductor(cfg), cfg.Graph.Len()
	c.Traffic = make([]tally.Traffic, 2*cfg.Graph.EdgeCount())
	return c.conduct(ctx, &realClock{
		conductor: c, sites: sites, apart: apart, classes: cfg.byColor(cfg.everyAgent()),
		lost: make([]bool, n), awaited: make([]bool, n), states: make([]waitState, n),
	})
}

// runReal joins the conductor to one site with all the agents.
func runReal(ctx context.Context, cfg *Config) (*Outcome, error) {
	orders, reports := make(chan Order, 1), make(chan Report, 64)
	var serving sync.WaitGroup
	defer serving.Wait()
	serving.Go(func() { Serve(*cfg, Site{Agents: cfg.everyAgent(), Orders: orders, Reports: reports}) })
	return conductSites(ctx, cfg, Sites{Count: 1, Orders: orders, Reports: reports}, false)
}

// realClock is the conductor's view of hosts that run free.
type realClock struct {
	conductor *conductor
	sites     Sites
	apart     bool // a packet may be lost without its sender knowing
	epoch     time.Time
	classes   [][]int
	ready     int
	final     int
	held      int64
	lost      []bool

	awaited       []bool // agents that owe an answer
	unanswered    int
	sent, arrived time.Duration
	states        []waitState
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
	start := order{Kind: orderStart}
	if !r.apart {
		start.Epoch = r.epoch
	}
	return r.ask(context.WithoutCancel(ctx), start, nil)
}

func (r *realClock) now() time.Duration { return time.Since(r.epoch) }

func (r *realClock) call(ctx context.Context, color, round int) (sent, arrived time.Duration, err error) {
	r.sent, r.arrived = 0, 0
	err = r.ask(ctx, order{Kind: orderCall, Color: color, Round: round}, r.classes[color])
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

func (r *realClock) poll(ctx context.Context) ([]waitState, error) {
	return r.states, r.ask(ctx, order{Kind: orderPoll}, r.conductor.cfg.everyAgent())
}

// ask gives an order, and waits for the agents' answers. It reads reports all
// the while, so a host that is reporting never blocks it.
func (r *realClock) ask(ctx context.Context, o order, agents []int) error {
	for _, agent := range agents {
		if !r.lost[agent] {
			r.awaited[agent] = true
			r.unanswered++
		}
	}
	for {
		select {
		case r.sites.Orders <- Order{o}:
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

func (r *realClock) take(report Report) error {
	c := r.conductor
	if r.apart && !r.wellFormed(&report) {
		report = Report{Final: report.Final, Failure: errMalformedReport.Error()}
	}
	if report.Final {
		r.final++
		r.held += report.Held
	}
	if report.Content.Ages != nil {
		c.Ages.Add(report.Content.Ages)
	}
	for link, t := range report.Content.Traffic {
		c.Traffic[link].Sent += t.Sent
		c.Traffic[link].Lost += t.Lost
	}
	for _, step := range report.Content.Steps {
		c.record(step)
	}
	c.Counts.Add(&report.Counts)
	c.pass(report.Content.Events)
	if a := report.Content.Answer; a != nil {
		r.sent, r.arrived = max(r.sent, a.Sent), max(r.arrived, a.Arrived)
		r.states[a.Standing.Agent] = a.Standing
		r.stopAwaiting(a.Standing.Agent)
	}
	for _, agent := range report.Lost {
		r.lost[agent] = true
		r.stopAwaiting(agent)
		if c.End == 0 {
			c.applyOutage(outageEvent{agent: agent, Outage: faults.Outage{End: faults.Forever}})
		}
	}
	if report.Content.Ready {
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
		case r.sites.Orders <- Order{order{Kind: orderStop}}:
			r.sites.Orders = nil
		case report := <-r.sites.Reports:
			_ = r.take(report)
		}
	}
	r.conductor.Counts.InFlight = r.held
}
