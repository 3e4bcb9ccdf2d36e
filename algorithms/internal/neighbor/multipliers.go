package neighbor

import (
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
	links        links     // weighted by the dual step β
	Size         int       // of a message
	dim          int       // of x
	heals, holds bool
}

// NewMultipliers returns zeros for an agent with so many links.
func NewMultipliers(rule string, beta float64, degree, dim int) Multipliers {
	m := Multipliers{
		lambda: make([]float64, degree*dim), links: newLinks(degree, beta), dim: dim, Size: dim,
		heals: rule == Heal, holds: rule == Hold,
	}
	if m.heals {
		m.Size *= 2
	}
	return m
}

// SetBeta gives a link a dual step of its own.
func (m *Multipliers) SetBeta(link int, beta float64) { m.links[link].Weight = beta }

// Of returns λᵢⱼ on a link.
func (m *Multipliers) Of(link int) []float64 { return m.lambda[link*m.dim:][:m.dim] }

// Read takes the messages for [Multipliers.Ascend], and counts the links that are not given up.
func (m *Multipliers) Read(in *actor.Inbox) (degree int) {
	size, sizeIfOld := m.Size, 0
	if m.heals || m.holds {
		sizeIfOld = m.dim // an old message stands in with its x alone
	}
	links := m.links
	degree = len(links)
	for link := range links {
		message, used := in.Latest(link, size), sizeIfOld
		if in.Fresh(link) {
			used = size
		}
		if in.Silent(link) {
			used = 0
			degree--
		}
		links[link].Message = message[:used]
	}
	return degree
}

// ReadAndForget is [Multipliers.Read], and a link that is given up loses its λᵢⱼ.
func (m *Multipliers) ReadAndForget(in *actor.Inbox) (degree int) {
	degree = m.Read(in)
	for link := 0; degree < len(m.links) && link < len(m.links); link++ {
		if in.Silent(link) {
			clear(m.Of(link))
		}
	}
	return degree
}

// Omit leaves out a message that has been read.
func (m *Multipliers) Omit(link int) { m.links[link].Message = nil }

// Ascend updates each λᵢⱼ by the table above, and adds each qᵢⱼ = λᵢⱼ + s to q.
// On a link that is given up or omitted, λᵢⱼ stays and s = 0.
func (m *Multipliers) Ascend(x, q []float64) {
	if m.heals {
		kernel.Heal(q, m.lambda, x, m.links)
	} else {
		kernel.Ascend(q, m.lambda, x, m.links)
	}
}

// Send posts x, and under heal λᵢⱼ, on each link.
func (m *Multipliers) Send(out *actor.Outbox, x []float64) {
	if !m.heals {
		out.Broadcast(x)
		return
	}
	m.links.post(out, m.Size)
	kernel.Join(m.links, x, m.lambda)
}
