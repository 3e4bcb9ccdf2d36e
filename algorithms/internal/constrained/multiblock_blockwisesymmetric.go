package constrained

import "github.com/admmsim/admmsim/algorithms/internal/method"

var blockWiseSymmetricADMMEntry = inTurns(method.Entry{
	Name: "block-wise-symmetric-admm", Help: "block-wise ADMM with a dual step after each group", Credit: "Bai et al. (2018)",
	New: func() method.Method { return &blockWiseSymmetricADMM{twoSteps: defaultTwoSteps} }, Problem: "qp", Needs: separableOnly, Exact: true,
})

// blockWiseSymmetricADMM has the groups of blockWiseADMM and the dual steps of symmetricADMM.
type blockWiseSymmetricADMM struct {
	twoGroups
	twoSteps
}

func (m *blockWiseSymmetricADMM) Plan(s method.Setting) (method.Plan, error) {
	groups, err := m.groups(s)
	if err != nil {
		return method.Plan{}, err
	}
	warnUnless(s, m.R+m.S > 0 && m.R <= 1 && m.R*m.R+m.S*m.S+m.R*m.S < m.R+m.S+1,
		"r=%g and s=%g do not meet r + s > 0, r ≤ 1 and r² + s² + rs < r + s + 1", m.R, m.S)
	return m.planScheme(s, m.symmetric(m.Rho, groups))
}
