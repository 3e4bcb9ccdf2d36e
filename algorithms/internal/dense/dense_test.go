package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/kernel"
)

func normalRows(count, dim int) Rows {
	r, rows := rand.New(rand.NewPCG(1, 2)), NewRows(count, dim)
	for k := range rows.Cells {
		rows.Cells[k] = r.NormFloat64()
	}
	return rows
}

func gram(a kernel.Matrix) *mat.Dense {
	var h mat.Dense
	h.Mul(toGonum(a).T(), toGonum(a))
	return &h
}

func wantNear(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if gap := floats.Distance(got, want, 2) / floats.Norm(want, 2); !floating.Near(gap, 0, tol) {
		t.Errorf("%s is off by %.1e of its length", what, gap)
	}
}

func TestReducedRowsHaveTheSameProducts(t *testing.T) {
	for _, shape := range [][2]int{{1, 1}, {7, 15}, {5, 16}, {chunkRows, 31}, {2*chunkRows + 3, 50}} {
		rows, width := normalRows(shape[0], shape[1]), shape[1]+1
		r := Reduce(rows)
		wantNear(t, "RᵀR", gram(kernel.View(r.Cells, width, width)).RawMatrix().Data, gram(kernel.View(rows.Cells, shape[0], width)).RawMatrix().Data, 1e-14)
	}
}

func TestNullSpaceIsWhereTheSingularValuesAreUnderTheTolerance(t *testing.T) {
	const dim = 40
	for _, test := range []struct {
		count int
		gap   float64 // between two columns
		null  int
	}{{90, 1, 0}, {90, 1e-8, 0}, {90, 1e-10, 0}, {90, 5e-12, 1}, {90, 0, 1}, {25, 1, 15}} {
		rows := normalRows(test.count, dim)
		for a := range rows.All() {
			a[7] = a[3] + test.gap*a[7]
			a[3] *= 1000
		}
		s, err := NewSystem(Reduce(rows))
		if err != nil || len(s.Null) != test.null {
			t.Fatalf("%+v: %d directions, %v", test, len(s.Null), err)
		}
		for i, u := range s.Null {
			for a := range rows.All() {
				if !floating.Near(floats.Dot(a, u), 0, 1e-10) {
					t.Fatalf("%+v: a row times a null direction is %g", test, floats.Dot(a, u))
				}
			}
			if !floating.Near(floats.Norm(u, 2), 1, 1e-14) || i > 0 && !floating.Near(floats.Dot(u, s.Null[0]), 0, 1e-14) {
				t.Errorf("%+v: direction %d is not orthonormal", test, i)
			}
		}
	}
}

func TestEigenvaluesOfAChainAreTheClosedForm(t *testing.T) {
	// The inverse of the matrix min(i, k) is a chain's Laplacian, with one end held.
	for _, dim := range []int{1, 2, 3, 45} {
		h, want := make([]float64, dim*dim), make([]float64, dim)
		for i := range dim {
			for k := range dim {
				h[i*dim+k] = float64(min(i, k) + 1)
			}
			want[dim-1-i] = math.Pow(2*math.Sin(math.Pi*float64(2*i+1)/float64(4*dim+2)), -2)
		}
		wantNear(t, "the spectrum", Eigenvalues(h, dim), want, 1e-14)
	}
}

func TestGramEigenvaluesKeepASmallOnesDigits(t *testing.T) {
	// The rows (1, 1) and (0, δ) have the determinant δ, which is the product of the singular values.
	for _, delta := range []float64{1, 1e-9} {
		lo, hi, err := GramEigenvalues(Reduce(Rows{2, []float64{1, 1, 0, 0, delta, 0}}), 2)
		if err != nil || !floating.Near(lo*hi/delta/delta, 1, 1e-12) || !floating.Near(lo+hi, 2+delta*delta, 1e-14) {
			t.Errorf("δ = %g: %g and %g, %v", delta, lo, hi, err)
		}
	}
}

func TestInverseUndoesItsMatrixInEitherSpace(t *testing.T) {
	for _, shape := range [][2]int{{3, 5}, {35, 90}, {90, 35}} {
		count, dim := shape[0], shape[1]
		a, x := normalRows(count, dim).Matrix(), normalRows(1, dim-1).Cells
		weights, diagonal := floats.Span(make([]float64, count), 0, 2), floats.Span(make([]float64, dim), 1, 5)
		image := floats.MulTo(make([]float64, dim), diagonal, x)
		for j, weight := range weights {
			floats.AddScaled(image, weight*floats.Dot(a.Row(j), x), a.Row(j))
		}
		inverse, got := NewInverse(a, diagonal, true), slices.Clone(image)
		inverse.Set(nil)
		inverse.Set(weights)
		inverse.Apply(got, image)
		wantNear(t, "H⁻¹Hx", got, x, 1e-13)
		if inverse.wide != (count < dim) {
			t.Errorf("%v: wide is %t", shape, inverse.wide)
		}
	}
}
