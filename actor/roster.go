package actor

import (
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
)

// roster plays out agents' outages in order of time. Outages are a function of
// the seed, so a host and the conductor each keep a roster and need not talk.
type roster struct {
	faults  *faults.Stack
	changes agenda.Agenda[change]
}

// change is the start or the end of an outage.
type change struct {
	faults.Outage
	agent, source, k int
	over             bool
}

// condition counts the outages that an agent is in, as they may overlap.
type condition struct{ down, deaf int32 }

func (c *condition) apply(ch change) {
	delta := int32(1)
	if ch.over {
		delta = -1
	}
	c.down += delta
	if ch.Deaf {
		c.deaf += delta
	}
}

func newRoster(stack *faults.Stack, agents []int) roster {
	r := roster{faults: stack}
	for source := range stack.OutageSources() {
		for _, agent := range agents {
			r.schedule(agent, source, 0, 0)
		}
	}
	return r
}

func (r *roster) schedule(agent, source, k int, after time.Duration) {
	if outage, ok := r.faults.Outage(source, agent, k, after); ok {
		outage.Start = max(outage.Start, after)
		outage.End = max(outage.End, outage.Start+1) // so that time moves on
		r.changes.Push(outage.Start, change{Outage: outage, agent: agent, source: source, k: k})
	}
}

func (r *roster) next() time.Duration { return r.changes.Next() }

func (r *roster) pop() change {
	ch := r.changes.Pop()
	switch {
	case ch.over:
		r.schedule(ch.agent, ch.source, ch.k+1, ch.End)
	case ch.End != faults.Forever:
		end := ch
		end.over = true
		r.changes.Push(ch.End, end)
	}
	return ch
}
