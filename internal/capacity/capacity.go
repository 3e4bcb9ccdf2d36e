// Package capacity refuses problems too large for memory, and numbers too large to square.
package capacity

import (
	"cmp"
	"fmt"
	"math"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// The largest problems that are taken. The manual quotes these.
const (
	MaxDim           = 2000
	MaxMatrixFreeDim = 100_000     // where no matrix of the unknowns' size is needed
	maxEstimates     = 100_000_000 // agents × unknowns, there
	maxMatrices      = 400_000_000 // agents × unknowns², since each prox holds a square matrix
	MaxMagnitude     = 1e100       // of a number in a table, so that sums of squares stay finite
)

// CheckSize refuses a problem that is over a limit. It takes the rows as a float,
// so that no product of a user's sizes overflows.
func CheckSize(agents int, rows float64, dim int) error {
	switch {
	case agents < 1:
		return fmt.Errorf("a problem needs at least one agent, found %d", agents)
	case dim > MaxDim:
		return phrase.LimitError("", fmt.Sprintf("the number of unknowns (%d)", dim), MaxDim)
	case float64(agents)*float64(dim*dim) > maxMatrices:
		return phrase.LimitError("", fmt.Sprintf("agents × unknowns² (%d × %d²)", agents, dim), maxMatrices)
	}
	return CheckCells(rows, dim+1)
}

// Dense reports whether every agent can hold a square matrix of the unknowns' size.
func Dense(agents, dim int) bool { return CheckSize(agents, 0, dim) == nil }

// CheckRegression is CheckSize for a regression that needs such matrices. It names those that do not.
func CheckRegression(agents int, rows float64, dim int) error {
	err := CheckSize(agents, rows, dim)
	if err != nil && CheckMatrixFree(agents, rows, dim, 1) == nil {
		return fmt.Errorf("%w; ridge, logistic and softmax take up to %s unknowns, with l2 above 0 and no bounds", err, phrase.Grouped(MaxMatrixFreeDim))
	}
	return err
}

// CheckMatrixFree is CheckSize for costs that need no such matrix. Each output has an unknown for each feature.
func CheckMatrixFree(agents int, rows float64, features, outputs int) error {
	switch dim := float64(features) * float64(outputs); {
	case dim > MaxMatrixFreeDim:
		return phrase.LimitError("", fmt.Sprintf("the number of unknowns (%.0f)", dim), MaxMatrixFreeDim)
	case float64(agents)*dim > maxEstimates:
		return phrase.LimitError("", fmt.Sprintf("agents × unknowns (%d × %.0f)", agents, dim), maxEstimates)
	case rows*float64(outputs) > text.MaxCells:
		return phrase.LimitError("", fmt.Sprintf("rows × classes (%.0f × %d)", rows, outputs), text.MaxCells)
	}
	return cmp.Or(CheckSize(agents, 0, 0), CheckCells(rows, features+1))
}

// CheckMagnitude refuses a number so large that sums of squares could overflow.
func CheckMagnitude(name string, x float64) error {
	if math.Abs(x) > MaxMagnitude {
		return fmt.Errorf("%s: the size of %g is over the limit of %g", name, x, MaxMagnitude)
	}
	return nil
}

// CheckCells refuses a table with too many cells.
func CheckCells(rows float64, columns int) error {
	if rows*float64(columns) > text.MaxCells {
		return phrase.LimitError("", fmt.Sprintf("rows × columns (%.0f × %d)", rows, columns), text.MaxCells)
	}
	return nil
}
