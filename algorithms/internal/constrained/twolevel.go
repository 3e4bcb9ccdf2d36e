package constrained

import (
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/sensor"
	"github.com/admmsim/admmsim/algorithms/problem"
)

var twoLevelEntry = atOnce(method.Entry{
	Name: "two-level-admm", Help: "ADMM with a slack, which an outer method of multipliers drives to zero; it finds a stationary point", Credit: "Sun and Sun (2019)",
	New:   func() method.Method { return &twoLevelADMM{Inner: 0.5} },
	Class: problem.ClassNonlinear, Problem: "localization", Exact: true, Nonconvex: true, Penalty: "beta",
	OnLoss: "a sensor with no new target repeats its report, and the hub leaves its multipliers as they are (damp)",
})

// twoLevelADMM solves min Σfᵢ(xᵢ) subject to x − x̄ + z = 0 and z = 0, where xᵢ
// holds a sensor's copies, x̄ the positions and z a slack. A sensor's nonlinear equalities
// and inequalities hold in each of its subproblems. The inner loop is ADMM on
//
//	Σfᵢ(xᵢ) + γᵀz + β/2‖z‖² + λᵀ(x − x̄ + z) + ρ/2‖x − x̄ + z‖²
//
// in the order x, x̄, z, λ, and the outer one takes γ ← γ + βz. A round is one inner iteration.
type twoLevelADMM struct {
	Beta  float64 `param:"beta" is:"positive" auto:"0.5, or 4 if the problem has inequalities" help:"penalty on the slack"`
	Rho   float64 `param:"rho" is:"positive" auto:"twice beta" help:"penalty of the inner ADMM"`
	Inner float64 `param:"inner" is:"positive" help:"the inner loop ends when its residuals are within this share of the slack"`
	hubRule
}

func (m *twoLevelADMM) Plan(s method.Setting) (method.Plan, error) {
	sensors := s.Problem.(sensor.Network).Sensors()
	method.Derive(&m.Beta, func() float64 {
		if sensors[0].Allowed.Limits() {
			return 4 // measured: under a weaker pull the copies jump about the circles that bound them
		}
		return 0.5
	})
	method.Derive(&m.Rho, func() float64 { return 2 * m.Beta })
	warnUnlessBelow(s, "beta", m.Beta, m.Rho) // or the inner loop's Lagrangian need not fall
	policy := m.policy(s)
	guess := func(i int) (block []float64) {
		for _, j := range sensors[i].Holds {
			block = append(block, sensors[j].Guess[:]...)
		}
		return block
	}
	return method.Plan{Advice: m.advice(s), NewAgent: func(i int) actor.Agent {
		if i < len(sensors) {
			return &sensorAgent{lossPolicy: policy, sensor: &sensors[i], rho: m.Rho, x: guess(i), target: guess(i)}
		}
		h := &twoLevelHub{twoLevelADMM: *m, lossPolicy: policy, used: make([]lastUsed, len(sensors))}
		for i, sensor := range sensors {
			h.mean = append(h.mean, sensor.Guess[:]...)
			h.copies = append(h.copies, 0, 0)
			entries := make([]copyEntry, 2*len(sensor.Holds))
			for k, x := range guess(i) {
				entries[k] = copyEntry{of: 2*sensor.Holds[k/2] + k%2, x: x}
			}
			h.entries = append(h.entries, entries)
		}
		for _, e := range slices.Concat(h.entries...) {
			h.copies[e.of]++
		}
		h.next = slices.Clone(h.mean)
		return h
	}}, nil
}

// sensorAgent takes x ← argmin f + ρ/2‖· − target‖², for the hub's target x̄ − z − λ/ρ.
type sensorAgent struct {
	lossPolicy
	sensor    *sensor.Sensor
	rho       float64
	x, target []float64
	solvedAt  int // the step from which x dates
}

func (a *sensorAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	if a.damps && in.Round() > 1 && !in.Fresh(0) {
		out.Send(0, a.x)
		out.SetHeader(0, int64(a.solvedAt))
		return
	}
	a.solvedAt = in.Step()
	if in.Heard(0) {
		copy(a.target, in.Latest(0, len(a.x)))
	}
	a.sensor.Solve(a.x, a.target, a.rho)
	out.Send(0, a.x)
}

func (a *sensorAgent) Estimate() []float64 { return a.x }

// copyEntry is one coordinate of one copy, and so one constraint.
type copyEntry struct {
	of                  int // its place in x̄
	x, z, lambda, gamma float64
}

// twoLevelHub is the hub of two-level ADMM.
type twoLevelHub struct {
	twoLevelADMM
	lossPolicy
	used               []lastUsed    // by sensor
	entries            [][]copyEntry // by sensor
	mean, next, copies []float64     // x̄, scratch for it, and the number of its copies
}

func (h *twoLevelHub) Step(in *actor.Inbox, out *actor.Outbox) {
	clear(h.next)
	for i, entries := range h.entries {
		report := in.Latest(i, len(entries))
		for k := range entries {
			e := &entries[k]
			if in.Heard(i) {
				e.x = report[k]
			}
			h.next[e.of] += (e.x + e.z + e.lambda/h.Rho) / h.copies[e.of]
		}
	}
	var residuals, slack float64
	for i, entries := range h.entries {
		if h.damps && !h.used[i].advance(in, i) {
			continue
		}
		for k := range entries {
			e := &entries[k]
			gap := e.x - h.next[e.of]
			moved := h.next[e.of] - h.mean[e.of]
			e.z = -(e.gamma + e.lambda + h.Rho*gap) / (h.Beta + h.Rho)
			e.lambda += h.Rho * (gap + e.z)
			residuals = residuals + (gap+e.z)*(gap+e.z) + moved*moved
			slack += e.z * e.z
		}
	}
	h.mean, h.next = h.next, h.mean
	if residuals < h.Inner*h.Inner*slack {
		h.stepOuter()
	}
	for i, entries := range h.entries {
		if h.repliesTo(in, i) {
			target := out.Post(i, len(entries))
			for k, e := range entries {
				target[k] = h.mean[e.of] - e.z - e.lambda/h.Rho
			}
		}
	}
}

// stepOuter starts the next inner loop from z = 0, which keeps γ + βz + λ = 0.
func (h *twoLevelHub) stepOuter() {
	for _, entries := range h.entries {
		for k := range entries {
			e := &entries[k]
			e.gamma += h.Beta * e.z
			e.z = 0
		}
	}
}

func (h *twoLevelHub) Estimate() []float64 { return h.mean }
