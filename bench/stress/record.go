package stress

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
)

// record is a run as seen from outside the engine: what each agent was shown,
// and what became of each packet. The checks read nothing else.
type record struct {
	*scenario
	setup  *bench.Setup
	result *bench.Result
	steps  [][]step // by agent
	events []channel.Event
	counts []roundCounts // after each round
}

// step is what one agent saw in one step, and what it made of it.
type step struct {
	round    int
	links    []linkState
	estimate uint64 // a hash of its bits
}

type linkState struct {
	fresh, silent bool
	senderStep    int // of the last message; 0 if there is none
}

type roundCounts struct {
	round                                          int
	sent, duplicated, delivered, dropped, inFlight int64
}

// recordingAgent wraps an agent and notes its steps. They outlive a restart, as its links do.
type recordingAgent struct {
	actor.Agent
	steps *[]step
}

func (s recordingAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	seen := step{round: in.Round(), links: make([]linkState, in.Degree())}
	for link := range seen.links {
		seen.links[link] = linkState{in.Fresh(link), in.Silent(link), in.SenderStep(link)}
	}
	s.Agent.Step(in, out)
	for _, x := range s.Estimate() {
		seen.estimate = (seen.estimate ^ math.Float64bits(x)) * 0x9e3779b97f4a7c15
		seen.estimate ^= seen.estimate >> 32
	}
	*s.steps = append(*s.steps, seen)
}

// recordRun runs an experiment and records every agent's steps.
func (s *scenario) recordRun(ctx context.Context, e bench.Experiment, engine bench.Engine) (r *record, err error) {
	r = &record{scenario: s}
	if e.Clock != "real" && e.Stop != localStop {
		e.Stop = "first" // see settled.go
	}
	r.setup, err = bench.Prepare(e, nil)
	if err != nil {
		return nil, err
	}
	r.steps = make([][]step, r.setup.Network.Len())
	recording := func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		newAgent := cfg.NewAgent
		cfg.NewAgent = func(agent int) actor.Agent { return recordingAgent{newAgent(agent), &r.steps[agent]} }
		return engine(ctx, cfg)
	}
	r.result, err = s.run(ctx, r.setup, recording, bench.Observer{
		Round: func(p *bench.Progress) error {
			c := p.Counts
			r.counts = append(r.counts, roundCounts{p.Round, c.Sent, c.Duplicated, c.Delivered, c.TotalDropped(), c.InFlight})
			return nil
		},
		Events: func(events []channel.Event) error {
			r.events = append(r.events, events...)
			if len(r.events) > maxEvents {
				return errTooManyPackets
			}
			return nil
		},
	})
	return r, err
}

// maxEvents bounds the memory of a record, to some 500 MB.
const maxEvents = 5_000_000

var errTooManyPackets = errors.New("the run has not ended after 5 million packets")

// run interrupts the run if the scenario says so.
func (s *scenario) run(ctx context.Context, setup *bench.Setup, engine bench.Engine, observers ...bench.Observer) (*bench.Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return setup.RunOn(ctx, engine, append(observers, bench.Observer{Round: func(p *bench.Progress) error {
		if s.cancelAt > 0 && p.Round >= s.cancelAt {
			cancel()
		}
		return nil
	}})...)
}

// byLink sorts the events by receiver, and then by its link to the sender.
func (r *record) byLink() [][][]*channel.Event {
	network := r.setup.Network
	sorted := make([][][]*channel.Event, network.Len())
	for agent := range sorted {
		sorted[agent] = make([][]*channel.Event, network.Degree(agent))
	}
	for i := range r.events {
		e := &r.events[i]
		link, _ := slices.BinarySearch(network.Neighbors(e.To), e.From)
		sorted[e.To][link] = append(sorted[e.To][link], e)
	}
	return sorted
}

func (r *record) name(agent int) string { return r.setup.Network.Name(agent) }

func (r *record) inOrder() bool { return r.setup.Schedule.Async && r.setup.Schedule.Tau == 1 }

// skipsNone reports whether every message must be used. A sender runs on ahead if it has
// given the receiver up, or does not hear it.
func (r *record) skipsNone() bool {
	return r.inOrder() && r.setup.Schedule.GiveUp == 0 && !r.setup.Network.Directed()
}
