package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

// waveAgent is one agent of MB-ADM under on-loss=wave. Putting zⱼ = 4βx − 2qⱼ
// turns the published method into [neighbor.Waves] with P = 4β and α = ½, plus
// a proximal term. With d the degree and ε = 2μ − 4β, the step is
//
//	x ← argmin f(y) − (Σzⱼ)ᵀy + Pd/2‖y‖² + εd/2‖y − x‖²
//
// It is proved under random loss for ε ≥ 0, that is β ≤ μ/2. D-ADMM uses it with ε = 0.
type waveAgent struct {
	local
	waves       neighbor.Waves
	mu, epsilon float64
}

func (a *waveAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	degree := a.waves.Receive(in, a.v)
	a.move(in, out, degree)
}

// move takes the step, and sends.
func (a *waveAgent) move(in *actor.Inbox, out *actor.Outbox, degree int) {
	if a.epsilon != 0 {
		floats.AddScaled(a.v, -a.epsilon*float64(degree), a.x)
	}
	a.solveOver(degree, 2*a.mu)
	a.waves.Send(in, out, a.x)
}

// relaxAgent is one agent of MB-ADM under on-loss=relax. It is a waveAgent until
// it meets a fault, or a neighbour that has. Then it moves the proximal term into
// its links, zⱼ += εx, and is for good an agent of relaxed ADMM with ρ = 2μ.
// A byte in each message says which of the two it is.
type relaxAgent struct {
	waveAgent
	relaxed bool
	alpha   float64 // once it has relaxed
	gap     float64 // 2μ − 4β, by which the penalty grows
}

func (a *relaxAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	if !a.relaxed && meetsFault(in) {
		a.relax(in.Degree())
	}
	degree := a.waves.Receive(in, a.v)
	if a.relaxed {
		a.convertMessages(in)
		out.MarkFallback()
	}
	a.move(in, out, degree)
	for link := range in.Degree() {
		out.SetSize(link, 8*len(a.x)+1)
		if !a.relaxed {
			out.SetHeader(link, 0)
		}
	}
}

// senderRelaxed reads the byte. A header stands for the published form and none for
// the relaxed one, which spares a lossy run the time to write and read it.
func senderRelaxed(in *actor.Inbox, link int) bool { return len(in.Header(link)) == 0 }

// meetsFault reports whether this step is other than one of the published method,
// which has from every neighbour the message of the step before.
func meetsFault(in *actor.Inbox) bool {
	if in.Step() == 1 {
		return false
	}
	if in.Restarts() > 0 {
		return true
	}
	for link := range in.Degree() {
		if !in.Fresh(link) || senderRelaxed(in, link) || in.SenderStep(link) != in.Step()-1 {
			return true
		}
	}
	return false
}

func (a *relaxAgent) relax(degree int) {
	for link := range degree {
		floats.AddScaled(a.waves.Of(link), a.gap, a.x)
		a.waves.SetAlpha(link, a.alpha)
	}
	a.relaxed = true
	a.waves.Penalty = 2 * a.mu
	a.epsilon = 0
}

// convertMessages makes up for the smaller penalty of each neighbour that has not
// relaxed yet: its message counts as m + εx, which adds αεx to zⱼ.
func (a *relaxAgent) convertMessages(in *actor.Inbox) {
	for link := range in.Degree() {
		if !senderRelaxed(in, link) && in.Fresh(link) && !in.Silent(link) {
			floats.AddScaled(a.waves.Of(link), a.alpha*a.gap, a.x)
			floats.AddScaled(a.v, -a.alpha*a.gap, a.x)
		}
	}
}
