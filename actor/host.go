package actor

import (
	"slices"
	"sync"
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/remote"
)

// agentState is a host's record of one agent.
type agentState struct {
	outageCount
	mail     *linklayer.Mail // nil while a step is under way: the agent has it then
	steps    int             // that have ended
	began    time.Duration   // when its latest step did
	fresh    int             // the messages that were waiting for that step
	restarts int
	forgot   bool // it restarted during a step, and the links have yet to be told
	halted   bool // for good

	resendAt time.Duration
	alarmSet bool
	inDegree int
	checked  int           // the links before this one are known not to be overdue
	heldFrom time.Duration // since when it has had enough fresh messages, and waits only for overdue links
	heldBy   int           // the last link that it found overdue

	live      int           // at least so many of its links are live
	liveUntil time.Duration // until then
}

func (a *agentState) busy() bool { return a.mail == nil }

// startAgents starts a goroutine for each of the agents, and returns what ends
// them. The states are those of the whole run, by agent.
func startAgents(cfg *Config, network *linklayer.Network, agents []int) (states []agentState, stop func(), err error) {
	processes, mails, err := newProcesses(cfg, agents)
	if err != nil {
		cfg.Release()
		return nil, nil, err
	}
	states = make([]agentState, cfg.Graph.Len())
	var running sync.WaitGroup
	for k, agent := range agents {
		states[agent] = agentState{mail: &mails[k], inDegree: cfg.inDegree(agent), heldFrom: agenda.Never}
		conn := network.Connect(agent)
		running.Go(func() { processes[k].run(conn) })
	}
	return states, func() {
		for _, agent := range agents {
			network.Disconnect(agent)
		}
		running.Wait()
		cfg.Release()
	}, nil
}

// firstReport tells the conductor of an agent that has yet to step.
func (a *agentState) firstReport(agent int) remote.Step {
	return remote.Step{Agent: agent, Estimate: slices.Clone(a.mail.Estimate), Exposed: a.mail.Exposed}
}

// recorder gets each finished step, before its messages leave. It returns false to end the host's work there.
type recorder interface{ record(*remote.Step) bool }

// host decides when its agents step. It is a state machine that both clocks
// drive: they ask when its next event is, and tell it that the time has come.
type host struct {
	cfg      *Config
	links    *linklayer.Switch
	agents   []agentState // of the whole run; it touches only its own
	outages  outages
	finishes agenda.Agenda[int32]
	alarms   agenda.Agenda[int32]
	ready    []int32 // agents whose gate may have opened
	recorder recorder
	ended    bool
	err      error

	// These are scratch.
	step   faults.Step
	report remote.Step
}

// start schedules the first events of the host's agents.
func (h *host) start(agents []int) {
	h.outages = newOutages(h.cfg.Faults, agents)
	for _, agent := range agents {
		if h.cfg.Schedule.Async {
			h.setAlarm(agent, 0)
		}
	}
}

// next is the time of the host's next event.
func (h *host) next() time.Duration {
	return min(h.links.Next(), h.finishes.Next(), h.alarms.Next(), h.outages.next())
}

// process handles all that is due. Gates are tried only after every message of
// this instant has arrived, so an agent's number gives it no head start.
func (h *host) process(now time.Duration) {
	for h.outages.next() <= now {
		h.applyOutage(h.outages.pop(), now)
	}
	for h.finishes.Next() <= now {
		h.finish(int(h.finishes.Pop()), now)
		if h.ended {
			return
		}
	}
	h.links.Deliver(now)
	h.answer(now)
	if h.cfg.Schedule.Async {
		h.tryGates(now)
	}
}

// call begins a step of each agent that is up.
func (h *host) call(agents []int, round int, now time.Duration) {
	for _, agent := range agents {
		if a := &h.agents[agent]; a.down == 0 && !a.halted {
			h.begin(agent, round, now)
		}
	}
}

// begin sends an agent its mail. Steps cannot see each other, so it does not
// matter when, or on which core, the agent's goroutine then takes the step.
func (h *host) begin(agent, round int, now time.Duration) {
	a := &h.agents[agent]
	mail, step := a.mail, a.steps+1
	a.mail = nil
	a.began = now
	a.checked, a.liveUntil = 0, 0
	a.fresh = h.links.Waiting(agent)
	mail.Round, mail.Step, mail.Restarts = round, step, a.restarts
	mail.Halt = h.dismissed(agent)
	h.links.Hand(agent, mail, now, h.opening(agent) || mail.Halt)
	h.step.Agent, h.step.Count, h.step.Now = agent, step, now
	h.cfg.Faults.Time(&h.step)
	h.finishes.Push(now+h.step.Duration, int32(agent))
}

// opening reports whether the agent's next step is one that needs no message.
func (h *host) opening(agent int) bool {
	isHub := h.cfg.Hub && agent == len(h.agents)-1
	return h.agents[agent].steps == 0 && !isHub
}

// finish takes an agent's mail back when its step's time is up. A step is atomic:
// once begun it ends and sends, even if an outage has begun since.
func (h *host) finish(agent int, now time.Duration) {
	a := &h.agents[agent]
	mail := h.links.Collect(agent)
	if mail.Err != nil {
		h.err, h.ended = mail.Err, true
		return
	}
	r := &h.report
	r.Agent, r.Step, r.Fresh = agent, a.steps+1, a.fresh
	r.HeldBy = a.heldBy
	r.HeldFrom, r.Began, r.Ended = a.heldFrom, a.began, now
	r.Estimate, r.Exposed, r.Fallback, r.Halted = mail.Estimate, mail.Exposed, mail.Fallback, mail.Halt
	if !h.recorder.record(r) {
		h.ended = true
		return
	}
	a.steps++
	a.mail, a.halted = mail, mail.Halt
	h.links.Transmit(agent, mail, now)
	h.applyAmnesia(agent)
	h.wait(agent, now)
}

func (h *host) applyOutage(e outageEvent, now time.Duration) {
	a := &h.agents[e.agent]
	a.apply(e)
	h.links.SetDeaf(e.agent, a.deaf > 0)
	if !e.over {
		return
	}
	if e.Forget {
		a.restarts++
		a.forgot = true
	}
	h.applyAmnesia(e.agent)
	h.links.Resume(e.agent, now)
	h.wait(e.agent, now)
}

func (h *host) applyAmnesia(agent int) {
	if a := &h.agents[agent]; a.forgot && !a.busy() {
		a.forgot = false
		h.links.Forget(agent)
	}
}
