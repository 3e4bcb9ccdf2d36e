package linked

import "github.com/admmsim/admmsim/actor"

// holdAgent is textbook ADMM. With ȳ the mean of a shared row y and the neighbour's last value of it, it takes
//
//	μ ← μ + P(y − ȳ)
//	x ← argmin f(x) + Σ(μ(y − ȳ) + P(y − ȳ)²/2)
//
// and sends y. The two ends' μ must stay opposite, and a value that is lost or late ends that for good.
// Between the two lines each P below a limit may grow by a factor.
type holdAgent struct {
	end
	mu            []float64
	growth, limit float64
	started       bool
}

func newHoldAgent(e end, growth, limit float64) *holdAgent {
	return &holdAgent{end: e, mu: make([]float64, len(e.shared)), growth: growth, limit: limit}
}

func (a *holdAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	if a.started {
		for link, rows := range a.links {
			for k, theirs := range in.Latest(link, rows.to-rows.from) {
				a.update(rows.from+k, theirs)
			}
		}
	}
	a.started = true
	a.Solve(a.penalty, a.z)
	a.record()
	for link, rows := range a.links {
		out.Send(link, a.Y[rows.from:rows.to])
	}
}

func (a *holdAgent) update(r int, theirs float64) {
	mean := (a.Y[r] + theirs) / 2
	a.mu[r] += a.penalty[r] * (a.Y[r] - mean)
	if a.penalty[r] < a.limit {
		a.penalty[r] *= a.growth
	}
	a.z[r] = a.penalty[r]*mean - a.mu[r]
}
