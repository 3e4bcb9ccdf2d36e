// Package problem holds what the agents solve: each agent's cost with its
// gradient and prox, the tables that costs are made from, and the central
// optimum that runs are measured against.
//
// A [Model] describes a problem by its parameters, and builds a [Problem] from
// a [Source], which tells it about the network and the data. [Catalogue] lists
// the models. To bring costs of your own, see [NewConsensus] and [Register].
//
// This folder has the public types, the models and the gauges. They are built from the packages in ../internal:
//
//   - cost, block, part and sensor have an agent's part of each class of problem, with its subproblem;
//   - grid has the DC model of a power grid, and its division into areas;
//   - qp solves quadratic programmes, after sparse has eliminated their equalities;
//   - solver has the penalties, the active-set method and Newton's method;
//   - dense has vectors, matrices and least squares by QR.
package problem

// Class is a family of problems that the same methods solve.
type Class string

// The classes of problem.
const (
	// ClassConsensus is min Σ fᵢ(x): every agent seeks the same x.
	ClassConsensus Class = "consensus"
	// ClassCoupled gives each agent a block of its own, tied to the others' by linear constraints.
	ClassCoupled Class = "coupled"
	// ClassNonlinear ties the blocks by non-linear constraints.
	ClassNonlinear Class = "nonlinear"
	// ClassLinked gives each agent variables of its own, and neighbours must agree on some linear functions of them.
	ClassLinked Class = "linked"
	// ClassOfFile is for a model whose data file decides. The model has a method Class(Source) (Class, error).
	ClassOfFile Class = "coupled or linked"
)

// Problem is what is needed to measure a run. Methods use the
// concrete type of their class, such as [Consensus].
type Problem interface {
	// Gauge returns a gauge of the agents' estimates. gone[i] leaves agent i
	// out of the error, and gone may be nil. With ownOptimum the optimum is
	// that of the remaining agents' costs.
	Gauge(gone []bool, ownOptimum bool) (Gauge, error)
	// Variables names the entries of a gauge's Solution and Optimum.
	Variables() []string
}

// Gauge compares estimates, one for each agent, with the central optimum.
// It holds scratch space, so it serves one goroutine at a time.
type Gauge interface {
	// Measure is called every round, and does not allocate. An estimate that
	// is not finite gives measures that are not.
	Measure(estimates [][]float64) Measures
	// Solution is the agents' joint answer, in the data file's units.
	Solution(estimates [][]float64) []float64
	// Optimum is the central answer in the same units, or nil where there is no unique one.
	Optimum() []float64
	// InUnits returns one agent's estimate in the data file's units.
	InUnits(agent int, estimate []float64) []float64
	// Objective is the whole objective at the solution. It may be slow.
	Objective(estimates [][]float64) float64
}

// AgentGauge is a [Gauge] that can also measure one agent.
type AgentGauge interface {
	// AgentError is on the scale of Measures.Error, which is its root mean square over the agents measured.
	AgentError(agent int, estimate []float64) float64
}

// Measures says how far the agents are from done, in the coordinates that they work in.
type Measures struct {
	Error        float64 // relative distance from the optimum
	Disagreement float64 // relative distance from each other
	Violation    float64 // of the constraints
	// Scale is the Error of estimates that are off by the data's own scale, or 0 if there is none.
	// Where the optimum is near zero, a healthy run's error may rise to about this.
	Scale float64
}

// Model is a kind of problem with its parameters: a pointer to a struct whose
// fields carry `param` and `help` tags.
type Model interface {
	// Build makes the problem. It writes derived defaults back into the
	// model's fields, and building again from those gives the same problem.
	Build(Source) (Problem, error)
}

// Sizer is a [Model] that suggests or fixes the number of agents.
type Sizer interface {
	// Size is the number that it wants when none is given or, if fixed, must have.
	Size(Source) (agents int, fixed bool, err error)
}
