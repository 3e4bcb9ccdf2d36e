package neighbor

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/kernel"
)

// Multipliers is agent i's λᵢⱼ for each link. The published methods need
// λᵢⱼ = −λⱼᵢ, and one lost message breaks that for good. With s = β(xᵢ − x̂ⱼ):
//
//	        a message came               none came
//	hold    λᵢⱼ += s                     λᵢⱼ += s
//	skip    λᵢⱼ += s                     s = 0
//	heal    λᵢⱼ ← (λᵢⱼ − λⱼᵢ)/2 + s      λᵢⱼ stays
//
// Under heal a message carries λᵢⱼ after xᵢ. Without faults the three agree.
type Multipliers struct {
	lambda       []float64 // link after link
	Links        Links     // weighted by the dual step β
	Size         int       // of a message
	dim          int       // of x
	heals, holds bool
}

// NewMultipliers returns zeros for an agent with so many links.
func NewMultipliers(rule string, beta float64, degree, dim int) Multipliers {
	m := Multipliers{lambda: make([]float64, degree*dim), dim: dim, Size: dim, heals: rule == Heal, holds: rule == Hold}
	if m.heals {
		m.Size *= 2
	}
	m.Links = evenLinks(beta, degree, m.Size)
	return m
}

// Of returns λᵢⱼ on a link.
func (m *Multipliers) Of(link int) []float64 { return m.lambda[link*m.dim:][:m.dim] }

// Ascend updates each λᵢⱼ by the table above, adds each qᵢⱼ = λᵢⱼ + s to q, and counts
// them. A link that is given up loses its λᵢⱼ.
func (m *Multipliers) Ascend(in *actor.Inbox, x, q []float64) (degree int) {
	degree = m.AscendAndKeep(in, x, q)
	if degree == in.Degree() {
		return degree
	}
	for link := range in.Degree() {
		if in.Silent(link) {
			clear(m.Of(link))
		}
	}
	return degree
}

// AscendAndKeep is [Multipliers.Ascend], but a link that is given up keeps its λᵢⱼ.
func (m *Multipliers) AscendAndKeep(in *actor.Inbox, x, q []float64) (degree int) {
	if m.heals {
		return in.Degree() - m.Links.over(in).Heal(q, m.lambda, x)
	}
	return in.Degree() - m.Links.over(in).Ascend(q, m.lambda, x, m.holds)
}

// Send posts x, and under heal λᵢⱼ, on each link.
func (m *Multipliers) Send(out *actor.Outbox, x []float64) {
	if m.heals {
		kernel.Join(out.PostAll(m.Size), x, m.lambda)
	} else {
		out.Broadcast(x)
	}
}

// Sum returns scale·Σλᵢⱼ over the links.
func (m *Multipliers) Sum(scale float64) []float64 {
	sum := make([]float64, m.dim)
	for lambda := range slices.Chunk(m.lambda, max(m.dim, 1)) {
		floats.AddScaled(sum, scale, lambda)
	}
	return sum
}
