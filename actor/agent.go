// Package actor runs agents: a goroutine for each, under a scheduler and a clock.
//
// An [Agent] is a state machine that knows nothing of goroutines, time or loss.
// A run has three parts:
//
//   - An agent's goroutine (agent.go) receives its messages on one Go channel,
//     takes a step, and sends its own messages on another.
//   - A host (host.go) decides when its agents step. On the virtual clock one host
//     has them all and jumps from event to event; on the real clock each agent has
//     its own, which sleeps.
//   - The conductor (conductor.go) calls the rounds of the sync and color
//     schedulers, gathers estimates and counts for the observer, and ends the run.
package actor

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/linklayer"
)

// Agent is one participant of a method.
type Agent interface {
	// Step reads what has come, computes, and posts what is to be sent. Neither
	// argument, nor a slice from them, may be kept past the call.
	Step(in *Inbox, out *Outbox)
	// Estimate is the agent's current answer, always of the same length. It is
	// copied at once. A hub may have none.
	Estimate() []float64
}

// process is all that an agent's goroutine owns.
type process struct {
	cfg      *Config
	index    int
	agent    Agent
	restarts int
	stopper  *stopper // if the run has a rule
	in       Inbox
	out      Outbox
}

// run is an agent's goroutine. All that it knows of the others comes in on
// conn.In, and all that it says goes out on conn.Out.
func (p *process) run(conn linklayer.Conn) {
	var mail *linklayer.Mail
	defer func() {
		if mail != nil { // the user's code panicked, or called runtime.Goexit
			mail.Err = contain.Mishap("agent "+p.cfg.Graph.Name(p.index), recover())
			conn.Out <- mail
		}
	}()
	for mail = range conn.In {
		p.step(mail)
		conn.Out <- mail
	}
	mail = nil
}

func (p *process) step(mail *linklayer.Mail) {
	if mail.Restarts != p.restarts {
		p.agent, p.restarts = p.cfg.NewAgent(p.index), mail.Restarts
		p.stopper = newStopper(p.cfg, p.index, mail.Step-1)
		mail.ForgetOld()
	}
	if mail.Halt { // the host has dismissed it
		mail.Alike = false
		p.report(mail)
		return
	}
	if p.stopper != nil {
		p.stopper.takeLevels(mail)
	}
	p.in.mail = mail
	p.out.slots, p.out.used, p.out.alike = mail.Slots, false, false
	p.agent.Step(&p.in, &p.out)
	p.in.mail, p.out.slots = nil, nil
	mail.Alike, mail.Fallback, mail.Halt = p.out.alike, p.out.fallback, p.out.halt
	p.report(mail)
	if p.stopper != nil && mail.Err == nil {
		p.stopper.addLevel(mail, p.agent)
		mail.Err = p.stopper.checkLinks(p.cfg, p.index, mail.Step)
	}
}

// report puts what observers see of the agent into its mail.
func (p *process) report(mail *linklayer.Mail) {
	mail.Exposed = p.exposed()
	estimate := p.agent.Estimate()
	if len(estimate) != len(mail.Estimate) {
		mail.Err = fmt.Errorf("agent %s changed the length of its estimate from %d to %d",
			p.cfg.Graph.Name(p.index), len(mail.Estimate), len(estimate))
	}
	copy(mail.Estimate, estimate)
}

// newProcesses makes the agents one after another, and for each a mail with its first estimate.
func newProcesses(cfg *Config, agents []int) (processes []process, mails []linklayer.Mail, err error) {
	processes = make([]process, len(agents))
	degrees := make([]int, len(agents))
	for k, agent := range agents {
		degrees[k] = cfg.Graph.Degree(agent)
	}
	mails = linklayer.NewMails(degrees)
	var making int
	err = contain.Call("its constructor", func() error {
		for k, index := range agents {
			making = index
			processes[k] = process{cfg: cfg, index: index, agent: cfg.NewAgent(index), stopper: newStopper(cfg, index, 0)}
			mails[k].Estimate = slices.Clone(processes[k].agent.Estimate())
			mails[k].Exposed = processes[k].exposed()
		}
		return nil
	})
	if err != nil {
		return nil, nil, fmt.Errorf("agent %s: %w", cfg.Graph.Name(making), err)
	}
	return processes, mails, nil
}
