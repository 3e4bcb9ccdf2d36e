package consensus

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/compress"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/kernel"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/trait"
)

var autoADMMEntry = method.Entry{
	Name: "auto-admm", Help: "relaxed ADMM in which each link finds its own matrix penalty; nothing to tune", Credit: "this project, after Bastianello et al. (2021)",
	New:        func() method.Method { return &autoADMM{Metric: "matrix", Choice: compress.None} },
	Schedulers: everyScheduler,
	OnLoss:     "the link's variable stays as it is", Exact: true,
}

type autoADMM struct {
	Metric string `param:"metric" is:"matrix|scalar" help:"what a link's penalty is; scalar suits hundreds of unknowns"`
	compress.Choice
}

const (
	autoAlpha = 0.9
	// aloneWeight times G is the proximal weight of an agent with no live link. It
	// is small, so that the agent all but minimises its cost, which may be flat.
	aloneWeight = 1e-3
	// maxMatrixEntries bounds (links + 2·agents) × unknowns². Each costs some 16 bytes.
	maxMatrixEntries = 200_000_000
)

func (m *autoADMM) Plan(s method.Setting) (method.Plan, error) {
	p, scalar := s.Consensus(), m.Metric == "scalar"
	if err := checkDense(p, trait.ExactMethod); err != nil {
		return method.Plan{}, err
	}
	if matrices := 2 * (s.Graph.EdgeCount() + s.Graph.Len()); !scalar && matrices*p.Dim*p.Dim > maxMatrixEntries {
		return method.Plan{}, fmt.Errorf("with %d unknowns the links' matrices would hold over %s numbers; use metric=scalar",
			p.Dim, phrase.Grouped(maxMatrixEntries))
	}
	return method.Plan{Traits: trait.Method{IntegerMessages: m.Adaptive()}, NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		return newAutoAgent(p.Costs[i], p.Dim, degree, scalar, m.NewCodec(s.Seed, i, degree, p.Dim))
	}}, nil
}

// autoAgent is relaxed ADMM with a matrix penalty Pⱼ and a variable zⱼ on each link. It takes
//
//	zⱼ ← zⱼ + α(mⱼ + (Pⱼ − P′ⱼ)x − zⱼ)   for each message mⱼ that came, made with the penalty P′ⱼ
//	x  ← argmin f(y) − (Σzⱼ)ᵀy + ½yᵀ(ΣPⱼ)y
//
// and sends 2Pⱼx − zⱼ on each link. When Pⱼ changes, zⱼ moves with Pⱼx, so that the link's flow
// zⱼ − Pⱼx stays. The penalty is described at [linkPenalty]. It stops changing after finitely many
// steps, and is then the same at both ends.
type autoAgent struct {
	x, v      []float64
	steps     int // in this life
	curvature ownCurvature
	links     []autoLink
	codec     *compress.Codec // nil if messages are not compressed

	prox    *penalizedProx
	changed bool // ΣPⱼ is no longer what prox has

	theirs  linkPenalty // scratch, for P′ⱼ
	scratch [2][]float64
	header  []int64
}

func newAutoAgent(cost problem.Cost, dim, degree int, scalar bool, codec *compress.Codec) *autoAgent {
	vector := func() []float64 { return make([]float64, dim) }
	a := &autoAgent{
		x: vector(), v: vector(), scratch: [2][]float64{vector(), vector()}, codec: codec, changed: true,
		curvature: newOwnCurvature(cost, dim, degree, scalar), links: make([]autoLink, degree),
	}
	size := len(a.curvature.current())
	a.prox = newPenalizedProx(cost, dim, size)
	a.theirs = newLinkPenalty(size)
	for k := range a.links {
		a.links[k] = newAutoLink(dim, size)
	}
	return a
}

func (a *autoAgent) Estimate() []float64 { return a.x }

func (a *autoAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.curvature.tag.life = int64(in.Restarts())
	if a.codec != nil {
		a.codec.Begin(in.Step())
	}
	for k := range a.links {
		l := &a.links[k]
		l.review(a.steps, a.scratch)
		if in.Fresh(k) {
			a.receive(in, k)
		}
		if l.silent != in.Silent(k) {
			l.silent = in.Silent(k)
			a.changed = true
		}
	}
	a.curvature.update(a.steps, a.links)
	for k := range a.links {
		a.updatePenalty(k)
	}
	a.minimize()
	for k := range a.links {
		a.send(out, k)
	}
	a.steps++
}

// receive applies a link's fresh message, unless it was made with something that a restart has lost.
func (a *autoAgent) receive(in *actor.Inbox, link int) {
	l := &a.links[link]
	made, rest := l.readHeader(in.Header(link))
	if made.own != l.neighborTag || !a.curvature.holds(made.other) {
		return
	}
	theirs := &l.penalty
	if !made.mirrored().sameShape(l.penalty.recipe) {
		theirs = &a.theirs
		theirs.form(made, l.neighbor, a.curvature.version(made.other))
	}
	m := in.Latest(link, len(a.x))
	if a.codec != nil {
		if m = a.codec.Decode(rest, link, in.SenderStep(link), theirs.cholesky()); m == nil {
			return
		}
	}
	theirPx := a.scratch[0]
	if theirs == &l.penalty {
		floats.ScaleTo(theirPx, math.Exp(made.t-l.penalty.recipe.t), l.px)
	} else {
		theirs.times(theirPx, a.x)
	}
	for k := range l.z {
		l.z[k] += autoAlpha * (m[k] + (l.px[k] - theirPx[k]) - l.z[k])
	}
}

// updatePenalty forms a link's penalty anew if its votes or its matrices have changed.
func (a *autoAgent) updatePenalty(link int) {
	l := &a.links[link]
	wanted := recipe{own: a.curvature.tag, other: l.neighborTag, t: l.votes.Agreed()}
	if wanted == l.penalty.recipe {
		return
	}
	a.changed = true
	if wanted.sameShape(l.penalty.recipe) {
		l.penalty.rescale(wanted.t)
	} else {
		l.penalty.form(wanted, a.curvature.current(), l.neighbor)
	}
	shift := a.scratch[0]
	l.penalty.times(shift, a.x)
	floats.Sub(shift, l.px)
	floats.Add(l.z, shift)
	floats.Add(l.z0, shift)
	floats.Add(l.m0, shift)
	if a.codec != nil {
		a.codec.Shift(link, shift)
	}
}

func (a *autoAgent) minimize() {
	clear(a.v)
	alone := true
	for k := range a.links {
		if l := &a.links[k]; !l.silent {
			floats.Sub(a.v, l.z)
			alone = false
		}
	}
	if alone {
		a.curvature.current().Times(a.v, -aloneWeight, a.x)
	}
	if a.changed {
		a.changed = false
		sum := a.prox.weight
		clear(sum)
		for k := range a.links {
			if l := &a.links[k]; !l.silent {
				kernel.AddScaled(sum, l.penalty.scale, l.penalty.shape)
			}
		}
		if alone {
			floats.AddScaled(sum, aloneWeight, a.curvature.current())
		}
		a.prox.factorize()
	}
	a.prox.Solve(a.x, a.v)
}

func (a *autoAgent) send(out *actor.Outbox, link int) {
	l := &a.links[link]
	l.penalty.times(l.px, a.x)
	for k := range l.m {
		l.m[k] = 2*l.px[k] - l.z[k]
	}
	header, headerBytes := l.appendHeader(a.header[:0], &a.curvature)
	bytes := 8 * len(l.m)
	if a.codec != nil {
		header, bytes = a.codec.Encode(header, link, l.m, l.px, l.penalty.cholesky())
	} else {
		out.Send(link, l.m)
	}
	out.SetHeader(link, header...)
	out.SetSize(link, headerBytes+bytes)
	a.header = header
}
