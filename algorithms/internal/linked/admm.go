package linked

import (
	"errors"
	"math"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/internal/vote"
	"github.com/admmsim/admmsim/algorithms/problem"
)

var admmEntry = method.Entry{
	Name: "linked-admm", Help: "relaxed ADMM on the rows that neighbours share, each of which finds its own penalty; nothing to tune",
	Credit: "this project, after Bastianello et al. (2021)",
	New:    func() method.Method { return &admm{Rho: 1, OnLoss: neighbor.Wave} },
	Class:  problem.ClassLinked, Problem: defaultProblem, Penalty: "rho",
	Schedulers: []method.Scheduler{method.Sync, method.Color, method.Async, method.Free},
	OnLoss:     neighbor.WavesOnLoss, Exact: true,
}

type admm struct {
	Rho    float64 `param:"rho" is:"positive" help:"multiplies the penalties that the problem's rows start from"`
	Adapt  *bool   `param:"adapt" auto:"true, but false under hold" help:"the ends of each row vote on its penalty"`
	OnLoss string  `param:"on-loss" is:"wave|hold" help:"wave stays exact; hold is textbook ADMM, which reuses the last value"`
}

func (m *admm) Plan(s method.Setting) (method.Plan, error) {
	hold := m.OnLoss == neighbor.Hold
	if m.Adapt == nil {
		m.Adapt = new(!hold)
	}
	if hold && *m.Adapt {
		return method.Plan{}, errors.New("on-loss=hold is textbook ADMM, whose penalties are fixed; leave out adapt")
	}
	if err := neighbor.CheckScheduler(s, m.OnLoss); err != nil {
		return method.Plan{}, err
	}
	newEnd, err := endsOf(s)
	parts, rho, adapt := s.Problem.(*problem.Linked).Parts, m.Rho, *m.Adapt
	return method.Plan{Traits: method.RuleTraits(m.OnLoss), NewAgent: func(i int) actor.Agent {
		e := newEnd(i)
		for r, shared := range e.shared {
			e.penalty[r] = rho * shared.Penalty
			if !adapt {
				e.penalty[r] *= math.Sqrt(parts[i].Weight * parts[shared.Neighbor].Weight) // what the first votes would agree on
			}
		}
		switch {
		case hold:
			return newHoldAgent(e, 1, 0)
		case adapt:
			return newWaveAgent(e, math.Log(parts[i].Weight))
		}
		return &waveAgent{end: e}
	}}, err
}

const (
	relaxation = 0.6
	// An agent votes after firstVote steps, and then ever more seldom. Once that ends, this is plain relaxed ADMM.
	firstVote, lastVote = 4, 10_000
	farthestVote        = 10
	voteNoise           = 1e-9
)

// waveAgent has a variable z and a penalty P for each shared row y. It takes
//
//	z ← z + 0.6(m′ + (P − P′)y − z)   for each message m′ that came, made with the penalty P′
//	x ← argmin f(x) + Σ(Py²/2 − zy), with the part's damping
//
// with m = 2Py − z. It sends m/2P, which is in y's own units, so that noise of one size means the same to every
// linked method. If it adapts, P = P₀eᵗ with t as package vote describes, and the header has P and the vote.
// When P changes z moves with Py, so that the multiplier λ = z − Py stays.
type waveAgent struct {
	end
	polls      []poll // by row; nil if the penalties are fixed
	steps, due int    // in this life; the step after which it next votes
	header     []int64
}

// poll is the voting on one row's penalty.
type poll struct {
	vote.Ballot
	base, t      float64 // P₀ and t
	price, y     float64 // after the last step
	priced, move float64 // F = Σ(Δλ)²/P and M = ΣP(Δy)², since the last vote
}

func newWaveAgent(e end, t float64) *waveAgent {
	a := &waveAgent{end: e, due: firstVote, polls: make([]poll, len(e.shared))}
	for r := range a.polls {
		a.polls[r] = poll{Ballot: vote.Ballot{Own: t, Heard: t}, base: e.penalty[r], t: t}
		e.penalty[r] *= math.Exp(t)
	}
	return a
}

func (a *waveAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	for link := range a.links {
		if in.Fresh(link) {
			a.receive(in, link)
		}
	}
	if a.steps == a.due && a.due <= lastVote {
		a.castVotes()
	}
	a.followVotes()
	a.Subproblem.Step(a.penalty, a.z)
	a.record()
	a.tally()
	a.steps++
	for link := range a.links {
		a.send(out, link)
	}
}

func (a *waveAgent) receive(in *actor.Inbox, link int) {
	rows, header := a.links[link], in.Header(link)
	for k, wave := range in.Latest(link, rows.to-rows.from) {
		r := rows.from + k
		theirs := a.penalty[r]
		if a.polls != nil {
			theirs = math.Float64frombits(uint64(header[2*k]))
			a.polls[r].Heard = math.Float64frombits(uint64(header[2*k+1]))
		}
		a.z[r] += relaxation * (2*theirs*wave + (a.penalty[r]-theirs)*a.Y[r] - a.z[r])
	}
}

func (a *waveAgent) castVotes() {
	for r := range a.polls {
		p := &a.polls[r]
		p.Own = min(max(p.t+vote.Imbalance(math.Sqrt(p.priced), math.Sqrt(p.move), voteNoise), -farthestVote), farthestVote)
		p.priced, p.move = 0, 0
	}
	a.due += max(firstVote, a.due/10)
}

func (a *waveAgent) followVotes() {
	for r := range a.polls {
		if p := &a.polls[r]; p.t != p.Agreed() {
			p.t = p.Agreed()
			penalty := p.base * math.Exp(p.t)
			a.z[r] += (penalty - a.penalty[r]) * a.Y[r]
			a.penalty[r] = penalty
		}
	}
}

// tally adds the last step's moves to F and M.
func (a *waveAgent) tally() {
	for r := range a.polls {
		p := &a.polls[r]
		if dPrice, dy := a.price[r]-p.price, a.Y[r]-p.y; a.steps > 0 {
			p.priced += dPrice * dPrice / a.penalty[r]
			p.move += dy * dy * a.penalty[r]
		}
		p.price, p.y = a.price[r], a.Y[r]
	}
}

func (a *waveAgent) send(out *actor.Outbox, link int) {
	rows := a.links[link]
	message := out.Post(link, rows.to-rows.from)
	a.header = a.header[:0]
	for k := range message {
		r := rows.from + k
		message[k] = a.Y[r] - a.z[r]/(2*a.penalty[r])
		if a.polls != nil {
			a.header = append(a.header, int64(math.Float64bits(a.penalty[r])), int64(math.Float64bits(a.polls[r].Own)))
		}
	}
	out.SetHeader(link, a.header...)
}
