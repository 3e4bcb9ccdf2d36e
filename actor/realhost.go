package actor

import (
	"slices"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/remote"
)

// realHost drives the host of one agent by real timers.
type realHost struct {
	*host
	site     *site
	agent    int
	inbox    chan envelope
	orders   []remote.Order     // received and not yet carried out
	round    int                // of the last call
	early    []linklayer.Packet // of a round whose call has yet to come
	called   bool               // the conductor waits for the step under way
	steps    []remote.Step      // not yet told
	outbound []linklayer.Packet // not yet passed on
}

func newRealHost(s *site, states []agentState, agent int) *realHost {
	h := &realHost{site: s, agent: agent, inbox: s.inboxes[agent]}
	links := s.network.NewSwitch(func(p linklayer.Packet) {
		p.Round = int32(h.round)
		h.outbound = append(h.outbound, p)
	})
	h.host = &host{cfg: s.cfg, links: links, agents: states, recorder: h}
	return h
}

func (h *realHost) record(r *remote.Step) bool {
	kept := *r
	kept.Estimate = slices.Clone(r.Estimate)
	h.steps = append(h.steps, kept)
	return true
}

// run is the host's goroutine. After a failure it goes on emptying its inbox, so
// as not to block the others.
func (h *realHost) run() {
	timer := time.NewTimer(0)
	defer timer.Stop()
	err := contain.Call("the run", func() error {
		h.start([]int{h.agent})
		for h.sleep(timer.C) && h.work() {
			if next := h.next(); len(h.orders) > 0 {
				timer.Reset(0)
			} else if next != agenda.Never {
				timer.Reset(next - h.site.now())
			}
		}
		return h.err
	})
	if err != nil {
		h.site.Reports <- remote.Report{Failure: err.Error()}
		for h.sleep(nil) {
			h.orders = h.orders[:0]
		}
	}
}

// sleep waits for the timer or for envelopes, and returns false if the site stops.
func (h *realHost) sleep(timer <-chan time.Time) bool {
	select {
	case <-h.site.stopped:
		return false
	case e := <-h.inbox:
		h.open(e)
	case <-timer:
	}
	for range len(h.inbox) {
		h.open(<-h.inbox)
	}
	return true
}

func (h *realHost) open(e envelope) {
	colors := h.cfg.Schedule.Colors
	switch p := &e.packet; {
	case e.order.Kind != 0:
		h.orders = append(h.orders, e.order)
	case int(p.Round) > h.round && (colors == nil || colors[p.From] == colors[p.To]):
		// A quick neighbour has stepped before our own call came. Agents that
		// step together must not see each other's messages of this round.
		h.early = append(h.early, *p)
	default:
		h.links.Accept(*p)
	}
}

// work does what is due, and returns false if a step failed or the site stopped.
func (h *realHost) work() bool {
	now := h.site.now()
	h.process(now)
	if h.err != nil {
		return false
	}
	for _, o := range h.orders {
		if o.Kind == remote.Call {
			h.called, h.round = true, o.Round
			h.links.LastDue = 0
			h.call([]int{h.agent}, o.Round, now)
			for _, p := range h.early {
				h.links.Accept(p)
			}
			h.early = h.early[:0]
			continue
		}
		var a remote.Answer
		h.describe(&a, h.agent, now)
		h.tell(&a)
	}
	h.orders = h.orders[:0]

	// The conductor hears of a packet before its receiver can, so that the
	// counts never show more arrived than sent.
	if len(h.steps) > 0 || len(h.outbound) > 0 {
		h.tell(nil)
	}
	if !h.dispatch() {
		return false
	}
	if h.called && !h.agents[h.agent].busy() {
		h.called = false
		h.tell(&remote.Answer{Sent: now, Arrived: h.links.LastDue, Agent: h.agent})
	}
	return true
}

// tell reports all that has happened since it last did.
func (h *realHost) tell(a *remote.Answer) {
	h.site.Reports <- remote.Report{Counts: h.links.Counts, Steps: h.steps, Events: h.links.Events, Answer: a}
	h.links.Counts, h.links.Events, h.steps = channel.Counts{}, nil, nil
}

// dispatch passes packets on. It reads its own inbox while it waits, so two
// hosts with full inboxes never wait for each other.
func (h *realHost) dispatch() bool {
	for sent := 0; sent < len(h.outbound); {
		p := h.outbound[sent]
		near, far := h.site.inboxes[p.To], h.site.Out // one ends up nil, and select never takes that
		if near != nil {
			far = nil
		} else {
			now := h.site.now()
			p.SentAt, p.Due = p.SentAt-now, p.Due-now
		}
		select {
		case near <- envelope{packet: p}:
			sent++
		case far <- p:
			sent++
		case e := <-h.inbox:
			h.open(e)
		case <-h.site.stopped:
			h.outbound = h.outbound[sent:]
			return false
		}
	}
	h.outbound = h.outbound[:0]
	return true
}
