package actor

import (
	"slices"
	"sync"
	"time"

	"github.com/admmsim/admmsim/channel"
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
	Out chan<- channel.Packet
	In  <-chan channel.Packet
}

// Serve runs some agents of the run that [Conduct] conducts, until ordered to
// stop. Its last act is a final report, which also carries any failure.
func Serve(cfg Config, s Site) {
	if err := cfg.complete(); err != nil {
		s.Reports <- Report{Final: true, Failure: err.Error()}
		return
	}
	serve(&cfg, s)
}

// envelope is what a host's channel carries: a packet, or else an order. One
// channel for both means that a call never overtakes the round's messages.
type envelope struct {
	packet channel.Packet
	order  order
}

// site is a Site at work.
type site struct {
	Site
	cfg     *Config
	network *channel.Network
	inboxes []chan envelope // nil for agents elsewhere
	epoch   time.Time
	stopped chan struct{}
}

func serve(cfg *Config, public Site) {
	n := cfg.Graph.Len()
	s := &site{Site: public, cfg: cfg, network: cfg.newNetwork(), inboxes: make([]chan envelope, n), stopped: make(chan struct{})}
	stations := make([]station, n)
	dismiss, err := cast(cfg, s.network, stations, s.Agents)
	if err != nil {
		s.Reports <- Report{Final: true, Failure: err.Error()}
		return
	}
	hosts := make([]*freeHost, len(s.Agents))
	for k, agent := range s.Agents {
		s.inboxes[agent] = make(chan envelope, 2*cfg.Graph.Degree(agent)+2)
		hosts[k] = newFreeHost(s, stations, agent)
		s.Reports <- Report{Content: report{Steps: []stepReport{{Agent: agent, Estimate: slices.Clone(stations[agent].estimate)}}}}
	}
	s.Reports <- Report{Content: report{Ready: true}}

	var running sync.WaitGroup
	var stranded []channel.Packet
	if first := <-s.Orders; first.Content.Kind == orderStart {
		if s.epoch = first.Content.Epoch; s.epoch.IsZero() {
			s.epoch = time.Now()
		}
		for _, h := range hosts {
			running.Go(h.run)
		}
		running.Go(func() { stranded = s.admit() })
		s.relayOrders()
	}
	close(s.stopped)
	running.Wait()
	dismiss()
	s.closeBooks(hosts, stranded)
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
		case kind != orderCensus:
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
func (s *site) admit() []channel.Packet {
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
				return []channel.Packet{p}
			}
		}
	}
}

// closeBooks counts the packets left in every queue and channel.
func (s *site) closeBooks(hosts []*freeHost, stranded []channel.Packet) {
	final := Report{Final: true, Content: report{Traffic: s.network.Traffic()}}
	for _, h := range hosts {
		left := slices.Concat(h.outbound, h.early, stranded)
		stranded = nil
		for len(h.inbox) > 0 {
			if e := <-h.inbox; e.order.Kind == 0 {
				left = append(left, e.packet)
			}
		}
		final.Held += h.links.Close(left...)
		h.tell(nil)
	}
	s.Reports <- final
}
