package problem

import (
	"fmt"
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
	rows    dense.Rows
	units   units
	owners  []int      // each row's agent, if the table says
	test    dense.Rows // those that no agent holds
	classes []string   // of a classifier: what the targets 0, 1, … or −1 and +1 stand for
}

// readDataset reads src.Data, and standardises it unless that says otherwise.
func readDataset(src Source, req data.Request) (*dataset, error) {
	req.Flags, req.Agents, req.Agent, req.Dropped = src.Data, src.Agents, src.agentNamed, src.Dropped
	share, err := testShare(src.Data)
	if err != nil {
		return nil, err
	}
	rows, err := readData(src, func(f *text.File) (*data.Rows, error) {
		if path := src.Data.TestFile(); path != "" {
			if req.TestRows, err = text.Open(path, src.ReadFile); err != nil {
				return nil, fmt.Errorf("--test: %w", err)
			}
			defer func() { f.Notes = append(f.Notes, req.TestRows.Notes...) }()
		}
		return src.Tables.Read(f, req)
	})
	if err != nil {
		return nil, err
	}
	d := &dataset{
		rows: dense.Rows{Dim: rows.Dim, Cells: rows.Cells}, test: dense.Rows{Dim: rows.Dim, Cells: rows.Test},
		units: units{names: rows.Names}, owners: rows.Owners, classes: rows.Classes,
	}
	if share > 0 {
		if err := d.holdOut(src, share, rows.Indicators); err != nil {
			return nil, err
		}
	}
	if req.Intercept() {
		d.standardize(src)
	}
	return d, nil
}

// standardize gives each feature mean 0 and population standard deviation 1,
// and makes the last column the intercept. A constant feature becomes zero.
// The test rows have no say in that, and are changed alike.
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
	for a := range d.test.All() {
		dense.AddScaled(a[:count], -1, mean)
	}
	for _, rows := range []dense.Rows{d.rows, d.test} {
		for a := range rows.All() {
			for k := range sd {
				a[k] /= sd[k]
			}
			for _, k := range constant {
				a[k] = 0
			}
			a[count] = 1
		}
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
	for _, rows := range []dense.Rows{d.rows, d.test} {
		for j := range rows.Len() {
			rows.Row(j)[rows.Dim] -= d.units.targetMean
		}
	}
}
