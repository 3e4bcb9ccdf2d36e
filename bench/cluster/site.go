package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/remote"
)

// reportQueue bounds how far a site's agents can run ahead of the submitter.
const reportQueue = 1024

// serveSite is a worker's part in one run.
func (c *Cluster) serveSite(ctx context.Context, plan *invitation) error {
	s, err := c.openSession(ctx, plan.subject(plan.Site, "orders"), plan.subject(plan.Site, "reports"), plan.Patience)
	if err != nil {
		return err
	}
	defer s.close()
	err = c.serveOn(s, plan)
	if errors.Is(err, errSilent) && plan.Inputs > 0 {
		c.remove(ctx, plan.Run)
	}
	if errors.Is(err, errSilent) || errors.Is(err, errPeerClosed) {
		return fmt.Errorf("lost the submitter: %w", err)
	}
	return err
}

func (c *Cluster) serveOn(s *session, plan *invitation) error {
	cfg, owners, err := c.buildSite(s.ctx, plan)
	if s.ctx.Err() != nil {
		return context.Cause(s.ctx)
	} else if err != nil {
		return errors.Join(err, send(s, &siteUpdate{Refusal: err.Error()}))
	}
	orders, reports := make(chan remote.Order), make(chan remote.Report, reportQueue)
	b, err := c.openBridge(plan, owners, reports)
	if err != nil {
		return err
	}
	// The server takes a client's messages in order, so whoever receives this knows
	// that the site is listening for packets.
	if err := send(s, &siteUpdate{}); err != nil {
		unsubscribe(b.sub)
		return err
	}
	agents := agentsOf(owners, plan.Site)
	c.notef("run %s: serving %s of %d", plan.Run, phrase.Count(len(agents), "agent"), len(owners))

	var running sync.WaitGroup
	defer running.Wait()
	defer s.end(nil)
	b.start(s.ctx)
	running.Go(func() { receiveOrders(s, b, orders) })
	running.Go(func() {
		defer close(reports)
		actor.Serve(cfg, remote.Site{Agents: agents, Orders: orders, Reports: reports, Out: b.out, In: b.in})
		b.finish()
	})
	return sendReports(s, b, reports)
}

// buildSite makes of the experiment what the submitter made of it.
func (c *Cluster) buildSite(ctx context.Context, plan *invitation) (cfg actor.Config, owners []int, err error) {
	defer recoverAsError(&err)
	files, err := c.fetchInputs(ctx, plan.Run, plan.Inputs)
	if err != nil {
		return cfg, nil, err
	}
	setup, err := bench.Prepare(plan.Experiment, files.read)
	if err != nil {
		return cfg, nil, err
	}
	cfg, err = setup.Config()
	if err != nil {
		return cfg, nil, err
	}
	cfg.Expose = plan.Expose
	if plan.Events {
		cfg.Events = func([]channel.Event) {} // the conductor's gets them
	}
	if plan.Sites <= cfg.Graph.Len() {
		owners = partition(cfg.Graph, plan.Sites)
	}
	if owners == nil || layout(cfg.Graph, owners) != plan.Layout {
		return cfg, nil, errors.New("it builds another graph than the submitter does; use the same admmsim everywhere, or a graph from a file")
	}
	return cfg, owners, nil
}

// receiveOrders passes the submitter's orders on, and stops the site when the session ends.
func receiveOrders(s *session, b *bridge, orders chan<- remote.Order) {
	defer close(orders)
	for {
		cmd, err := receive[command](s)
		if slices.ContainsFunc(cmd.Lost, func(site int) bool { return site < 0 || site >= len(b.lost) }) {
			err = errors.New("a malformed message (it names a site that the run does not have)")
		}
		if err != nil {
			s.end(err)
			return
		}
		for _, site := range cmd.Lost {
			b.lost[site].Store(true)
		}
		if len(cmd.Lost) == 0 && !put(s.ctx, orders, cmd.Order) {
			return
		}
	}
}

// sendReports sends reports in batches. It reads them to their end whatever becomes of
// the session, and keeps the final one back until the bridge has counted its last packet.
func sendReports(s *session, b *bridge, reports <-chan remote.Report) error {
	var update siteUpdate
	var final remote.Report
	for report := range reports {
		update.Reports = update.Reports[:0]
		for more := len(reports); ; more-- {
			if report.Final {
				final = report
			} else {
				update.Reports = append(update.Reports, report)
			}
			if more == 0 {
				break
			}
			report = <-reports
		}
		if s.ctx.Err() == nil && len(update.Reports) > 0 {
			if err := send(s, &update); err != nil {
				s.end(err)
			}
		}
	}
	if s.ctx.Err() != nil {
		return context.Cause(s.ctx)
	}
	final.Held += b.held
	// The submitter closes the session as soon as it has this, perhaps before it acknowledges.
	if err := send(s, &siteUpdate{Reports: []remote.Report{final}, Tally: &b.tally, Reads: b.plan.Code.Reads()}); !errors.Is(err, errPeerClosed) {
		return err
	}
	return nil
}
