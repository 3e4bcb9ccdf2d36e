package constrained

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var backSubstitutionADMMEntry = inTurns(method.Entry{
	Name: "back-substitution-admm", Help: "blocks in turn, corrected by Gaussian back substitution", Credit: "He, Tao and Yuan (2012)",
	New: func() method.Method { return &backSubstitutionADMM{substitution: defaultSubstitution} }, Problem: "qp", Needs: separableOnly, Exact: true,
})

// substitution takes the blocks' answers as a prediction, and corrects it.
type substitution struct {
	hubParams
	Alpha float64 `param:"alpha" is:"positive" help:"step of the correction"`
}

var defaultSubstitution = substitution{Alpha: 0.9}

func (m *substitution) plan(s method.Setting, groups []group) (method.Plan, error) {
	warnUnlessBelow(s, "alpha", m.Alpha, 1)
	var bases [][][]float64
	for i, b := range coupled(s).Blocks {
		var svd mat.SVD
		if !svd.Factorize(mat.NewDense(len(b.A), b.Dim(), slices.Concat(b.A...)), mat.SVDThinU) {
			return method.Plan{}, fmt.Errorf("the range of block %d's matrix could not be computed; rescale it", i)
		}
		var u mat.Dense
		svd.UTo(&u)
		basis := make([][]float64, svd.Rank(1e-12))
		for k := range basis {
			basis[k] = mat.Col(nil, k, &u)
		}
		bases = append(bases, basis)
	}
	return m.planScheme(s, scheme{rho: m.Rho, groups: groups, finish: func(h *schemeHub) {
		h.ascend(m.Alpha, h.reports)
		h.substituteBack(m.Alpha, bases)
	}})
}

// backSubstitutionADMM predicts ṽ = (x̃, λ̃) by a round of gaussSeidelADMM, and then
// solves P(v⁺ − v) = α(ṽ − v), where P is block upper triangular.
type backSubstitutionADMM struct{ substitution }

func (m *backSubstitutionADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, blockCount(s))
	return m.plan(s, oneByOne(p))
}

// substituteBack solves the triangular system of Gaussian back substitution, from
// the last group to the second. In images, with Πᵢ the projection on Aᵢ's range,
//
//	Δuᵢ = α(ũᵢ − uᵢ) − ρ/(ρ + τ)·Πᵢ(the sum of Δu over later groups)
//
// The first group only takes its first term. bases has an orthonormal one for each range.
func (h *schemeHub) substituteBack(alpha float64, bases [][][]float64) {
	later, moved := h.sum, h.spare
	end := len(h.held)
	clear(moved)
	for _, g := range slices.Backward(h.groups[1:]) {
		copy(later, moved)
		for i := end - g.size; i < end; i++ {
			image := h.held[i]
			floats.Sub(moved, image)
			floats.Scale(1-alpha, image)
			floats.AddScaled(image, alpha, h.reports[i])
			for _, direction := range bases[i] {
				floats.AddScaled(image, -h.rho/(h.rho+g.tau)*floats.Dot(direction, later), direction)
			}
			floats.Add(moved, image)
		}
		end -= g.size
	}
	h.acceptFirst(end, alpha)
}
