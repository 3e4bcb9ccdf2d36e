package network

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// An operator is a symmetric matrix.
type operator struct {
	apply    func(y, x []float64)
	norm     float64 // a bound on the size of its eigenvalues
	centered bool    // restrict it to vectors that sum to zero
}

// A ritz is an estimate, from below, of an operator's largest eigenvalue.
type ritz struct {
	value     float64
	residual  float64 // some eigenvalue is at most this far away
	converged bool
}

// largest runs the Lanczos iteration from v, which it overwrites. It does not
// reorthogonalise: lost orthogonality only repeats eigenvalues (Paige, 1980).
func (op operator) largest(v []float64, maxSteps int) ritz {
	tolerance := 1e-11 * op.norm
	previous, w := make([]float64, len(v)), make([]float64, len(v))
	if op.centered {
		center(v)
	}
	floats.Scale(1/length(v), v)
	var t tridiagonal
	beta := 0.0
	for step, nextCheck := 1, 8; ; step++ {
		op.apply(w, v)
		floats.AddScaled(w, -beta, previous)
		alpha := floats.Dot(w, v)
		floats.AddScaled(w, -alpha, v)
		if op.centered {
			center(w)
		}
		t.diagonal = append(t.diagonal, alpha)
		t.beside = append(t.beside, beta)
		beta = length(w)
		if step == nextCheck || step == maxSteps || beta <= tolerance {
			value, last := t.largest(op.norm)
			residual := beta * last
			if residual <= tolerance || step == maxSteps {
				return ritz{value, residual, residual <= tolerance}
			}
			nextCheck = step + 4 + step/8
		}
		floats.Scale(1/beta, w)
		previous, v, w = v, w, previous
	}
}

func length(v []float64) float64 { return math.Sqrt(floats.Dot(v, v)) }

func center(v []float64) {
	sum := 0.0
	for _, x := range v {
		sum += x
	}
	floats.AddConst(-sum/float64(len(v)), v)
}

// A tridiagonal is a symmetric matrix T in which beside[i] joins rows i−1 and i.
type tridiagonal struct{ diagonal, beside []float64 }

// factor writes the pivots of shift·I − T, and reports whether all are positive,
// which is whether shift lies above every eigenvalue.
func (t tridiagonal) factor(pivots []float64, shift float64) bool {
	pivot := 1.0
	for i, d := range t.diagonal {
		pivot = shift - d - t.beside[i]*t.beside[i]/pivot
		if pivot <= 0 {
			return false
		}
		pivots[i] = pivot
	}
	return true
}

// largest returns T's largest eigenvalue, by bisection, and the size of the last
// entry of its unit eigenvector, by inverse iteration.
func (t tridiagonal) largest(norm float64) (value, last float64) {
	n := len(t.diagonal)
	pivots := make([]float64, n)
	low, high := -2*norm, 2*norm
	for range 56 {
		if middle := (low + high) / 2; t.factor(pivots, middle) {
			high = middle
		} else {
			low = middle
		}
	}
	// The margin merges the copies of an eigenvalue that has converged.
	t.factor(pivots, high+1e-14*norm)
	x := make([]float64, n)
	x[0] = 1
	for range 3 {
		for i := 1; i < n; i++ {
			x[i] += t.beside[i] * x[i-1] / pivots[i-1]
		}
		x[n-1] /= pivots[n-1]
		for i := n - 2; i >= 0; i-- {
			x[i] = (x[i] + t.beside[i+1]*x[i+1]) / pivots[i]
		}
		floats.Scale(1/length(x), x)
	}
	return high, math.Abs(x[n-1])
}
