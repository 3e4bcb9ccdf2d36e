package algorithms

import "github.com/admmsim/admmsim/actor"

// lossRule is the parameter of the methods that keep a multiplier on each link.
type lossRule struct {
	OnLoss string `param:"on-loss" is:"heal|hold|skip" help:"heal stays exact; hold reuses the last value, as published; skip leaves the link out for a round"`
}

const (
	heal = "heal"
	hold = "hold"
	skip = "skip"

	healsOnLoss = "the two ends of a link average their multipliers (heal)"
)

// multipliers is agent i's λᵢⱼ for each link. The published methods need
// λᵢⱼ = −λⱼᵢ, and one lost message breaks that for good. With s = β(xᵢ − x̂ⱼ):
//
//	        a message came               none came
//	hold    λᵢⱼ += s                     λᵢⱼ += s
//	skip    λᵢⱼ += s                     s = 0
//	heal    λᵢⱼ ← (λᵢⱼ − λⱼᵢ)/2 + s      λᵢⱼ stays
//
// Under heal a message carries λᵢⱼ after xᵢ. Without faults the three agree.
type multipliers struct {
	lambda       []float64 // link after link
	beta         float64
	dim, size    int // of x, and of a message
	heals, holds bool
}

func newMultipliers(rule lossRule, beta float64, degree, dim int) multipliers {
	m := multipliers{
		lambda: make([]float64, degree*dim), beta: beta, dim: dim, size: dim,
		heals: rule.OnLoss == heal, holds: rule.OnLoss == hold,
	}
	if m.heals {
		m.size *= 2
	}
	return m
}

func (m *multipliers) of(link int) []float64 { return m.lambda[link*m.dim:][:m.dim] }

// ascend updates λᵢⱼ on a range of links by the table above, adds each
// qᵢⱼ = λᵢⱼ + s to q, and counts them. A link that is given up loses its λᵢⱼ.
func (m *multipliers) ascend(in *actor.Inbox, from, to int, x, q []float64) (degree int) {
	q, beta := q[:len(x)], m.beta
	for link := from; link < to; link++ {
		lambda := m.of(link)[:len(x)]
		if in.Silent(link) {
			clear(lambda)
			continue
		}
		degree++
		fresh, message := in.Fresh(link), in.Latest(link, m.size)
		switch theirX := message[:len(x)]; {
		case m.heals && fresh:
			theirLambda := message[len(x):][:len(x)]
			for k := range x {
				s := beta * (x[k] - theirX[k])
				healed := (lambda[k]-theirLambda[k])/2 + s
				lambda[k] = healed
				q[k] += healed + s
			}
		case m.heals:
			for k := range x {
				q[k] += lambda[k] + beta*(x[k]-theirX[k])
			}
		case fresh || m.holds:
			for k := range x {
				s := beta * (x[k] - theirX[k])
				lambda[k] += s
				q[k] += lambda[k] + s
			}
		default:
			for k := range x {
				q[k] += lambda[k]
			}
		}
	}
	return degree
}

// send posts x, and under heal λᵢⱼ, on each of the agent's links.
func (m *multipliers) send(out *actor.Outbox, degree int, x []float64) {
	for link := range degree {
		switch message := out.Post(link, m.size); {
		case !m.heals:
			copy(message, x)
		case len(x) <= 8: // so short that a loop beats two calls
			head, tail, lambda := message[:len(x)], message[len(x):][:len(x)], m.of(link)[:len(x)]
			for k := range x {
				head[k], tail[k] = x[k], lambda[k]
			}
		default:
			copy(message[copy(message, x):], m.of(link))
		}
	}
}
