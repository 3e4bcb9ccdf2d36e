package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var scaffoldEntry = method.Entry{
	Name: "scaffold", Help: "fedavg with control variates, which undo the workers' drift", Credit: "Karimireddy et al. (2020)",
	New:   func() method.Method { return &scaffold{defaultFederation} },
	Needs: onlySmooth, Schedulers: fedAvgEntry.Schedulers, Lockstep: fedAvgEntry.Lockstep, Hub: true, Refusal: fedAvgEntry.Refusal,
	OnLoss: "waits for a resend; a report is the worker's whole state", Exact: true, Penalty: "step",
}

type scaffold struct{ federation }

func (m *scaffold) Plan(s method.Setting) (method.Plan, error) {
	p, first := s.Consensus(), m.newDraw(s).of(0)
	if s.Late {
		s.Warn("scaffold's hub averages only the reports that come together, so if some workers never report with the others they may not come to agree; a larger S prevents that")
	}
	usual := func(method.Setting) float64 {
		if s.Late || m.Participation < 1 { // controls that are stale need shorter ways
			return 1 / (float64(m.LocalSteps) * steepestMeanCost(p))
		}
		return 1 / steepestMeanCost(p)
	}
	return planWithStep(s, &m.Step, usual, func(i int) actor.Agent {
		if i == s.Graph.Len() {
			return &scaffoldHub{m.newHub(s), p.Ridge(), make([]float64, p.Dim), neighbor.PerLink(i, p.Dim)}
		}
		return &scaffoldWorker{m.newTrainer(s, i, first[i]), make([]float64, p.Dim), make([]float64, p.Dim)}
	}), nil
}

// scaffoldWorker starts from the hub's model x and control c, and takes K steps
//
//	y ← y − η(∇F(y) − cᵢ + c)
//
// Its own control cᵢ then becomes the mean of those K gradients, which is the paper's option II,
// cᵢ − c + (x − y)/(Kη), without the cancelling. It reports y and cᵢ, where the paper sends their changes.
type scaffoldWorker struct {
	trainer
	control, correction []float64
}

func (w *scaffoldWorker) Step(in *actor.Inbox, out *actor.Outbox) {
	message := w.receive(in, out, 2*len(w.x))
	if message == nil {
		return
	}
	floats.SubTo(w.correction, message[len(w.x):], w.control)
	clear(w.control)
	for range w.steps {
		w.meanGradient()
		dense.AddScaled(w.control, 1/float64(w.steps), w.gradient)
		floats.Add(w.gradient, w.correction)
		dense.AddScaled(w.y, -w.step, w.gradient)
	}
	out.Send(0, w.y, w.control)
}

// scaffoldHub is FedAvg's, and also sends c, the mean of every worker's latest control, weighted by rows.
type scaffoldHub struct {
	*fedHub
	ridge, control []float64
	controls       [][]float64
}

func (h *scaffoldHub) Step(in *actor.Inbox, out *actor.Outbox) {
	h.average(in)
	clear(h.control)
	var rows, workers float64
	reports, _, silent := in.All()
	for i, report := range reports {
		if len(report) > 0 {
			copy(h.controls[i], report[len(h.x):])
		}
		if !silent[i] {
			dense.AddScaled(h.control, float64(h.problem.Rows(i)), h.controls[i])
			rows += float64(h.problem.Rows(i))
			workers++
		}
	}
	// A worker that is given up takes an equal share of the ridge with it, whatever its share of the rows.
	missing := workers/float64(len(reports)) - rows/float64(h.problem.AllRows())
	for k, l2 := range h.ridge {
		h.control[k] = (h.control[k] + missing*l2*h.x[k]) / max(rows, 1)
	}
	h.reply(in, out, h.x, h.control)
}
