package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/remote"
)

// inputsLifetime clears a run's files should its submitter and workers all die.
const inputsLifetime = 24 * time.Hour

// Spread is an experiment that is ready to be spread over workers.
type Spread struct {
	// Setup is the submitter's own, which measures the run.
	Setup *bench.Setup

	experiment bench.Experiment
	files      inputs
}

// Prepare is [bench.Prepare] for a run across machines. It keeps the files that
// the experiment reads, for the workers. Any error is a [bench.InputError].
func Prepare(e bench.Experiment, readFile func(path string) ([]byte, error)) (*Spread, error) {
	if readFile == nil {
		readFile = inputfile.Read
	}
	s := &Spread{experiment: e, files: inputs{}}
	var err error
	s.Setup, err = bench.Prepare(e, func(path string) ([]byte, error) {
		content, err := readFile(path)
		if err == nil {
			s.files[path] = content
		}
		return content, err
	})
	switch {
	case err != nil:
		return nil, err
	case s.Setup.Experiment.Medium != "":
		err = errors.New("--nats: a shared radio needs the virtual clock, which machines cannot share; leave out --medium, or spread a sweep's runs over workers")
	case s.Setup.Experiment.Clock != "real":
		err = errors.New("--nats: machines share no virtual clock, so a run across them needs --clock real")
	case !s.Setup.Schedule.Async && s.Setup.Schedule.Deadline == 0:
		name := "sync"
		if s.Setup.Schedule.Colors != nil {
			name = "color"
		}
		err = fmt.Errorf("--nats: across machines nobody knows what was lost, so a round needs a deadline, such as --scheduler %s:deadline=20ms", name)
	default:
		return s, nil
	}
	return nil, &bench.InputError{Err: err}
}

// Engine returns what runs the agents on the workers, for s.Setup.RunOn. The
// agents of a worker that is lost on the way crash for good.
func (c *Cluster) Engine(s *Spread) bench.Engine {
	return func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		packed, err := s.files.pack()
		if err != nil {
			return nil, &bench.InputError{Err: err}
		}
		e := &s.Setup.Experiment
		code, err := origin.Of(e.Algorithm, e.Problem, e.Loss, e.Delay, e.Compute, e.Fault)
		if err != nil {
			return nil, err
		}
		workers, err := c.findWorkers(ctx, code)
		if err != nil {
			return nil, err
		}
		workers = workers[:min(len(workers), cfg.Graph.Len(), maxSites)]
		owners := partition(cfg.Graph, len(workers))
		plan := invitation{
			Build: c.build, Run: newID(), Sites: len(workers), Experiment: s.experiment, Inputs: len(packed),
			Layout: layout(cfg.Graph, owners), Events: cfg.Events != nil, Expose: cfg.Expose, Patience: c.options.Patience, Code: code,
		}
		if len(packed) > 0 {
			defer c.remove(ctx, plan.Run)
		}
		if err := c.storeInputs(ctx, plan.Run, packed, inputsLifetime); err != nil {
			return nil, err
		}
		r := &spreadRun{cluster: c, owners: owners, missing: missingPackets{tallies: make([]*tally, len(workers)), open: len(workers)}}
		defer r.closeSessions()
		if err := r.inviteAll(ctx, plan, workers); err != nil {
			return nil, err
		}
		c.notef("spread %s over %s, cutting %d of %s", phrase.Count(len(owners), "agent"), phrase.Count(len(workers), "worker"),
			cutEdges(cfg.Graph, owners), phrase.Count(cfg.Graph.EdgeCount(), "edge"))
		if trip, err := c.conn.RTT(); err == nil && cfg.Schedule.Async && len(workers) > 1 && cfg.Schedule.Timeout < trip {
			c.notef("a message takes about %v through the server, which is more than the scheduler's timeout of %v; raise that, or resends will fill the network",
				trip.Round(time.Microsecond), cfg.Schedule.Timeout)
		}
		defer every(context.WithoutCancel(ctx), c.heartbeat(), r.pingServer)()
		outcome, err := r.conduct(ctx, cfg)
		if differs := r.otherFile.Load(); differs != nil {
			return nil, errors.Join(err, *differs)
		}
		if outcome != nil {
			outcome.OtherBuilds = c.otherBuilds(workers)
		}
		return outcome, err
	}
}

func (c *Cluster) otherBuilds(workers []workerInfo) (names []string) {
	for _, w := range workers {
		if w.Build != c.build {
			names = append(names, w.Build.String())
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// spreadRun is the submitter's side of one run.
type spreadRun struct {
	cluster *Cluster
	owners  []int
	sites   []*remoteSite
	missing missingPackets
	reports chan remote.Report
	running sync.WaitGroup

	// stalled counts down the heartbeats for which a worker's silence may be the server's.
	stalled atomic.Int32
	// otherFile says which file a worker's plug-in has read that is not the submitter's.
	otherFile atomic.Pointer[error]
}

func (r *spreadRun) pingServer() {
	if !r.cluster.serverAnswers() {
		r.stalled.Store(maxMissedHeartbeats)
	} else if r.stalled.Load() > 0 {
		r.stalled.Add(-1)
	}
}

type remoteSite struct {
	name     string
	session  *session
	commands chan command
}

// inviteAll returns when every worker has built its share.
func (r *spreadRun) inviteAll(ctx context.Context, plan invitation, workers []workerInfo) error {
	// A session outlasts ctx, as an interrupted run still needs its final message counts.
	for site, w := range workers {
		opened, err := r.cluster.openSession(context.WithoutCancel(ctx), plan.subject(site, "reports"), plan.subject(site, "orders"), plan.Patience)
		if err != nil {
			return err
		}
		// There is room for a command about the loss of every other site.
		r.sites = append(r.sites, &remoteSite{phrase.Quote(w.Name), opened, make(chan command, len(workers))})
	}
	group, joint := errgroup.WithContext(ctx)
	for site, s := range r.sites {
		own := plan
		own.Site = site
		group.Go(func() error {
			defer context.AfterFunc(joint, func() { s.session.end(nil) })()
			if err := r.cluster.invite(s.session, workers[site].ID, &own); err != nil {
				return fmt.Errorf("worker %s cannot take part: %w", s.name, err)
			}
			return nil
		})
	}
	if err := group.Wait(); ctx.Err() == nil {
		return err
	}
	return ctx.Err()
}

func (c *Cluster) invite(s *session, worker string, plan *invitation) error {
	data, err := json.Marshal(plan)
	if err != nil {
		return err
	}
	if len(data) > c.maxMessageBytes() {
		return c.oversized("the experiment", len(data))
	}
	ctx, cancel := context.WithTimeout(s.ctx, plan.Patience)
	defer cancel()
	answer, err := c.conn.RequestWithContext(ctx, invitePrefix+worker, data)
	if err != nil {
		return fmt.Errorf("it does not answer (%w)", err)
	}
	if len(answer.Data) > 0 {
		return errors.New(string(answer.Data))
	}
	first, err := receive[siteUpdate](s)
	if first.Refusal != "" {
		return errors.New(first.Refusal)
	}
	return err
}

func (r *spreadRun) conduct(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
	orders := make(chan remote.Order)
	defer close(orders)
	r.reports = make(chan remote.Report, 64)
	r.running.Go(func() {
		for order := range orders {
			r.broadcast(command{Order: order})
		}
	})
	for site, s := range r.sites {
		r.running.Go(s.sendOrders)
		r.running.Go(func() { r.relayReports(site) })
	}
	return actor.Conduct(ctx, cfg, remote.Sites{Count: len(r.sites), Orders: orders, Reports: r.reports})
}

func (r *spreadRun) broadcast(cmd command) {
	for _, s := range r.sites {
		put(s.session.ctx, s.commands, cmd)
	}
}

func (s *remoteSite) sendOrders() {
	for {
		select {
		case <-s.session.ctx.Done():
			return
		case cmd := <-s.commands:
			if err := send(s.session, &cmd); err != nil {
				s.session.end(err)
			}
		}
	}
}

// relayReports passes a site's reports to the conductor, and always ends with a final
// one: the site's own, or one that stands in for it.
func (r *spreadRun) relayReports(site int) {
	s := r.sites[site]
	final, tally, err := r.receiveReports(s)
	s.session.end(err)
	silent := errors.Is(err, errSilent) || errors.Is(err, errPeerClosed)
	switch {
	case err == nil:
	case !r.cluster.conn.IsConnected():
		final.Failure = r.cluster.errServerLost().Error()
	case silent && r.stalled.Load() > 0:
		final.Failure = fmt.Sprintf("the NATS server at %s stopped answering, which a run on the real clock cannot wait out; repeat the command, or raise --nats-patience", r.cluster.hosts)
	case silent:
		final.Lost = agentsOf(r.owners, site)
		r.cluster.notef("lost worker %s (%v), with %s", s.name, err, phrase.Count(len(final.Lost), "agent"))
		r.running.Go(func() { r.broadcast(command{Lost: []int{site}}) })
	default:
		final.Failure = fmt.Sprintf("worker %s sent %v", s.name, err)
	}
	correction := r.missing.close(site, tally)
	final.Counts.Add(&correction)
	final.Final = true
	r.reports <- final
}

func (r *spreadRun) receiveReports(s *remoteSite) (final remote.Report, t *tally, err error) {
	for {
		update, err := receive[siteUpdate](s.session)
		if err == nil && !update.wellFormed(len(r.sites)) {
			err = errors.New("a malformed message (its final report is out of place)")
		}
		if err != nil {
			return final, nil, err
		}
		if err := update.Reads.Adopt(); err != nil {
			r.otherFile.Store(new(fmt.Errorf("worker %s: %w", s.name, err)))
		}
		r.missing.add(update.Reports)
		for _, report := range update.Reports {
			if report.Failure != "" {
				report.Failure = fmt.Sprintf("worker %s: %s", s.name, report.Failure)
			}
			if report.Final {
				return report, update.Tally, nil
			}
			r.reports <- report
		}
	}
}

func (b *siteUpdate) wellFormed(sites int) bool {
	if b.Tally == nil {
		return !slices.ContainsFunc(b.Reports, func(r remote.Report) bool { return r.Final })
	}
	return len(b.Reports) == 1 && b.Reports[0].Final && len(b.Tally.Sent) == sites && len(b.Tally.Seen) == sites
}

func (r *spreadRun) closeSessions() {
	for _, s := range r.sites {
		s.session.close()
	}
	r.running.Wait()
}
