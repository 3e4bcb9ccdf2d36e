package consensus

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/compress"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/internal/trait"
)

var relaxedADMMEntry = method.Entry{
	Name: "relaxed-admm", Help: "relaxed Peaceman-Rachford splitting, proved exact under loss", Credit: "Bastianello et al. (2021)",
	New:        func() method.Method { return &relaxedADMM{Alpha: 0.9, Choice: compress.None} },
	Schedulers: everyScheduler,
	OnLoss:     "the link's variable stays as it is", Exact: true, Penalty: "rho",
}

type relaxedADMM struct {
	Rho   float64 `param:"rho" is:"positive" auto:"from the curvature and the graph's spectrum" help:"penalty"`
	Alpha float64 `param:"alpha" is:"positive,fraction,tuned" help:"relaxation, below 1; 0.5 is tb-adm with c = rho/2"`
	compress.Choice
}

func (m *relaxedADMM) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	method.Derive(&m.Rho, func() float64 { return 2 * defaultPenalty(s) })
	traits := trait.Method{IntegerMessages: m.Adaptive(), Relaxed: &trait.RelaxedADMM{Rho: m.Rho, Alpha: m.Alpha}}
	plan := method.Plan{Traits: traits, NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		agent := relaxedAgent{
			local: newLocal(p, i, m.Rho*neighbor.DegreeWeight(degree)),
			waves: neighbor.NewWaves(m.Rho, m.Alpha, degree, p.Dim),
		}
		if codec := m.NewCodec(s.Seed, i, degree, p.Dim); codec != nil {
			return &compressingAgent{relaxedAgent: agent, codec: codec, plain: make([]float64, p.Dim), px: make([]float64, p.Dim)}
		}
		return &agent
	}}
	if m.Adaptive() && m.Alpha >= compress.MaxAlpha {
		s.Warn(fmt.Sprintf("alpha=%g: with compression relaxed-admm is only known to converge for alpha below %.3f", m.Alpha, compress.MaxAlpha))
		plan.Advice = func() string { return "lower alpha to 0.9" }
	} else if m.Alpha >= 1 {
		s.Warn(fmt.Sprintf("alpha=%g: relaxed-admm is only known to converge for alpha below 1", m.Alpha))
		plan.Advice = func() string { return "lower alpha to below 1" }
	}
	return plan, nil
}

// relaxedAgent keeps a variable zⱼ for each link. With d its degree, it takes
//
//	zⱼ ← (1 − α)zⱼ + αmⱼ   for each message mⱼ that came
//	x  ← argmin f(y) − (Σzⱼ)ᵀy + ρd/2‖y‖²
//
// and sends 2ρx − zⱼ on each link.
type relaxedAgent struct {
	local
	waves neighbor.Waves
}

func (a *relaxedAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	degree := a.waves.Receive(in, a.v)
	a.solveOver(degree, a.waves.Penalty)
	a.waves.Post(out, a.x)
}

// compressingAgent is a relaxedAgent whose messages pass through a codec.
type compressingAgent struct {
	relaxedAgent
	codec  *compress.Codec
	header []int64
	plain  []float64 // a message before it is compressed
	px     []float64 // ρx
}

func (a *compressingAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.codec.Begin(in.Step())
	clear(a.v)
	degree := 0
	for link := range in.Degree() {
		if in.Silent(link) {
			continue
		}
		degree++
		var message []float64 // nil too if a restart has made it unreadable
		if in.Fresh(link) {
			message = a.codec.Decode(in.Header(link), link, in.SenderStep(link), nil)
		}
		a.waves.Apply(link, message, a.v)
	}
	a.solveOver(degree, a.waves.Penalty)
	floats.ScaleTo(a.px, a.waves.Penalty, a.x)
	for link := range in.Degree() {
		a.waves.Compose(a.plain, link, a.x)
		var bytes int
		a.header, bytes = a.codec.Encode(a.header[:0], link, a.plain, a.px, nil)
		out.SetHeader(link, a.header...)
		out.SetSize(link, bytes)
	}
}
