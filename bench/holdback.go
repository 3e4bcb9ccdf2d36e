package bench

import (
	"cmp"
	"maps"
	"slices"
	"unsafe"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/channel"
)

// A run converges in round k only if its error stays within the tolerance, which the
// rounds after k must show. Observers do not see those until the error leaves the
// tolerance again. If it stays, they never do, and the run is reported as it was at k.

// maxHeldBytes bounds what is held back. Beyond it a copy of the run looks ahead instead.
var maxHeldBytes = 64 << 20

// holdBack is the run as it stood at round k, and what has happened since.
type holdBack struct {
	outcome  *actor.Outcome
	inFlight []channel.Event
	progress *Progress

	calls []func() // to the observers, in their order
	bytes int
}

// beginHolding holds back all that follows a round. The real clock cannot go back, so there it does nothing.
func (r *run) beginHolding(sample *actor.Sample) {
	if outcome, inFlight := sample.IfEnded(); outcome != nil {
		r.held = &holdBack{outcome: outcome, inFlight: inFlight, progress: r.progress.clone()}
	}
}

// release shows the observers all that was held back.
func (r *run) release() {
	if held := r.held; held != nil {
		r.held = nil
		for _, call := range held.calls {
			call()
		}
	}
}

// rewind returns to round k, and returns the outcome that the run had then.
func (r *run) rewind() *actor.Outcome {
	held := r.held
	r.held, r.progress, r.against = nil, *held.progress, held.progress.MeasuredAgainst
	if len(held.inFlight) > 0 {
		r.showEvents(held.inFlight)
	}
	return held.outcome
}

func (h *holdBack) add(bytes int, call func()) {
	h.calls, h.bytes = append(h.calls, call), h.bytes+bytes
}

func (r *run) showRound(p *Progress) {
	if r.held != nil {
		kept := &Progress{Point: p.Point}
		if slices.ContainsFunc(r.observers, func(o Observer) bool { return o.Round != nil }) {
			kept = p.clone()
		}
		r.held.add(kept.bytes(), func() { r.showRound(kept) })
		return
	}
	for _, o := range r.observers {
		if o.Round != nil && r.err == nil {
			err := o.Round(p)
			r.err = cmp.Or(r.err, err) // a measure that it took may have failed
		}
	}
	r.trace.Add(p.Round, p.Point)
}

func (r *run) showEvents(events []channel.Event) {
	if r.held != nil {
		kept := slices.Clone(events)
		r.held.add(len(kept)*int(unsafe.Sizeof(channel.Event{})), func() { r.showEvents(kept) })
		return
	}
	for _, o := range r.observers {
		if o.Events != nil && r.err == nil {
			r.err = o.Events(events)
		}
	}
}

func (r *run) showSpan(span actor.Span) {
	if r.held != nil {
		r.held.add(int(unsafe.Sizeof(span)), func() { r.showSpan(span) })
		return
	}
	for _, o := range r.observers {
		if o.Spans != nil && r.err == nil {
			r.err = o.Spans(span)
		}
	}
}

// clone returns a copy that stays valid after the round.
func (p *Progress) clone() *Progress {
	kept := *p
	kept.Counts, kept.Estimates, kept.Exposed = new(*p.Counts), slices.Clone(p.Estimates), slices.Clone(p.Exposed)
	kept.Halted = slices.Clone(p.Halted)
	numbers := slices.Concat(p.Estimates...)
	for i, x := range p.Estimates {
		kept.Estimates[i], numbers = numbers[:len(x):len(x)], numbers[len(x):]
	}
	for i, exposed := range p.Exposed {
		kept.Exposed[i] = maps.Clone(exposed)
	}
	return &kept
}

// bytes is about the memory that a clone takes.
func (p *Progress) bytes() int {
	total := int(unsafe.Sizeof(*p) + unsafe.Sizeof(*p.Counts))
	for _, x := range p.Estimates {
		total += 24 + 8*len(x)
	}
	for _, exposed := range p.Exposed {
		total += 64 * len(exposed)
	}
	return total
}
