package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/admmsim/admmsim/internal/floating"
)

// inEachForm runs a test with the portable kernels, and with the processor's own if it has any.
func inEachForm(t *testing.T, test func(t *testing.T, r *rand.Rand)) {
	own := useAVX2
	defer func() { useAVX2 = own }()
	for _, useAVX2 = range slices.Compact([]bool{false, own}) {
		t.Run(Name(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

// wholeMatrix has small whole numbers, whose products and sums are exact in any
// order. NaN lies between and after its rows, to show any reading or writing there.
func wholeMatrix(r *rand.Rand, rows, cols int) Matrix {
	m := Matrix{rows, cols, cols + 3, slices.Repeat([]float64{math.NaN()}, (rows+1)*(cols+3))}
	for i := range rows {
		for k := range cols {
			m.Row(i)[k] = float64(r.IntN(19) - 9)
		}
	}
	return m
}

func cloned(m Matrix) Matrix {
	m.Data = slices.Clone(m.Data)
	return m
}

func wantSame(t *testing.T, what string, got, want Matrix) {
	t.Helper()
	if slices.Compare(got.Data, want.Data) != 0 {
		t.Fatalf("%s, %d × %d: got %v, want %v", what, got.Rows, got.Cols, got.Data, want.Data)
	}
}

func TestProductsWithVectorsAreExactOnWholeNumbers(t *testing.T) {
	inEachForm(t, func(t *testing.T, r *rand.Rand) {
		for rows := range 14 {
			for cols := range 42 {
				a, x, s := wholeMatrix(r, rows, cols), wholeMatrix(r, 1, cols), wholeMatrix(r, 1, rows)
				image, wantImage, sum, wantSum := cloned(s), cloned(s), cloned(x), cloned(x)
				clear(wantImage.Row(0))
				for i := range rows {
					for k, entry := range a.Row(i) {
						wantImage.Data[i] += entry * x.Data[k]
						wantSum.Data[k] += entry * s.Data[i]
					}
				}
				MulVec(image.Data, a, x.Data)
				AddMulTransVec(sum.Data, a, s.Data)
				wantSame(t, "Ax", image, wantImage)
				wantSame(t, "Aᵀs", sum, wantSum)

				for i := range rows {
					for k, entry := range a.Row(i) {
						wantSum.Data[k] += (3 - 2*s.Data[i]) * entry * wantImage.Data[i]
					}
				}
				AddNormal(sum.Data, 3, a, nil, x.Data)
				AddNormal(sum.Data, -2, a, s.Data, x.Data)
				wantSame(t, "AᵀWAx", sum, wantSum)
			}
		}
	})
}

func TestProductsOfMatricesAreExactOnWholeNumbers(t *testing.T) {
	sizes := []int{0, 1, 3, 4, 5, 11, 12, 13, 26, blockRows + 7}
	inEachForm(t, func(t *testing.T, r *rand.Rand) {
		for _, rows := range sizes {
			for _, cols := range sizes {
				for _, depth := range []int{0, 1, blockDepth + 2} {
					a, b := wholeMatrix(r, depth, rows), wholeMatrix(r, depth, cols)
					weights := wholeMatrix(r, 1, depth).Row(0)
					got := wholeMatrix(r, rows, cols)
					want := cloned(got)
					for j, weight := range weights {
						for i, aji := range a.Row(j) {
							for k, bjk := range b.Row(j) {
								want.Data[i*want.Stride+k] += (3 - 2*weight) * aji * bjk
							}
						}
					}
					AddProduct(got, 3, a, nil, b)
					AddProduct(got, -2, a, weights, b)
					wantSame(t, "AᵀWB", got, want)
				}
			}
			a, weights := wholeMatrix(r, 9, rows), wholeMatrix(r, 1, 9).Row(0)
			gram, whole := NewMatrix(rows, rows), NewMatrix(rows, rows)
			AddGram(gram, a, weights)
			AddProduct(whole, 1, a, weights, a)
			for i := range rows {
				copy(gram.Row(i)[:i], whole.Row(i))
			}
			wantSame(t, "AᵀWA", gram, whole)
		}
	})
}

func TestAPackedProductIsExactOnWholeNumbers(t *testing.T) {
	inEachForm(t, func(t *testing.T, r *rand.Rand) {
		for n := range 23 {
			a, x, got := wholeMatrix(r, n, n), wholeMatrix(r, 1, n), wholeMatrix(r, 1, n)
			want := cloned(got)
			clear(want.Row(0))
			var triangle []float64
			for i := range n {
				triangle = append(triangle, a.Row(i)[i:]...)
				for k, xk := range x.Row(0) {
					want.Data[i] += a.Row(min(i, k))[max(i, k)] * xk
				}
			}
			MulPacked(got.Data, append(triangle, math.NaN()), x.Row(0))
			wantSame(t, "Ax", got, want)
		}
	})
}

func TestASmallSolveIsExactOnWholeNumbers(t *testing.T) {
	inEachForm(t, func(t *testing.T, r *rand.Rand) {
		for n := range 14 {
			inverse, got := wholeMatrix(r, 1, n*n).Row(0), wholeMatrix(r, 3, n)
			want := cloned(got)
			x, g, v := want.Row(0), want.Row(1), want.Row(2)
			clear(x)
			for i := range n {
				for k := range n {
					inverse[k*n+i] = inverse[i*n+k]
					x[i] -= inverse[i*n+k] * (g[k] + v[k])
				}
			}
			SolveSmall(got.Row(0), inverse, got.Row(1), got.Row(2))
			wantSame(t, "−A(g + v)", got, want)
		}
	})
}

func TestLogisticIsRightToRoundingEverywhere(t *testing.T) {
	inEachForm(t, func(t *testing.T, r *rand.Rand) {
		z := []float64{0, 1e-300, 700, -700, 709, -709, 800, -800, 1e18, -1e18, 1e300, -1e300, math.Inf(1), math.Inf(-1)}
		for range 5001 {
			z = append(z, r.NormFloat64()*math.Exp(5*r.Float64()))
		}
		slopes, curvatures := make([]float64, len(z)), make([]float64, len(z))
		for _, b := range []float64{-1, 1} {
			Logistic(slopes, curvatures, z, slices.Repeat([]float64{b}, len(z)))
			for j, zj := range z {
				slope, curvature := -b/(1+math.Exp(b*zj)), 1/(2+math.Exp(zj)+math.Exp(-zj))
				if !floating.Near(slopes[j], slope, 1e-15*math.Abs(slope)+1e-307) || !floating.Near(curvatures[j], curvature, 1e-15*curvature+1e-307) {
					t.Fatalf("z = %g, b = %g: %g and %g, want %g and %g", zj, b, slopes[j], curvatures[j], slope, curvature)
				}
			}
		}
		Logistic(slopes, curvatures, []float64{math.NaN(), 0, 0, 0}, []float64{1, 1, 1, 1})
		if !math.IsNaN(slopes[0]) || slopes[1] != -0.5 {
			t.Errorf("NaN and 0 gave the slopes %v", slopes[:2])
		}
	})
}

func TestNoResultDependsOnAlignment(t *testing.T) {
	inEachForm(t, func(t *testing.T, r *rand.Rand) {
		const n = 37
		numbers := make([]float64, n*n)
		for k := range numbers {
			numbers[k] = r.NormFloat64()
		}
		results := func(offset int) Matrix {
			a := View(append(make([]float64, offset, offset+n*n), numbers...)[offset:], n, n)
			c := View(make([]float64, offset+n*n)[offset:], n, n)
			AddProduct(c, 0.3, a, a.Row(0), a)
			MulVec(c.Row(0), a, a.Row(1))
			AddMulTransVec(c.Row(1), a, a.Row(2))
			AddNormal(c.Row(2), 0.3, a, a.Row(3), a.Row(4))
			return c
		}
		for offset := 1; offset < 8; offset++ {
			wantSame(t, "moved in memory", results(offset), results(0))
		}
	})
}

func BenchmarkGram(b *testing.B) {
	const rows, cols = 2000, 784
	a, c := wholeMatrix(rand.New(rand.NewPCG(1, 2)), rows, cols), NewMatrix(cols, cols)
	for b.Loop() {
		AddGram(c, a, nil)
	}
	b.ReportMetric(float64(b.N)*rows*cols*cols/b.Elapsed().Seconds()/1e9, "Gflop/s")
}
