package work

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/named"
)

// Quartiles are a median and its spread. In JSON +Inf is null.
type Quartiles struct{ Low, Median, High float64 }

// QuartilesOf interpolates linearly between ranks, as NumPy and R do by default.
// NaN counts as +Inf, and so do the quartiles of nothing.
func QuartilesOf(values []float64) Quartiles {
	sorted := make([]float64, len(values))
	for i, x := range values {
		sorted[i] = orInf(x)
	}
	slices.Sort(sorted)
	at := func(share float64) float64 {
		if len(sorted) == 0 {
			return math.Inf(1)
		}
		rank, part := math.Modf(share * float64(len(sorted)-1))
		below := sorted[int(rank)]
		if part == 0 || math.IsInf(below, 0) {
			return below
		}
		return below + part*(sorted[int(rank)+1]-below)
	}
	return Quartiles{at(0.25), at(0.5), at(0.75)}
}

// UntilConverged returns the quartiles of what the runs took to converge. A run that did not
// converge counts as longer than any other, so a quartile that reaches one is +Inf.
func UntilConverged(rows []Row) (rounds, simSeconds, sentBytes Quartiles) {
	of := func(cost func(Row) float64) Quartiles {
		costs := make([]float64, len(rows))
		for i, row := range rows {
			costs[i] = cost(row)
			if !row.Reached() {
				costs[i] = math.Inf(1)
			}
		}
		return QuartilesOf(costs)
	}
	return of(func(r Row) float64 { return float64(r.Rounds) }),
		of(func(r Row) float64 { return r.SimSeconds }),
		of(func(r Row) float64 { return float64(r.SentBytes) })
}

// FinalErrors returns the quartiles of the error at the end of each run, however it ended.
func FinalErrors(rows []Row) Quartiles {
	errs := make([]float64, len(rows))
	for i, row := range rows {
		errs[i] = row.Error
	}
	return QuartilesOf(errs)
}

// OfMeasure returns the quartiles of a measure at the end of the runs, or NaNs if one of them
// lacks it. A cost is that of converging, as in [UntilConverged].
func OfMeasure(rows []Row, name string) Quartiles {
	values, isCost := make([]float64, len(rows)), named.MeaningOf(name).Cost
	for i, row := range rows {
		var ok bool
		if values[i], ok = row.Measures.Get(name); !ok {
			return Quartiles{math.NaN(), math.NaN(), math.NaN()}
		}
		if isCost && !row.Reached() {
			values[i] = math.Inf(1)
		}
	}
	return QuartilesOf(values)
}

type storedQuartiles struct {
	Low    number `json:"q1"`
	Median number `json:"median"`
	High   number `json:"q3"`
}

// MarshalJSON writes null for +Inf.
func (q Quartiles) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedQuartiles{number(q.Low), number(q.Median), number(q.High)})
}

// UnmarshalJSON reads null as +Inf.
func (q *Quartiles) UnmarshalJSON(data []byte) error {
	var s storedQuartiles
	err := json.Unmarshal(data, &s)
	*q = Quartiles{orInf(float64(s.Low)), orInf(float64(s.Median)), orInf(float64(s.High))}
	return err
}
