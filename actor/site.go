package actor

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/tally"
)

// Site is the share of a real-clock run that one process serves.
type Site struct {
	Agents []int
	// Orders come from the conductor. Closing it stops the site.
	Orders <-chan Order
	// Reports must be read until the final one.
	Reports chan<- Report
	// Out takes the packets for agents of other sites, and In brings theirs.
	// Sites share no clock, so SentAt and Due count from the moment of passing.
	// In is not read once the site has stopped.
	Out chan<- linklayer.Packet
	In  <-chan linklayer.Packet
}

// Serve runs some agents of the run that [Conduct] conducts, until ordered to
// stop. Its last act is a final report, which also carries any failure.
func Serve(cfg Config, s Site) {
	err := cfg.complete()
	if err == nil {
		err = serve(&cfg, s)
	}
	if err != nil {
		s.Reports <- Report{Final: true, Failure: err.Error()}
	}
}

// envelope is what a host's channel carries: a packet, or else an order. One
// channel for both means that a call never overtakes the round's messages.
type envelope struct {
	packet linklayer.Packet
	order  order
}

// site is a Site at work.
type site struct {
	Site
	cfg     *Config
	network *linklayer.Network
	inboxes []chan envelope // nil for agents elsewhere
	epoch   time.Time
	stopped chan struct{}
}

func serve(cfg *Config, public Site) error {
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
		s.Reports <- Report{Content: report{Steps: []stepReport{states[agent].firstReport(agent)}}}
	}
	s.Reports <- Report{Content: report{Ready: true}}

	var running sync.WaitGroup
	var stranded []linklayer.Packet
	if first := <-s.Orders; first.Content.Kind == orderStart {
		s.epoch = cmp.Or(first.Content.Epoch, time.Now())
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
		switch kind, color := o.Content.Kind, o.Content.Color; {
		case kind == orderStop:
			return
		case kind == orderCall && color >= 0 && color < len(classes):
			agents = classes[color]
		case kind != orderPoll:
			s.Reports <- Report{Failure: "a site got a malformed order"}
			continue
		}
		for _, agent := range agents {
			s.inboxes[agent] <- envelope{order: o.Content}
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
				s.Reports <- Report{Failure: "a packet came for a link that this site does not have"}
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
	final := Report{Final: true, Content: report{Traffic: s.network.Traffic(), Ages: new(tally.Ages)}}
	for _, h := range hosts {
		left := slices.Concat(h.outbound, h.early, stranded)
		stranded = nil
		for len(h.inbox) > 0 {
			if e := <-h.inbox; e.order.Kind == 0 {
				left = append(left, e.packet)
			}
		}
		final.Held += h.links.Close(left...)
		final.Content.Ages.Add(&h.links.Ages)
		h.tell(nil)
	}
	s.Reports <- final
}
