package formula

// Statement is a built-in consensus problem as plain numbers, in the coordinates that the agents work in:
//
//	min Σ loss(row, x) + Σ l2ₖxₖ²/2 + l1ₖ|xₖ|  on  lower ≤ x ≤ upper
//
// Each agent has its rows, and an equal share of the penalty. The slices are read-only.
type Statement struct {
	// Loss is "squared", "logistic", "huber" or "cauchy", for rows of features and then
	// a target; "softmax", whose target numbers a class from 0, and where each
	// class has an unknown for each feature, end to end; or "distance", which is ‖x − row‖²/2.
	Loss     string
	Scale    float64       // Huber's delta, or Cauchy's c
	Rows     [][][]float64 // by agent
	Features []string

	L2, L1, Lower, Upper []float64

	Standardization

	Optimum []float64 // nil if the problem is not convex
	Unique  bool
}

// Standardization says how the rows were made from a table's.
type Standardization struct {
	Mean, SD   []float64 // of the features; if there are any, the last unknown is an intercept
	TargetMean float64   // what was taken from the target
}

// CoupledStatement is what the fields of a coupled problem leave unsaid. The slices are read-only.
type CoupledStatement struct {
	Constant float64 // of the objective
	Scale    float64 // of the data, which the error is relative to where the optimum is near zero; 0 if the model gives none
	// Knee and Concavity bend the l1 terms into MCP or SCAD: the slope l1ₖ holds up to
	// |xₖ| = Knee·l1ₖ, and then falls to zero at the rate Concavity. Both are 0 for plain l1.
	Knee, Concavity float64
	Standardization // of every block

	Optimum [][]float64 // by block; nil if the problem is not convex
	Unique  bool
}
