package actor

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/remote"
)

// Serve runs some agents of the run that [Conduct] conducts, until ordered to
// stop. Its last act is a final report, which also carries any failure.
func Serve(cfg Config, s remote.Site) {
	err := cfg.complete()
	if err == nil {
		err = serve(&cfg, s)
	}
	if err != nil {
		s.Reports <- remote.Report{Final: true, Failure: err.Error()}
	}
}

// envelope is what a host's channel carries: a packet, or else an order. One
// channel for both means that a call never overtakes the round's messages.
type envelope struct {
	packet linklayer.Packet
	order  remote.Order
}

// site is a Site at work.
type site struct {
	remote.Site
	cfg     *Config
	network *linklayer.Network
	inboxes []chan envelope // nil for agents elsewhere
	epoch   time.Time
	stopped chan struct{}
}

func serve(cfg *Config, public remote.Site) error {
	n := cfg.Graph.Len()
	s := &site{Site: public, cfg: cfg, network: cfg.newNetwork(), inboxes: make([]chan envelope, n), stopped: make(chan struct{})}
	states, stopAgents, err := startAgents(cfg, s.network, s.Agents)
	if err != nil {
		return err
	}
	hosts := make([]*realHost, len(s.Agents))
	for k, agent := range s.Agents {
		s.inboxes[agent] = make(chan envelope, 2*cfg.Graph.Degree(agent)+2)
		hosts[k] = newRealHost(s, states, agent)
		s.Reports <- remote.Report{Steps: []remote.Step{states[agent].firstReport(agent)}}
	}
	s.Reports <- remote.Report{Ready: true}

	var running sync.WaitGroup
	var stranded []linklayer.Packet
	if first := <-s.Orders; first.Kind == remote.Start {
		s.epoch = cmp.Or(first.Epoch, time.Now())
		for _, h := range hosts {
			running.Go(h.run)
		}
		running.Go(func() { stranded = s.admit() })
		s.relayOrders()
	}
	close(s.stopped)
	running.Wait()
	stopAgents()
	s.reportFinal(hosts, stranded)
	return nil
}

func (s *site) now() time.Duration { return time.Since(s.epoch) }

func (s *site) relayOrders() {
	classes := s.cfg.byColor(s.Agents)
	for o := range s.Orders {
		agents := s.Agents
		switch kind, color := o.Kind, o.Color; {
		case kind == remote.Stop:
			return
		case kind == remote.Call && color >= 0 && color < len(classes):
			agents = classes[color]
		case kind != remote.Poll:
			s.Reports <- remote.Report{Failure: "a site got a malformed order"}
			continue
		}
		for _, agent := range agents {
			s.inboxes[agent] <- envelope{order: o}
		}
	}
}

// admit passes packets from other sites to their hosts, and returns the one
// that it was holding when the site stopped.
func (s *site) admit() []linklayer.Packet {
	for {
		select {
		case <-s.stopped:
			return nil
		case p := <-s.In:
			if !s.network.Expects(p) || s.inboxes[p.To] == nil {
				s.Reports <- remote.Report{Failure: "a packet came for a link that this site does not have"}
				continue
			}
			now := s.now()
			p.SentAt, p.Due = p.SentAt+now, p.Due+now
			select {
			case s.inboxes[p.To] <- envelope{packet: p}:
			case <-s.stopped:
				return []linklayer.Packet{p}
			}
		}
	}
}

// reportFinal counts the packets left in every queue and channel.
func (s *site) reportFinal(hosts []*realHost, stranded []linklayer.Packet) {
	final := remote.Report{Final: true, Traffic: s.network.Traffic()}
	for _, h := range hosts {
		left := slices.Concat(h.outbound, h.early, stranded)
		stranded = nil
		for len(h.inbox) > 0 {
			if e := <-h.inbox; e.order.Kind == 0 {
				left = append(left, e.packet)
			}
		}
		held, events := h.links.InFlight(left...)
		final.Held, h.links.Events = final.Held+held, append(h.links.Events, events...)
		final.Ages.Add(&h.links.Ages)
		h.tell(nil)
	}
	s.Reports <- final
}
