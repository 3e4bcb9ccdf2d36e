package dense

// Sparse holds rows in which most of each column is one number, as a shared row plus each row's few
// differences from it. Sparse data keeps that form when it is centred: its zeros all become one number.
type Sparse struct {
	Shared  []float64
	Targets []float64
	starts  []int32 // row j's differences are from starts[j] to starts[j+1]
	columns []int32
	values  []float64
}

// sparseCost is the time that a difference takes in a product, in entries of a full matrix.
const sparseCost = 10

// NewSparse returns nil unless products with the rows are faster in this form.
func NewSparse(r Rows) *Sparse {
	const fewEntries = 2000
	// A row takes about as long to start as two differences do.
	most := r.Len()*r.Dim/sparseCost - 2*r.Len() - r.Dim
	if r.Len()*r.Dim < fewEntries || most < 0 {
		return nil
	}
	s := &Sparse{Shared: majorities(r), starts: []int32{0}}
	for a, b := range r.All() {
		s.Targets = append(s.Targets, b)
		for k, ak := range a {
			if ak != s.Shared[k] {
				s.columns = append(s.columns, int32(k))
				s.values = append(s.values, ak-s.Shared[k])
			}
		}
		if len(s.values) > most {
			return nil
		}
		s.starts = append(s.starts, int32(len(s.values)))
	}
	return s
}

// majorities returns the number that fills over half of each column, by the vote of Boyer and
// Moore (1991). Where that is not clearly so it takes zero, whose differences are exact.
func majorities(r Rows) []float64 {
	leaders, leads := make([]float64, r.Dim), make([]int, r.Dim)
	for a := range r.All() {
		for k, ak := range a {
			switch {
			case ak == leaders[k]:
				leads[k]++
			case leads[k] == 0:
				leaders[k], leads[k] = ak, 1
			default:
				leads[k]--
			}
		}
	}
	for k, lead := range leads {
		if 4*lead < r.Len() {
			leaders[k] = 0
		}
	}
	return leaders
}

// Work is the time of a product with a vector, as [Inverse.Work] counts it.
func (s *Sparse) Work() float64 {
	return sparseCost * float64(len(s.values)+2*len(s.Targets)+len(s.Shared))
}

// RowDot is x times row j's differences.
func (s *Sparse) RowDot(j int, x []float64) float64 {
	columns, values := s.row(j)
	var sum float64
	for e, k := range columns {
		sum += values[e] * x[k]
	}
	return sum
}

// AddRow adds scale times row j's differences to dst.
func (s *Sparse) AddRow(dst []float64, scale float64, j int) {
	columns, values := s.row(j)
	for e, k := range columns {
		dst[k] += scale * values[e]
	}
}

func (s *Sparse) row(j int) (columns []int32, values []float64) {
	columns = s.columns[s.starts[j]:s.starts[j+1]]
	return columns, s.values[s.starts[j]:][:len(columns)]
}

// AddNormal adds AᵀWAx to dst.
func (s *Sparse) AddNormal(dst, weights, x []float64) {
	shared := Dot(s.Shared, x)
	var total float64
	for j, weight := range weights {
		z := weight * (shared + s.RowDot(j, x))
		s.AddRow(dst, z, j)
		total += z
	}
	AddScaled(dst, total, s.Shared)
}
