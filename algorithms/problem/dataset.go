package problem

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A dataset is all the rows of a problem, in the coordinates that the agents work in.
type dataset struct {
	rows   dense.Rows
	units  units
	owners []int // each row's agent, if the table says
}

// readDataset reads src.Data, and standardises it unless that says otherwise.
func readDataset(src Source, kind data.TargetKind) (*dataset, error) {
	req := data.Request{Flags: src.Data, Kind: kind, Agents: src.Agents, Agent: src.agentNamed, Dropped: src.Dropped}
	rows, err := readData(src, func(f *text.File) (*data.Rows, error) { return data.Read(f, req) })
	if err != nil {
		return nil, err
	}
	d := &dataset{rows: dense.Rows{Dim: rows.Dim, Cells: rows.Cells}, units: units{names: rows.Names}, owners: rows.Owners}
	if req.Intercept() {
		d.standardize(src)
	}
	return d, nil
}

// standardize gives each feature mean 0 and population standard deviation 1,
// and makes the last column the intercept. A constant feature becomes zero.
func (d *dataset) standardize(src Source) {
	count, n := d.rows.Dim-1, float64(d.rows.Len())
	mean := make([]float64, count)
	spread := make([]float64, count)
	sd := make([]float64, count)
	// The second pass takes out what rounding left of the mean in the first.
	for range 2 {
		shift := make([]float64, count)
		for a := range d.rows.All() {
			dense.AddScaled(shift, 1/n, a[:count])
		}
		for a := range d.rows.All() {
			dense.AddScaled(a[:count], -1, shift)
		}
		dense.AddScaled(mean, 1, shift)
	}
	for a := range d.rows.All() {
		for k := range spread {
			spread[k] = max(spread[k], math.Abs(a[k]), dense.SmallestNormal)
		}
	}
	for a := range d.rows.All() {
		for k := range sd {
			sd[k] += (a[k] / spread[k]) * (a[k] / spread[k]) // scaled, so that tiny values do not underflow
		}
	}
	var constant []int
	for k := range sd {
		sd[k] = spread[k] * math.Sqrt(sd[k]/n)
		if spread[k] <= max(4*dense.Epsilon*math.Abs(mean[k]), 1/capacity.MaxMagnitude) {
			sd[k] = 1
			constant = append(constant, k)
		}
	}
	for a := range d.rows.All() {
		for k := range sd {
			a[k] /= sd[k]
		}
		for _, k := range constant {
			a[k] = 0
		}
		a[count] = 1
	}
	d.units = units{names: append(d.units.names, data.InterceptName), mean: mean, sd: sd}
	if len(constant) > 0 {
		src.notef("%s: the intercept stands in for %s: %s", src.Data.File, phrase.Count(len(constant), "constant column"),
			table.ListFirst(constant, 5, func(k int) string { return phrase.Quote(d.units.names[k]) }))
	}
}

// centerTarget keeps a constant in the target out of the intercept, where it would swamp the slopes in ‖x*‖.
func (d *dataset) centerTarget(robust bool) {
	d.units.targetMean, _ = targetMoments([]dense.Rows{d.rows}, robust)
	for j := range d.rows.Len() {
		d.rows.Row(j)[d.rows.Dim] -= d.units.targetMean
	}
}
