package cost

import (
	"slices"

	"github.com/admmsim/admmsim/internal/formula"
)

// Formula implements [formula.Cost].
func (c *Regression) Formula() formula.Smooth {
	f := formula.Smooth{L2: c.Penalty.L2, Centre: make([]float64, c.Rows.Dim), Rows: c.Rows.Cells}
	switch loss := c.Loss.(type) {
	case Squared:
		f.Loss = formula.Squared
	case Logistic:
		f.Loss = formula.Logistic
	case Huber:
		f.Loss, f.Delta = formula.Huber, loss.Delta
	}
	return f
}

// Formula implements [formula.Cost].
func (theta Distance) Formula() formula.Smooth {
	return formula.Smooth{Loss: formula.Squared, L2: slices.Repeat([]float64{1}, len(theta)), Centre: theta}
}
