// Package formula describes built-in costs and problems by their numbers, so that a plug-in can
// compute a gradient without asking the simulator at each step, and an export can state the problem.
package formula

// Loss is what a row (a, b) costs, as a function of z = aᵀx. The numbers are part
// of the plug-in protocol.
type Loss int

// The losses.
const (
	Unknown  Loss = iota // the cost has no formula
	Squared              // (z − b)²/2
	Logistic             // log(1 + exp(−bz))
	Huber                // squared within ±Delta, and linear beyond
)

// Smooth is the smooth part of a cost:
//
//	Σ loss(aᵀx, b) + Σ l2ₖ(xₖ − centreₖ)²/2
//
// Its slices are read-only.
type Smooth struct {
	Loss       Loss
	Delta      float64
	L2, Centre []float64
	Rows       []float64 // one after another, each a and then b
}

// Cost is a cost that knows its formula.
type Cost interface{ Formula() Smooth }
