package sparse

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/kernel"
)

// System is equations Ex = e of any shape and rank, after Gaussian elimination. It is read-only.
type System struct {
	// Free lists the unknowns that may take any values. The equations then give the others.
	Free []int

	unknowns  int
	pivots    []pivot
	steps     []step
	dependent []int // the equations that follow from others, if they hold at all
}

// pivot says that an equation, as elimination left it, is value·x[column] + rest·x.
type pivot struct {
	equation int
	Entry
	rest Row
}

// step takes factor times one equation from another.
type step struct {
	from, take int32
	factor     float64
}

const (
	// pivotShare is the least size of a pivot, as a share of the largest entry of its row.
	pivotShare = 0.5
	// cancelled is the share of its terms below which a difference is only their rounding.
	cancelled = 1e-12
	// vanished is the share of all that went into a row below which it is zero.
	vanished = 1e-11
	// consistent is by how much, relatively, dependent equations may contradict each other.
	consistent = 1e-9
)

// elimination is the work of [Eliminate].
type elimination struct {
	*System
	rows    []Row
	unit    []float64
	size    []float64 // by row: of the largest term that went into it
	done    []bool    // by row
	holders [][]int   // by column: the rows that have, or had, an entry there
	count   []int     // by column: how many rows that are not done have one
	merged  Row
}

// Eliminate factorises the rows of E. unit has a typical size of each unknown, by which it compares
// the entries of a row. To keep the rows sparse it takes the shortest first, and in that the rarest column.
func Eliminate(rows []Row, unit []float64) *System {
	e := elimination{
		System: &System{unknowns: len(unit)}, unit: unit, rows: make([]Row, len(rows)),
		size: make([]float64, len(rows)), done: make([]bool, len(rows)), holders: make([][]int, len(unit)), count: make([]int, len(unit)),
	}
	for j, row := range rows {
		e.rows[j], e.size[j] = slices.Clone(row), e.largest(row)
		for _, entry := range row {
			e.hold(j, entry.Column)
		}
	}
	for range rows {
		e.eliminateWith(e.shortest())
	}
	bound := make([]bool, len(unit))
	for _, p := range e.pivots {
		bound[p.Column] = true
	}
	for k := range unit {
		if !bound[k] {
			e.Free = append(e.Free, k)
		}
	}
	return e.System
}

func (e *elimination) hold(j, column int) {
	e.holders[column] = append(e.holders[column], j)
	e.count[column]++
}

func (e *elimination) sizeOf(entry Entry) float64 {
	return math.Abs(entry.Value) * e.unit[entry.Column]
}

func (e *elimination) largest(row Row) (size float64) {
	for _, entry := range row {
		size = max(size, e.sizeOf(entry))
	}
	return size
}

func (e *elimination) shortest() int {
	best := -1
	for j, row := range e.rows {
		if !e.done[j] && (best < 0 || len(row) < len(e.rows[best])) {
			best = j
		}
	}
	return best
}

// eliminateWith solves row j for one unknown, and takes that out of the rows that remain.
func (e *elimination) eliminateWith(j int) {
	row, largest := e.rows[j], e.largest(e.rows[j])
	e.done[j] = true
	at := -1
	for i, entry := range row {
		e.count[entry.Column]--
		if e.sizeOf(entry) >= pivotShare*largest && (at < 0 || e.count[entry.Column] < e.count[row[at].Column]) {
			at = i
		}
	}
	if !(largest > vanished*e.size[j]) {
		e.dependent = append(e.dependent, j)
		return
	}
	p := pivot{equation: j, Entry: row[at]}
	p.rest = slices.Delete(row, at, at+1)
	e.pivots = append(e.pivots, p)
	for _, other := range e.holders[p.Column] {
		if i, found := e.rows[other].find(p.Column); found && !e.done[other] {
			factor := e.rows[other][i].Value / p.Value
			e.rows[other] = slices.Delete(e.rows[other], i, i+1)
			e.subtract(other, factor, p.rest)
			e.size[other] = max(e.size[other], math.Abs(factor)*largest)
			e.steps = append(e.steps, step{int32(other), int32(j), factor})
		}
	}
}

// subtract takes factor times a row from row j.
func (e *elimination) subtract(j int, factor float64, row Row) {
	own, merged := e.rows[j], e.merged[:0]
	for _, entry := range row {
		for len(own) > 0 && own[0].Column < entry.Column {
			merged, own = append(merged, own[0]), own[1:]
		}
		term := -factor * entry.Value
		if len(own) == 0 || own[0].Column > entry.Column {
			merged = append(merged, Entry{entry.Column, term})
			e.hold(j, entry.Column)
			continue
		}
		if sum := own[0].Value + term; math.Abs(sum) > cancelled*math.Abs(term) {
			merged = append(merged, Entry{entry.Column, sum})
		} else {
			e.count[entry.Column]--
		}
		own = own[1:]
	}
	e.merged, e.rows[j] = e.rows[j], append(merged, own...)
}

// Solve sets the unknowns that are not free so that Ex = e, but for the dependent
// equations. It overwrites e, and does not allocate.
func (s *System) Solve(x, e []float64) {
	for _, t := range s.steps {
		e[t.from] -= t.factor * e[t.take]
	}
	for _, p := range slices.Backward(s.pivots) {
		x[p.Column] = (e[p.equation] - p.rest.Dot(x)) / p.Value
	}
}

// Consistent reports whether Ex = e has a solution.
func (s *System) Consistent(e []float64) bool {
	e, size := slices.Clone(e), make([]float64, len(e))
	for j := range e {
		size[j] = math.Abs(e[j])
	}
	for _, t := range s.steps {
		e[t.from] -= t.factor * e[t.take]
		size[t.from] = max(size[t.from], math.Abs(t.factor)*size[t.take])
	}
	return !slices.ContainsFunc(s.dependent, func(j int) bool { return math.Abs(e[j]) > consistent*size[j] })
}

// Directions returns N, whose columns span the solutions of Ex = 0. Its rows for the free unknowns are the identity.
func (s *System) Directions() kernel.Matrix {
	n := kernel.NewMatrix(s.unknowns, len(s.Free))
	for i, k := range s.Free {
		n.Row(k)[i] = 1
	}
	for _, p := range slices.Backward(s.pivots) {
		for _, entry := range p.rest {
			kernel.AddScaled(n.Row(p.Column), -entry.Value/p.Value, n.Row(entry.Column))
		}
	}
	return n
}

// Multipliers returns a λ with Eᵀλ + g = 0, for a g in E's row space. It overwrites g.
func (s *System) Multipliers(g []float64) []float64 {
	lambda := make([]float64, len(s.pivots)+len(s.dependent))
	for _, p := range s.pivots {
		lambda[p.equation] = -g[p.Column] / p.Value
		p.rest.AddTo(g, lambda[p.equation])
	}
	for _, t := range slices.Backward(s.steps) {
		lambda[t.take] -= t.factor * lambda[t.from]
	}
	return lambda
}
