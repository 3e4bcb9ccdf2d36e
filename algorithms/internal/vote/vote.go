// Package vote is how the two ends of a link agree on its penalty, in auto-admm and in linked-admm.
//
// The penalty is eᵗ times a fixed part. Now and then each end compares how far its multiplier and its shared value
// have lately moved, as lengths in the penalty's own norms. The two balance when the penalty is right, so it votes for
//
//	t + gain·(F − M)/(F + M)
//
// where F and M are the squares of those lengths. Every message carries its sender's vote, and t is the mean of the two.
// So a lost message delays the agreement, and cannot undo it.
package vote

import "math"

// Ballot is what one end knows of the votes on t.
type Ballot struct{ Own, Heard float64 }

// Agreed is t.
func (b Ballot) Agreed() float64 { return (b.Own + b.Heard) / 2 }

// Imbalance is (F − M)/(F + M + noise²), or 0 if that is no number.
func Imbalance(multiplier, value, noise float64) float64 {
	both := math.Hypot(math.Hypot(multiplier, value), noise)
	ratio := (multiplier - value) / both * ((multiplier + value) / both)
	if math.IsNaN(ratio) {
		return 0
	}
	return ratio
}
