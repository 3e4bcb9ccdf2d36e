package consensus

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// This file has what FedAvg and SCAFFOLD share: their parameters, most of a worker, and the hub.

// federation holds the parameters.
type federation struct {
	Step          float64 `param:"step" is:"positive" auto:"from the largest curvature of any worker's mean cost" help:"multiplies the mean gradient over a worker's rows"`
	LocalSteps    int     `param:"local-steps" is:"positive" help:"gradient steps between two reports"`
	Participation float64 `param:"participation" is:"probability,positive" help:"the share of the workers that the hub draws to train in a round"`
}

var defaultFederation = federation{LocalSteps: 5, Participation: 1}

// trainer is what the workers of FedAvg and SCAFFOLD have in common. Its mean cost F is the mean loss
// of its rows plus the ridge over the number of all rows. So the mean of the F, weighted
// by rows, is the whole cost over that number, however the rows are dealt.
type trainer struct {
	cost           problem.Cost
	rows           float64
	ridge          []float64 // the whole
	extraRidge     float64   // the multiple of that which F has, beyond the cost's equal share
	step           float64
	steps          int
	opens          bool // it was drawn for the first round, for which no model is sent
	x, y, gradient []float64
}

func (m *federation) newTrainer(s method.Setting, i int, opens bool) trainer {
	p := s.Consensus()
	rows := float64(p.Rows(i))
	return trainer{
		cost: s.Sampled(i), rows: rows, ridge: p.Ridge(), extraRidge: 1/float64(p.AllRows()) - 1/(rows*float64(len(p.Costs))),
		step: m.Step, steps: m.LocalSteps, opens: opens,
		x: make([]float64, p.Dim), y: make([]float64, p.Dim), gradient: make([]float64, p.Dim),
	}
}

// receive sets x and y to the hub's model, and returns its whole message. If the worker is not to train,
// for it was not drawn or has no rows, it answers with an empty message and returns nil.
func (t *trainer) receive(in *actor.Inbox, out *actor.Outbox, size int) []float64 {
	payloads, _, _ := in.All()
	if len(payloads[0]) > 0 || in.Step() == 1 && t.opens {
		message := in.Latest(0, size)
		copy(t.x, message)
		copy(t.y, message)
		if t.rows > 0 {
			return message
		}
	}
	out.Send(0)
	return nil
}

// meanGradient sets gradient to ∇F(y).
func (t *trainer) meanGradient() {
	t.cost.Gradient(t.gradient, t.y)
	for k, l2 := range t.ridge {
		t.gradient[k] = t.gradient[k]/t.rows + t.extraRidge*l2*t.y[k]
	}
}

func (t *trainer) Estimate() []float64 { return t.x }

// steepestMeanCost bounds the curvature of the workers' mean costs.
func steepestMeanCost(p *problem.Consensus) float64 {
	all := float64(p.AllRows())
	steepest := p.MaxCurvature * float64(len(p.Costs)) / all
	for i, cost := range p.Costs {
		if p.Rows(i) > 0 {
			_, hi := cost.Curvature()
			steepest = max(steepest, hi/float64(p.Rows(i))+floats.Max(p.Ridge())/all)
		}
	}
	return steepest
}

// fedHub takes the mean of the models that are new since its last step, weighted by their workers' rows.
// It replies to those who have reported: with the model if they are drawn, and else with an empty message.
type fedHub struct {
	problem *problem.Consensus
	draw    draw
	x, sum  []float64
}

func (m *federation) newHub(s method.Setting) *fedHub {
	p := s.Consensus()
	return &fedHub{problem: p, draw: m.newDraw(s), x: make([]float64, p.Dim), sum: make([]float64, p.Dim)}
}

func (h *fedHub) Step(in *actor.Inbox, out *actor.Outbox) {
	h.average(in)
	h.reply(in, out, h.x)
}

func (h *fedHub) average(in *actor.Inbox) {
	clear(h.sum)
	var rows float64
	reports, fresh, _ := in.All()
	for i, report := range reports {
		if fresh[i] && len(report) > 0 {
			dense.AddScaled(h.sum, float64(h.problem.Rows(i)), report)
			rows += float64(h.problem.Rows(i))
		}
	}
	if rows > 0 {
		floats.ScaleTo(h.x, 1/rows, h.sum)
	}
}

func (h *fedHub) reply(in *actor.Inbox, out *actor.Outbox, parts ...[]float64) {
	for i, drawn := range h.draw.of(in.Step()) {
		switch {
		case !in.Fresh(i):
		case drawn:
			out.Send(i, parts...)
		default:
			out.Send(i)
		}
	}
}

func (h *fedHub) Estimate() []float64 { return h.x }

// drawn is how many workers train in a round.
func (m *federation) drawn(workers int) int {
	return max(int(math.Round(m.Participation*float64(workers))), 1)
}

// A draw picks the workers that train in each round. All sets of that size are alike in chance.
type draw struct {
	random method.SharedRandom
	count  int
	drawn  []bool
}

func (m *federation) newDraw(s method.Setting) draw {
	return draw{method.SharedRandom(s.Seed), m.drawn(s.Graph.Len()), make([]bool, s.Graph.Len())}
}

// of takes each worker with the chance that the places left have among the workers left.
func (d draw) of(round int) []bool {
	places := d.count
	for i := range d.drawn {
		if d.drawn[i] = d.random.Uniform(round, i, i)*float64(len(d.drawn)-i) < float64(places); d.drawn[i] {
			places--
		}
	}
	return d.drawn
}
