package consensus

import (
	"fmt"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

// parallelRule is the loss rule of the methods whose neighbours step together.
type parallelRule struct {
	OnLoss string  `param:"on-loss" is:"relax|wave|heal|hold|skip" help:"relax and wave stay exact, and relax turns into relaxed ADMM; heal can diverge; hold reuses the last value, as published; skip leaves the link out for a round"`
	Alpha  float64 `param:"alpha" is:"positive,fraction" auto:"beta/mu, up to 0.9, or 0.7 under async; 0.5 for a method with no beta" help:"relaxation once relax has met a fault, below 1"`
}

// settle checks the rule, warns of its dangers, and fills in alpha. Its default is
// the ratio β/μ, so that the multipliers' step is as long after a fault as before it.
func (r *parallelRule) settle(s method.Setting, safe string, ratio float64) error {
	if err := neighbor.CheckScheduler(s, r.OnLoss); err != nil {
		return err
	}
	neighbor.WarnOfHeal(s, r.OnLoss, safe)
	switch {
	case r.OnLoss != neighbor.Relax && r.Alpha != 0:
		s.Warn(fmt.Sprintf("alpha is not used: it belongs to on-loss=relax, and the rule here is %s", r.OnLoss))
	case r.Alpha >= 1:
		s.Warn(fmt.Sprintf("alpha=%g: on-loss=relax is only known to converge for alpha below 1", r.Alpha))
	case r.OnLoss == neighbor.Relax:
		method.Derive(&r.Alpha, func() float64 { return min(ratio, largestAlpha(s)) })
	}
	return nil
}

// largestAlpha is lower without rounds, where 0.9 rings if delays last many steps.
func largestAlpha(s method.Setting) float64 {
	if s.Scheduler == method.Sync || s.Scheduler == method.Color {
		return 0.9
	}
	return 0.7
}
