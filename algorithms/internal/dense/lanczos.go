package dense

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/kernel"
)

// LargestGramEigenvalue is that of AᵀA, to about nine digits. It takes only products with A (Lanczos, 1950).
func LargestGramEigenvalue(a kernel.Matrix) float64 {
	const maxSteps, settled = 200, 1e-11
	v, previous, image := make([]float64, a.Cols), make([]float64, a.Cols), make([]float64, a.Cols)
	random := rand.New(rand.NewPCG(1, 1)) // any start will do that no pattern in the data is orthogonal to
	for k := range v {
		v[k] = random.NormFloat64()
	}
	floats.Scale(1/norm(v), v)
	var diagonal, beside []float64
	var largest, beta float64
	for range maxSteps {
		floats.ScaleTo(image, -beta, previous)
		kernel.AddNormal(image, 1, a, nil, v)
		alpha := Dot(image, v)
		AddScaled(image, -alpha, v)
		beta = norm(image)
		diagonal, beside = append(diagonal, alpha), append(beside, beta)
		values, before := slices.Clone(diagonal), largest
		if !diagonalize(values, slices.Clone(beside)) {
			return math.NaN()
		}
		largest = slices.Max(values)
		if min(largest-before, beta) <= settled*largest {
			break
		}
		floats.Scale(1/beta, image)
		previous, v, image = v, image, previous
	}
	return largest
}
