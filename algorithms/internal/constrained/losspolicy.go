package constrained

import (
	"cmp"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

// hubRule is the parameter of the coupled methods with a hub.
type hubRule struct {
	OnLoss string `param:"on-loss" is:"damp|hold" auto:"damp" help:"damp: a block with no new price repeats its report, and the dual step shrinks with the share of new reports; hold: everyone goes on from the last values"`
}

func (m *hubRule) policy(s method.Setting) lossPolicy {
	m.OnLoss = cmp.Or(m.OnLoss, "damp")
	return lossPolicy{damps: m.OnLoss != neighbor.Hold, repliesToFresh: s.Scheduler == method.Async}
}

// advice is for a run with a hub that has diverged.
func (m *hubRule) advice(s method.Setting) func() string {
	return func() string {
		switch {
		case m.OnLoss == neighbor.Hold:
			return "use on-loss=damp, and parameters that draw no warning"
		case s.Late && s.Scheduler == method.Color:
			return "lengthen the deadline, so that fewer messages come late"
		}
		return "use parameters that draw no warning, or milder faults"
	}
}

// lossPolicy says how blocks and hub treat a missing message. Without faults it
// changes nothing. Holding alone is not enough: the multiplier then steps on one
// stale violation again and again, and under heavy loss it overshoots and diverges.
type lossPolicy struct {
	damps          bool
	repliesToFresh bool // the hub replies only to blocks that have just reported
}

// repliesTo reports whether the hub sends to a block in this step.
func (m lossPolicy) repliesTo(in *actor.Inbox, block int) bool {
	return !m.repliesToFresh || in.Fresh(block)
}

// An agent with nothing new to say repeats itself, or else periodic loss could take
// all that it ever says. A repeat has a header: the step from which it dates, and
// then provisionalMark if the hub should wait for a better one.
const provisionalMark = 1

// dateOf is the sender's step from which a link's last message dates.
func dateOf(in *actor.Inbox, link int) int64 {
	if header := in.Header(link); len(header) > 0 {
		return header[0]
	}
	return int64(in.SenderStep(link))
}

func isProvisional(in *actor.Inbox, link int) bool { return len(in.Header(link)) > 1 }

// lastUsed is the date of the last message that an agent has used from one link.
type lastUsed int64

// advance reports whether the link has a later message, which then counts as used.
func (u *lastUsed) advance(in *actor.Inbox, link int) bool {
	before := *u
	*u = lastUsed(dateOf(in, link))
	return *u > before
}
