package actor

import (
	"fmt"
	"slices"
)

// turn is all that passes between a host and an agent's goroutine for one step.
// It is the agent's from when the baton comes until the agent gives it back.
type turn struct {
	in       Inbox
	out      Outbox
	estimate []float64
	wake     chan *baton
	forget   bool // start from a new agent
	err      error
}

// baton is a list of turns. It goes from one agent's goroutine straight to the
// next. Each gives its turn back on done, but the last on home, where the host
// waits: so the host wakes once, not once a step.
type baton struct {
	turns      []*turn
	done, home chan<- struct{}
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
//
// It passes the baton on before it steps. An idle thread that sees a goroutine
// about to run waits a little, where it would else sleep and be woken, at great
// cost, by the very next send.
func (p *performer) perform(wake <-chan *baton) {
	for b := range wake {
		t, back := b.turns[0], b.home
		if b.turns = b.turns[1:]; len(b.turns) > 0 {
			back = b.done
			b.turns[0].wake <- b
		}
		p.step(t)
		back <- struct{}{}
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
