package neighbor

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/kernel"
)

// Waves is agent i's zᵢⱼ for each link, in the form of ADMM that loses nothing
// with a message (Bastianello et al., 2021). With a penalty P on each link:
//
//	step          x ← argmin f(y) − (Σzᵢⱼ)ᵀy + Pd/2‖y‖²
//	send          mᵢⱼ = 2Px − zᵢⱼ
//	on receipt    zᵢⱼ += α(mⱼᵢ − zᵢⱼ)
//	on loss       zᵢⱼ stays
//
// The link's flow zᵢⱼ − Px plays the part of the multiplier. Every fixed point
// is optimal, so there is no balance between the two ends for a loss to upset.
type Waves struct {
	Penalty float64   // P
	z       []float64 // link after link
	links   Links     // weighted by α
	dim     int
	silent  int // the links that were given up at the last receipt
}

// NewWaves returns zeros for an agent with so many links.
func NewWaves(penalty, alpha float64, degree, dim int) Waves {
	return Waves{Penalty: penalty, z: make([]float64, degree*dim), links: evenLinks(alpha, degree, dim), dim: dim}
}

// SetAlpha gives a link an α of its own.
func (w *Waves) SetAlpha(link int, alpha float64) { w.links.Weights[link] = alpha }

// Of returns zᵢⱼ on a link.
func (w *Waves) Of(link int) []float64 { return w.z[link*w.dim:][:w.dim] }

// Receive applies the fresh messages. It sets v to −Σzᵢⱼ over the links that are not given up, and counts those.
func (w *Waves) Receive(in *actor.Inbox, v []float64) (degree int) {
	clear(v)
	w.silent = w.links.over(in).Relax(v, w.z)
	return in.Degree() - w.silent
}

// Apply moves one zᵢⱼ towards a message, unless that is nil, and then subtracts zᵢⱼ from v.
func (w *Waves) Apply(link int, message, v []float64) {
	w.links.one(link, message).Relax(v, w.Of(link))
}

// Send is [Waves.Post], after it has set zᵢⱼ = Px on each link that is given up.
// That is a flow of zero, so the link's return disturbs little.
func (w *Waves) Send(in *actor.Inbox, out *actor.Outbox, x []float64) {
	if w.silent > 0 {
		for link := range in.Degree() {
			if in.Silent(link) {
				floats.ScaleTo(w.Of(link), w.Penalty, x)
			}
		}
	}
	w.Post(out, x)
}

// ShiftSilent adds sign·Px to zᵢⱼ on each link that is given up.
func (w *Waves) ShiftSilent(in *actor.Inbox, sign float64, x []float64) {
	for link := range in.Degree() {
		if in.Silent(link) {
			floats.AddScaled(w.Of(link), sign*w.Penalty, x)
		}
	}
}

// Post sends 2Px − zᵢⱼ on each link.
func (w *Waves) Post(out *actor.Outbox, x []float64) {
	kernel.Reflect(out.PostAll(len(x)), 2*w.Penalty, x, w.z)
}

// Compose sets dst to the message for one link.
func (w *Waves) Compose(dst []float64, link int, x []float64) {
	kernel.Reflect([][]float64{dst}, 2*w.Penalty, x, w.Of(link))
}

// Sum returns Σ(Px − zᵢⱼ) over the links, which stands for the sum of their multipliers.
func (w *Waves) Sum(x []float64) []float64 {
	sum := make([]float64, w.dim)
	for link := range w.links.Weights {
		floats.AddScaled(sum, w.Penalty, x)
		floats.Sub(sum, w.Of(link))
	}
	return sum
}
