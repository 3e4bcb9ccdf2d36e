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
	Floor float64 `param:"floor" is:"positive" auto:"a thousandth of the least mean curvature" help:"while the tracked Hessian has an eigenvalue below this, x waits if the costs are quadratic, and else this is added to it"`
}

// maxTrackedValues bounds links × the numbers in a message. Each costs some 50 bytes.
const maxTrackedValues = 300_000_000

func (m *newtonConsensus) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	if err := checkDense(p, "robust-tracking"); err != nil {
		return method.Plan{}, err
	}
	size := p.Dim + triangleSize(p.Dim)
	if (2*s.Graph.EdgeCount()+s.Graph.Len())*size > maxTrackedValues {
		return method.Plan{}, phrase.LimitError("", "the number of links times the entries of a Hessian", maxTrackedValues)
	}
	method.Derive(&m.Floor, func() float64 { return p.MinCurvature / 1000 })
	guarded := !quadratic(p)
	if !guarded && flatAtZero(p, p.MinCurvature/1e6) {
		return method.Plan{}, errors.New("the costs' mean Hessian is singular, so Newton's method has no step; use --problem ridge, or --algorithm robust-tracking")
	}
	return planWithStep(s, &m.Step, newtonStep, func(i int) actor.Agent {
		return &newtonAgent{
			cost: s.Sampled(i), hessian: cost.NewHessian(p.Costs[i], p.Dim), step: m.Step, floor: m.Floor, guarded: guarded,
			sums: neighbor.NewRunningSums(neighbor.PushShares(s.Graph, i), size), matrix: newSymmetric(p.Dim),
			x: make([]float64, p.Dim), move: make([]float64, p.Dim), trial: make([]float64, p.Dim), gradient: make([]float64, p.Dim),
			last: make([]float64, p.Dim), y: make([]float64, size), own: make([]float64, size),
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
//
// That converges only from nearby, unless the costs are quadratic: a step can land where they are
// flat, and x then waits for ever. So for other costs there are two guards, which leave the fixed
// point alone. Where Z is too flat, (b + floor·x, Z + floor·I) stands in for y. And γ is lowered
// where the step would overshoot: see safeStep.
type newtonAgent struct {
	cost                  problem.Cost
	hessian               func(dst, x []float64)
	step, floor           float64
	sums                  neighbor.RunningSums
	matrix                symmetric // scratch
	guarded               bool      // the costs are not quadratic
	wary                  bool      // a step has had to be halved
	x, last               []float64 // last is the latest step
	move, trial, gradient []float64 // scratch
	y, own                []float64 // own is o
}

func (a *newtonAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.sums.Collect(a.y, in, 0)
	floats.Sub(a.y, a.own)
	a.expand()
	floats.Add(a.y, a.own)

	if z := a.y[len(a.x):]; a.matrix.factorize(z, a.floor) {
		a.advance(0)
	} else if a.guarded {
		a.advance(a.floor)
	}

	a.sums.Add(a.y)
	floats.Scale(1-a.sums.Outflow(in), a.y)
	for link := range in.Degree() {
		out.Send(link, a.sums.Of(link))
	}
}

// advance takes the step with shift·I added to Z, if that makes it positive definite.
func (a *newtonAgent) advance(shift float64) {
	b, z := a.y[:len(a.x)], a.y[len(a.x):]
	if !a.matrix.factorize(z, -shift) {
		return
	}
	floats.AddScaledTo(a.move, b, shift, a.x)
	a.matrix.solve(a.move, a.move)
	floats.Sub(a.move, a.x)
	step := a.step
	if a.guarded {
		step = a.safeStep(quadraticForm(z, a.move) + shift*floats.Dot(a.move, a.move))
	}
	floats.AddScaled(a.x, step, a.move)
}

// safeStep halves γ until the agent's own cost, which stands in for the others', keeps close to its
// quadratic model along the move d. The model may miss no more slope than the descent dᵀZd that the
// move starts with:
//
//	dᵀ(∇f(x + γd) − ∇f(x) − γHd) ≤ dᵀZd
//
// Once that has failed, the Hessians change too fast for Z to be trusted. From then on a step is at
// most 1.2 times as long as the last, or half as long if it turns back.
func (a *newtonAgent) safeStep(descent float64) float64 {
	const halvings = 50
	slope := floats.Dot(a.gradient, a.move)
	curvature := quadraticForm(a.own[len(a.x):], a.move)
	step := a.step
	for range halvings {
		floats.AddScaledTo(a.trial, a.x, step, a.move)
		a.cost.Gradient(a.gradient, a.trial)
		if floats.Dot(a.gradient, a.move)-slope-step*curvature <= descent {
			break
		}
		step /= 2
		a.wary = true
	}
	if length := floats.Norm(a.last, 2); a.wary && length > 0 {
		factor := 1.2
		if floats.Dot(a.last, a.move) < 0 {
			factor = 0.5
		}
		step = min(step, factor*length/floats.Norm(a.move, 2))
	}
	floats.ScaleTo(a.last, step, a.move)
	return step
}

// expand sets o and the gradient for the present x.
func (a *newtonAgent) expand() {
	b, z := a.own[:len(a.x)], a.own[len(a.x):]
	a.hessian(a.matrix.entries, a.x)
	a.matrix.pack(z)
	a.cost.Gradient(a.gradient, a.x)
	for k := range b {
		b[k] = floats.Dot(a.matrix.row(k), a.x) - a.gradient[k]
	}
}

func (a *newtonAgent) Estimate() []float64 { return a.x }
