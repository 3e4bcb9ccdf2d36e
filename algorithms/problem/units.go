package problem

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/internal/formula"
)

// units relates the agents' coordinates to the data file's.
type units struct {
	names []string
	// mean and sd have an entry for each standardised feature. If there are any, an intercept follows them.
	mean, sd   []float64
	targetMean float64  // what was taken from the target, and so from the intercept
	classes    []string // if each has a copy of the unknowns above, as under softmax
}

func (u units) variables() []string {
	if u.classes == nil {
		return slices.Clone(u.names)
	}
	var all []string
	for _, class := range u.classes {
		for _, name := range u.names {
			all = append(all, class+"/"+name)
		}
	}
	return all
}

// numberedUnits names unknowns that come from no table x1, x2 and so on.
func numberedUnits(dim int) units {
	names := make([]string, dim)
	for k := range names {
		names[k] = "x" + strconv.Itoa(k+1)
	}
	return units{names: names}
}

// Features is the number of unknowns other than the intercept.
func (u units) Features() int { return cmp.Or(len(u.sd), len(u.names)) }

// Scale is what coefficient k is multiplied by on its way from the file's units.
func (u units) Scale(k int) float64 {
	if u.sd == nil {
		return 1
	}
	return u.sd[k]
}

// Standardization is zero if the rows are as in the file.
func (u units) Standardization() formula.Standardization {
	return formula.Standardization{Mean: u.mean, SD: u.sd, TargetMean: u.targetMean}
}

// Convert returns x in the file's units.
func (u units) Convert(x []float64) []float64 {
	x = slices.Clone(x)
	if u.sd == nil {
		return x
	}
	for class := range max(len(u.classes), 1) {
		w := x[class*len(u.names):]
		for k, sd := range u.sd {
			w[k] /= sd
			w[len(u.sd)] -= w[k] * u.mean[k]
		}
		w[len(u.sd)] += u.targetMean
	}
	return x
}
