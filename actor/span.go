package actor

import (
	"time"

	"github.com/admmsim/admmsim/internal/remote"
)

// Span is a stretch of one agent's time. Outside its spans an agent waits: for the
// next round or, under async, for S fresh messages.
type Span struct {
	Agent    int
	Kind     SpanKind
	From, To time.Duration
	// Step is the number of the step that it takes or waits to take, from 1, and
	// Fresh the number of links that had a new message when that step began.
	Step, Fresh int
	// Awaited is for a span that is [Held]: the neighbour that it waited for longest.
	Awaited int
}

// SpanKind says what an agent does in a [Span].
type SpanKind int

// The kinds of span.
const (
	Stepping SpanKind = iota + 1
	Held              // it has S fresh messages, and waits for a neighbour that τ lets it miss no longer
	Down              // in an outage; To is faults.Forever if that never ends
)

// passStep gives the observer the spans of a step that has ended.
func (c *conductor) passStep(r *remote.Step) {
	if r.HeldFrom < r.Began {
		c.cfg.Spans(Span{r.Agent, Held, r.HeldFrom, r.Began, r.Step, r.Fresh, c.cfg.Graph.Neighbors(r.Agent)[r.HeldBy]})
	}
	c.cfg.Spans(Span{r.Agent, Stepping, r.Began, r.Ended, r.Step, r.Fresh, 0})
}
