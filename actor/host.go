package actor

import (
	"sync"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
)

// station is a host's record of one agent.
type station struct {
	turn
	condition
	steps     int
	began     time.Duration // its latest step
	busy      bool          // a step has begun, and its time is not up
	unplayed  bool          // and the agent's goroutine has yet to take it
	forgotten bool          // it restarted with amnesia during a step

	resendAt time.Duration
	alarmSet bool
	blocker  int // the gate found no overdue link before this one
}

// stepReport tells the conductor of a finished step.
type stepReport struct {
	Agent, Step  int
	Began, Ended time.Duration
	Estimate     []float64
}

// host decides when its agents step. It is a state machine that both clocks
// drive: they ask when its next event is, and tell it that the time has come.
type host struct {
	cfg      *Config
	links    *channel.Switch
	stations []station // of the whole run; it touches only its agents'
	roster   roster
	finishes agenda.Agenda[int32]
	alarms   agenda.Agenda[int32]
	relay    *relay
	wave     []*turn // begun and not yet played
	inWave   []int32
	stirred  []int32 // agents whose gate may have opened
	step     faults.Step
	// report gets each finished step, before its messages leave. It returns
	// false to halt the host there.
	report func(stepReport) bool
	halted bool
	err    error
}

func newHost(cfg *Config, links *channel.Switch, stations []station, agents []int) *host {
	h := &host{cfg: cfg, links: links, stations: stations, roster: newRoster(cfg.Faults, agents), relay: newRelay(len(agents))}
	links.Recall = h.play
	if cfg.Schedule.Async {
		for _, agent := range agents {
			h.alarm(agent, 0)
		}
	}
	return h
}

// cast starts a goroutine for each of the agents, and returns what ends them.
func cast(cfg *Config, network *channel.Network, stations []station, agents []int) (dismiss func(), err error) {
	performers := make([]*performer, len(agents))
	for k, agent := range agents {
		t := &stations[agent].turn
		if performers[k] = newPerformer(cfg, agent, t); t.err != nil {
			return nil, t.err
		}
	}
	var running sync.WaitGroup
	for k, agent := range agents {
		t, p, wake := &stations[agent].turn, performers[k], make(chan *baton, 1)
		t.in.ports, t.out.ports, t.wake = network.Ports(agent), network.Ports(agent), wake
		running.Go(func() { p.perform(wake) })
	}
	return func() {
		for _, agent := range agents {
			close(stations[agent].wake)
		}
		running.Wait()
	}, nil
}

// next is the time of the host's next event.
func (h *host) next() time.Duration {
	return min(h.links.Next(), h.finishes.Next(), h.alarms.Next(), h.roster.next())
}

// process handles all that is due. Gates are tried only after every message of
// this instant has arrived, so an agent's number gives it no head start.
func (h *host) process(now time.Duration) {
	for h.roster.next() <= now {
		h.change(h.roster.pop(), now)
	}
	for h.finishes.Next() <= now {
		if h.finish(int(h.finishes.Pop()), now); h.halted {
			return
		}
	}
	h.links.Deliver(now)
	if h.cfg.Schedule.Async {
		h.tendGates(now)
	}
}

func (h *host) change(ch change, now time.Duration) {
	st := &h.stations[ch.agent]
	st.apply(ch)
	h.links.SetDeaf(ch.agent, st.deaf > 0)
	if !ch.over {
		return
	}
	if st.forgotten = st.forgotten || ch.Forget; !st.busy {
		h.applyAmnesia(ch.agent)
	}
	h.links.Resume(ch.agent, now)
	h.wait(ch.agent, now)
}

func (h *host) applyAmnesia(agent int) {
	if st := &h.stations[agent]; st.forgotten {
		st.forgotten, st.forget = false, true
		h.links.Forget(agent)
	}
}

// call begins a step of each agent that is up.
func (h *host) call(agents []int, round int, now time.Duration) {
	for _, agent := range agents {
		if h.stations[agent].down == 0 {
			h.begin(agent, round, now)
		}
	}
}

// begin lends an agent its ports. Steps then gather in a wave, which is played
// only when one of them ends or the link layer needs their ports back.
func (h *host) begin(agent, round int, now time.Duration) {
	st := &h.stations[agent]
	h.links.Lend(agent, now, h.opening(agent))
	st.busy, st.unplayed, st.began, st.blocker, st.in.round = true, true, now, 0, round
	h.wave, h.inWave = append(h.wave, &st.turn), append(h.inWave, int32(agent))
	h.step.Agent, h.step.Count, h.step.Now = agent, st.steps+1, now
	h.cfg.Faults.Time(&h.step)
	h.finishes.Push(now+h.step.Duration, int32(agent))
}

// opening reports whether the agent's next step is one that needs no message.
func (h *host) opening(agent int) bool {
	return h.stations[agent].steps == 0 && (!h.cfg.Hub || agent != len(h.stations)-1)
}

func (h *host) play() {
	if len(h.wave) == 0 {
		return
	}
	h.relay.run(h.wave)
	for _, agent := range h.inWave {
		h.stations[agent].unplayed = false
		h.links.TakeBack(int(agent))
	}
	h.wave, h.inWave = h.wave[:0], h.inWave[:0]
}

// finish ends a step. A step is atomic: once begun it ends and sends, even if
// an outage has begun since.
func (h *host) finish(agent int, now time.Duration) {
	st := &h.stations[agent]
	if st.unplayed {
		h.play()
	}
	if st.err != nil {
		h.err, h.halted = st.err, true
		return
	}
	if !h.report(stepReport{Agent: agent, Step: st.steps + 1, Began: st.began, Ended: now, Estimate: st.estimate}) {
		h.halted = true
		return
	}
	st.steps++
	st.busy = false
	h.links.Send(agent, st.steps, now)
	h.applyAmnesia(agent)
	h.wait(agent, now)
}
