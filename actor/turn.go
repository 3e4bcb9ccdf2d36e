package actor

import (
	"fmt"
	"slices"
)

// turn is all that passes between a host and an agent's goroutine for one step.
// It belongs to whoever holds the baton that lists it.
type turn struct {
	in       Inbox
	out      Outbox
	estimate []float64
	wake     chan *baton
	forget   bool // start from a new agent
	err      error
}

// baton is a list of turns. It goes from one agent's goroutine straight to the
// next, and from the last back to the host: one channel send a step.
type baton struct {
	turns []*turn
	done  chan struct{}
}

func (b *baton) pass() {
	if len(b.turns) > 0 {
		b.turns[0].wake <- b
	} else {
		b.done <- struct{}{}
	}
}

// performer is what an agent's goroutine owns.
type performer struct {
	cfg   *Config
	index int
	agent Agent
}

// newPerformer makes the agent, and puts its first estimate in the turn.
func newPerformer(cfg *Config, index int, t *turn) *performer {
	p := &performer{cfg: cfg, index: index}
	defer p.rescue(t)
	p.agent = cfg.NewAgent(index)
	t.estimate = slices.Clone(p.agent.Estimate())
	return p
}

// perform is an agent's goroutine. It ends when wake is closed.
func (p *performer) perform(wake <-chan *baton) {
	for b := range wake {
		p.step(b.turns[0])
		b.turns = b.turns[1:]
		b.pass()
	}
}

func (p *performer) step(t *turn) {
	defer p.rescue(t)
	if t.forget {
		p.agent, t.forget = p.cfg.NewAgent(p.index), false
	}
	p.agent.Step(&t.in, &t.out)
	estimate := p.agent.Estimate()
	if len(estimate) != len(t.estimate) {
		t.err = fmt.Errorf("agent %s changed the length of its estimate from %d to %d",
			p.cfg.Graph.Name(p.index), len(t.estimate), len(estimate))
	}
	copy(t.estimate, estimate)
}

func (p *performer) rescue(t *turn) {
	if cause := recover(); cause != nil {
		t.err = fmt.Errorf("agent %s panicked: %v", p.cfg.Graph.Name(p.index), cause)
	}
}
