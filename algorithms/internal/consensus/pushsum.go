package consensus

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var pushSumEntry = method.Entry{
	Name: "push-sum", Help: "ratio consensus with running sums, proved exact under loss", Credit: "Hadjicostis et al. (2016)",
	New:     func() method.Method { return &pushSum{} },
	Problem: "average", Needs: onlyAverages, Schedulers: everyScheduler, Directed: true,
	OnLoss: "the next running sum makes up for it", Exact: true,
}

type pushSum struct{}

func (*pushSum) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	return method.Plan{NewAgent: func(i int) actor.Agent {
		whole := neighbor.NewShares(s.Graph, i, func(_, _ int) float64 { return 1 }) // since the sender divides
		return &pushAgent{
			y: slices.Concat(p.Values[i], []float64{1}), x: slices.Clone(p.Values[i]),
			sums: neighbor.NewRunningSums(whole, p.Dim+1),
		}
	}}, nil
}

// pushAgent holds y, which starts as (θ, 1). With d the number of agents that it sends to, it takes
//
//	y ← y + σⱼ − rⱼ,  rⱼ ← σⱼ   for each running sum σⱼ that came
//	y ← y/(d + 1),    σ ← σ + y
//
// and sends σ. Its estimate is the ratio of y's parts.
type pushAgent struct {
	y, x []float64
	sums neighbor.RunningSums
}

// leastMass is the weight below which y is mostly the running sums' rounding.
const leastMass = 1e-6

func (a *pushAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.sums.Collect(a.y, in, 0)
	if mass := a.y[len(a.x)]; mass > leastMass {
		floats.ScaleTo(a.x, 1/mass, a.y[:len(a.x)])
	}
	floats.Scale(1/(1+a.sums.Outflow(in)), a.y)
	a.sums.Add(a.y)
	for link := range in.Degree() {
		out.Send(link, a.sums.Of(link))
	}
}

func (a *pushAgent) Estimate() []float64 { return a.x }
