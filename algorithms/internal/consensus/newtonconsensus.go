package consensus

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/phrase"
)

var newtonConsensusEntry = method.Entry{
	Name: "newton-consensus", Help: "Newton-Raphson consensus: running sums track the mean gradient and Hessian",
	Credit: "after Bof, Carli, Notarstefano, Schenato and Varagnolo (2017)",
	New:    func() method.Method { return &newtonConsensus{} },
	Needs:  onlySmooth, Schedulers: everyScheduler, Directed: true,
	OnLoss: "the next running sum makes up for it", Exact: true, Penalty: "step",
}

type newtonConsensus struct {
	Step  float64 `param:"step" is:"positive" auto:"1 for quadratic costs, else from the graph's spectrum" help:"the share of Newton's step that is taken"`
	Floor float64 `param:"floor" is:"positive" auto:"a thousandth of the least mean curvature" help:"x waits while the tracked Hessian has an eigenvalue below this"`
}

// maxTrackedValues bounds links × the numbers in a message. Each costs some 50 bytes.
const maxTrackedValues = 300_000_000

func (m *newtonConsensus) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	size := p.Dim + triangleSize(p.Dim)
	if (2*s.Graph.EdgeCount()+s.Graph.Len())*size > maxTrackedValues {
		return method.Plan{}, phrase.LimitError("", "the number of links times the entries of a Hessian", maxTrackedValues)
	}
	method.Derive(&m.Floor, func() float64 { return p.MinCurvature / 1000 })
	if flatAt(p, make([]float64, p.Dim), p.MinCurvature/1e6) {
		return method.Plan{}, errors.New("the costs' mean Hessian is singular at zero, so Newton's method has no first step; use --problem ridge, or --algorithm robust-tracking")
	}
	if flatAt(p, farPoint(p.Dim), p.MinCurvature/1e6) {
		s.Warn("these costs are flat far from their optimum, and newton-consensus stops for good if a step lands there; a lower step makes that rarer")
	}
	return planWithStep(s, &m.Step, newtonStep, func(i int) actor.Agent {
		return &newtonAgent{
			cost: p.Costs[i], hessian: cost.NewHessian(p.Costs[i], p.Dim), step: m.Step, floor: m.Floor,
			sums: neighbor.NewRunningSums(neighbor.PushShares(s.Graph, i), size), matrix: newSymmetric(p.Dim),
			x: make([]float64, p.Dim), target: make([]float64, p.Dim), y: make([]float64, size), own: make([]float64, size),
		}
	}), nil
}

// newtonStep is 1 if the costs are quadratic, since what the agents track then does not depend on x.
// Otherwise x must move no faster than the network mixes.
func newtonStep(s method.Setting) float64 {
	if quadratic(s.Consensus()) {
		return 1
	}
	return min(0.5, neighbor.Gap(s.Graph))
}

// newtonAgent has running sums S average o = (Hx − ∇f(x), H) over the network, where H = ∇²f(x).
// With γ the step it takes
//
//	y ← c₀y + Σcⱼ(Ŝⱼ − rⱼ) + o⁺ − o,  rⱼ ← Ŝⱼ,  S ← S + y
//	x ← x + γ(Z⁻¹b − x)   for (b, Z) = y, if Z − floor·I is positive definite
//
// and sends S. Of a matrix, only the lower triangle is kept and sent.
type newtonAgent struct {
	cost        problem.Cost
	hessian     func(dst, x []float64)
	step, floor float64
	sums        neighbor.RunningSums
	matrix      symmetric // scratch
	x, target   []float64
	y, own      []float64 // own is o
}

func (a *newtonAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.sums.Collect(a.y, in, 0)
	floats.Sub(a.y, a.own)
	a.expand()
	floats.Add(a.y, a.own)

	b, z := a.y[:len(a.x)], a.y[len(a.x):]
	if a.matrix.factorize(z, a.floor) && a.matrix.factorize(z, 0) {
		a.matrix.solve(a.target, b)
		for k, target := range a.target {
			a.x[k] += a.step * (target - a.x[k])
		}
	}

	a.sums.Add(a.y)
	floats.Scale(1-a.sums.Outflow(in), a.y)
	for link := range in.Degree() {
		out.Send(link, a.sums.Of(link))
	}
}

// expand sets o for the present x.
func (a *newtonAgent) expand() {
	b, z := a.own[:len(a.x)], a.own[len(a.x):]
	a.hessian(a.matrix.entries, a.x)
	a.matrix.pack(z)
	a.cost.Gradient(b, a.x)
	for k := range b {
		b[k] = floats.Dot(a.matrix.row(k), a.x) - b[k]
	}
}

func (a *newtonAgent) Estimate() []float64 { return a.x }
