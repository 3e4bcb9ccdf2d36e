package qp

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/sparse"
)

// planted is a programme that was made to meet its optimality conditions at a chosen point.
// Its numbers are small integers, so that many constraints meet there, repeat each other or have no multiplier.
type planted struct {
	Program
	x []float64
	*rand.Rand
}

func (p *planted) row() sparse.Row {
	values := make([]float64, len(p.x))
	for k := range values {
		values[k] = float64(p.IntN(2) * (p.IntN(7) - 3))
	}
	return sparse.FromDense(values)
}

func plant(seed uint64) *planted {
	p := &planted{Rand: rand.New(rand.NewPCG(seed, 0))}
	dim, few := 1+p.IntN(16), func() float64 { return float64(p.IntN(3)) }
	for k := range dim {
		p.x = append(p.x, float64(p.IntN(7)-3))
		p.AddFree(0)
		switch p.IntN(4) {
		case 0:
			p.Lower[k], p.Linear[k] = p.x[k], few()
		case 1:
			p.Lower[k], p.Upper[k], p.Linear[k] = p.x[k]-few(), p.x[k], -few()
		}
	}
	for range p.IntN(2) * p.IntN(dim+1) {
		b := p.row()
		for _, e := range b {
			p.H[e.Column] = sparse.Sum(slices.Concat(p.H[e.Column], b.Times(e.Value))...)
		}
		b.AddTo(p.Linear, -b.Dot(p.x))
	}
	for range p.IntN(dim + 1) {
		a := p.row()
		p.Equal = append(p.Equal, Constraint{Row: a, Limit: a.Dot(p.x)})
		a.AddTo(p.Linear, few()-1)
	}
	for range p.IntN(3 * dim) {
		c, multiplier := Constraint{Row: p.row(), Price: 2 * few()}, few()
		c.Limit = c.Row.Dot(p.x)
		if side := p.IntN(3); side == 0 {
			c.Limit, multiplier = c.Limit+1, 0
		} else if side == 1 && c.Price > 0 {
			c.Limit, multiplier = c.Limit-1, c.Price
		}
		p.AtMost = append(p.AtMost, c)
		c.Row.AddTo(p.Linear, -multiplier)
	}
	return p
}

// rescaled returns the programme with its unknowns, its constraints and its cost each in a unit from 1e-4 to 1e6.
func (p *planted) rescaled() (q *Program, units []float64) {
	scale := func() float64 { return math.Pow(10, 10*p.Float64()-4) }
	for range p.x {
		units = append(units, scale())
	}
	convert := func(row sparse.Row, by float64) sparse.Row {
		row = row.Times(by)
		for i := range row {
			row[i].Value /= units[row[i].Column]
		}
		return row
	}
	q, cost := &Program{}, scale()
	for k, unit := range units {
		q.AddUnknown(0, cost*p.Linear[k]/unit, p.Lower[k]*unit, p.Upper[k]*unit)
		q.H[k] = convert(p.H[k], cost/unit)
	}
	for _, c := range p.Equal {
		by := scale()
		q.Equal = append(q.Equal, Constraint{Row: convert(c.Row, by), Limit: by * c.Limit})
	}
	for _, c := range p.AtMost {
		by := scale()
		q.AtMost = append(q.AtMost, Constraint{convert(c.Row, by), by * c.Limit, cost * c.Price / by})
	}
	return q, units
}

const programmes = 1000

func TestDegenerateProgrammesInAnyUnitsReachTheirPlantedOptimum(t *testing.T) {
	unique := 0
	for seed := range uint64(programmes) {
		p := plant(seed)
		q, units := p.rescaled()
		best, err := Minimize(q)
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
			continue
		}
		floats.Div(best.X, units)
		ones := slices.Repeat([]float64{1}, len(units))
		if gap, miss := p.Value(best.X)-p.Value(p.x), p.Violation(best.X, ones); !(math.Abs(gap) <= 1e-9*(1+p.Terms(p.x)) && miss <= 1e-9) {
			t.Errorf("seed %d: the cost is off by %g, and a constraint by %g", seed, gap, miss)
		}
		if best.Unique {
			unique++
			if !floats.EqualApprox(best.X, p.x, 1e-8) {
				t.Errorf("seed %d: %v is called the only optimum, and %v is one too", seed, best.X, p.x)
			}
		}
	}
	if unique < programmes/2 {
		t.Errorf("only %d optima are known to be unique", unique)
	}
}

// A sum of the constraints, turned round and moved a little, contradicts them (Farkas' lemma).
func TestAContradictionMakesAProgrammeInfeasible(t *testing.T) {
	for seed := range uint64(programmes) {
		p := plant(seed)
		opposite := Constraint{Limit: -1e-4}
		for _, c := range slices.Concat(p.Equal, p.AtMost) {
			if c.Price == 0 {
				opposite.Row, opposite.Limit = sparse.Sum(slices.Concat(opposite.Row, c.Row.Times(-1))...), opposite.Limit-c.Limit
			}
		}
		p.AtMost = append(p.AtMost, opposite)
		q, _ := p.rescaled()
		if _, err := Minimize(q); !errors.Is(err, ErrInfeasible) {
			t.Errorf("seed %d: got %v", seed, err)
		}
	}
}

func TestAnUnknownThatPaysAndOnlyLoosensConstraintsMakesAProgrammeUnbounded(t *testing.T) {
	for seed := range uint64(programmes) {
		p := plant(seed)
		k := p.AddUnknown(0, -1, 0, math.Inf(1))
		p.x = append(p.x, 0)
		for j := range p.AtMost {
			if p.IntN(2) == 0 {
				p.AtMost[j].Row = append(p.AtMost[j].Row, sparse.Entry{Column: k, Value: -1})
			}
		}
		q, _ := p.rescaled()
		if _, err := Minimize(q); !errors.Is(err, ErrUnbounded) {
			t.Errorf("seed %d: got %v", seed, err)
		}
	}
}

func TestTheMultipliersAreThePricesOfTheEqualities(t *testing.T) {
	// x²/2 + 2y² + 5z, with x + y + z = 3, y − z = 1 and z ≥ 0, is least at (2, 1, 0). So λ₁ = −x and λ₂ = −4y − λ₁.
	p := &Program{Equal: []Constraint{{Row: sparse.FromDense([]float64{1, 1, 1}), Limit: 3}, {Row: sparse.FromDense([]float64{0, 1, -1}), Limit: 1}}}
	p.AddFree(1)
	p.AddFree(4)
	p.AddUnknown(0, 5, 0, math.Inf(1))
	best, err := Minimize(p)
	if err != nil || !best.Unique || !floats.EqualApprox(slices.Concat(best.X, best.Multipliers), []float64{2, 1, 0, -2, -2}, 1e-13) {
		t.Errorf("got %+v, %v", best, err)
	}
}

// Springs that end at an optimum leave it one, whatever the solver was asked before.
func TestAWarmSolverReturnsToTheOptimumFromAnywhereWithoutAllocating(t *testing.T) {
	for seed := range uint64(200) {
		p := plant(seed)
		space, err := NewSpace(&p.Program)
		if err != nil {
			t.Fatal(err)
		}
		springs, x := make([]Spring, len(p.x)), make([]float64, len(p.x))
		for k := range springs {
			springs[k].Row = sparse.Unit(k)
		}
		s := space.NewSolver(springs)
		visit := func(distance float64) error {
			for k := range springs {
				springs[k].Weight, springs[k].Target = math.Exp(3*p.NormFloat64()), p.x[k]+distance*p.NormFloat64()
			}
			return s.Solve(x)
		}
		for _, distance := range []float64{1, 1e3, 1e12, math.NaN()} {
			if err := visit(distance); err != nil && distance <= 1e3 {
				t.Errorf("seed %d, at a distance of %g: %v", seed, distance, err)
			}
			if err := visit(0); err != nil || !floats.EqualApprox(x, p.x, 1e-8) {
				t.Errorf("seed %d, back from %g: got %v and %v, want %v", seed, distance, x, err, p.x)
			}
		}
		if n := testing.AllocsPerRun(2, func() { err = visit(5) }); n > 0 || err != nil {
			t.Errorf("seed %d: a solve allocates %g times, and gives %v", seed, n, err)
		}
	}
}

func TestNewtonsStepsInThePricesFindWhatTheWholeProgrammeHas(t *testing.T) {
	found := 0
	for seed := range uint64(40) {
		var terms []Term
		b := make([]float64, 3)
		for i := range uint64(8) {
			p := plant(8*seed + i)
			for k := range p.H {
				p.H[k] = sparse.Sum(append(p.H[k], sparse.Entry{Column: k, Value: 1})...)
			}
			term := Term{Program: &p.Program}
			for j := range b {
				term.Rows = append(term.Rows, p.row())
				b[j] += term.Rows[j].Dot(p.x)
			}
			terms = append(terms, term)
		}
		want, err := Minimize(Join(terms, b))
		got, ok := MinimizeSum(terms, b)
		if err != nil || ok && !floats.EqualApprox(got.X, want.X, 1e-10) {
			t.Errorf("seed %d: got %v, want %v, %v", seed, got.X, want.X, err)
		}
		if ok {
			found++
		}
	}
	if found < 36 {
		t.Errorf("Newton's steps solved only %d of 40", found)
	}
}

// Two nearly parallel constraints meet only at a + 1 = b = 1e11, where rounding is as large as the contradiction in c.
func TestAContradictionIsSeenFromFarOut(t *testing.T) {
	p := &Program{}
	for range 3 {
		p.AddFree(1)
	}
	for _, c := range [][]float64{{1, -1, 0, -1}, {-1, 1 - 1e-11, 0, 0}, {0, 0, -1, -1}, {0, 0, 1, 0.99}} {
		p.AtMost = append(p.AtMost, Constraint{Row: sparse.FromDense(c[:3]), Limit: c[3]})
	}
	if best, err := Minimize(p); !errors.Is(err, ErrInfeasible) {
		t.Errorf("got %v, %v", best.X, err)
	}
}
