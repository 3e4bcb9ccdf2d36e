package theory

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/formula"
	"github.com/admmsim/admmsim/internal/phrase"
)

// maxPredictionWork bounds the multiplications of a prediction, to some seconds' worth.
const maxPredictionWork = 10_000_000_000

// predictUnderLoss finds the rounds that relaxed ADMM takes when each message is lost with chance ℓ.
//
// For quadratic costs a message m is affine in the links' variables z, and whether it arrives is
// independent of them. So z ← z + α(m − z), taken with chance 1 − ℓ, moves the mean of z just as the
// method without loss would with α(1 − ℓ) for α. One run of that gives the mean iterate exactly. Its
// error is a lower bound on the mean error, as it leaves out the scatter of the runs.
func (a *Analysis) predictUnderLoss(setup *bench.Setup, readFile func(string) ([]byte, error)) error {
	loss, err := independentLoss(setup)
	if err != nil {
		return err
	}
	if err := requireLinearRounds(setup); err != nil {
		return err
	}
	mean := setup.Experiment
	mean.Algorithm = fmt.Sprintf("relaxed-admm:rho=%v,alpha=%v", setup.Traits.Relaxed.Rho, setup.Traits.Relaxed.Alpha*(1-loss))
	mean.Loss, mean.Delay, mean.Compute, mean.Clock = nil, nil, nil, "virtual"
	mean.Rounds = min(mean.Rounds, affordableRounds(setup))
	meanSetup, err := bench.Prepare(mean, readFile)
	if err != nil {
		return err
	}
	r, err := meanSetup.Run(context.Background())
	switch {
	case err != nil:
		return err
	case r.Status == bench.Diverged:
		return errors.New("the mean iterate diverges")
	case !r.Reached():
		return fmt.Errorf("the mean iterate is not within the tolerance after %s", phrase.Count(r.Rounds, "round"))
	}
	// MB-ADM becomes relaxed ADMM only at the first loss, which must come early in the run.
	lossesInRun := loss * float64(2*setup.Graph.EdgeCount()*r.Rounds)
	if setup.Traits.Relaxes && lossesInRun < 10 {
		return fmt.Errorf("so few messages are lost that %s would keep its published form for much of the run", setup.Algorithm.Name)
	}
	a.PredictedRoundsUnderLoss = &r.Rounds
	return nil
}

// independentLoss is the chance that a message is lost, if that is one number for all messages.
func independentLoss(s *bench.Setup) (float64, error) {
	if len(s.Experiment.Loss) == 0 {
		return 0, errors.New("no --loss is given")
	}
	delivery := 1.0
	for _, f := range s.Faults {
		if f.Kind != faults.KindLoss {
			continue
		}
		if f.LossChance == nil {
			return 0, errors.New("it is known for independent loss, on every link and all the time")
		}
		delivery *= 1 - *f.LossChance
	}
	loss := 1 - delivery
	if loss == 1 {
		return 0, errors.New("every message is lost")
	}
	return loss, nil
}

// requireLinearRounds checks that a round is relaxed ADMM's affine map, and that only the loss changes it.
func requireLinearRounds(s *bench.Setup) error {
	p, isConsensus := s.Problem.(*problem.Consensus)
	switch schedule := s.Schedule; {
	case s.Traits.Relaxed == nil:
		return errors.New("it is known for relaxed-admm, for mb-adm with on-loss=relax and for tb-adm with wave or relax")
	case s.Traits.IntegerMessages:
		return errors.New("it is known for messages that are not compressed")
	case !isConsensus || !p.Smooth || slices.ContainsFunc(p.Costs, notQuadratic):
		return errors.New("it is known for quadratic costs: least-squares, ridge and average, with no bounds")
	case schedule.Async || schedule.Free || schedule.Deadline > 0 || schedule.GiveUp > 0:
		return errors.New("it is known under sync and color, with no deadline and no give-up")
	case len(s.Experiment.Fault) > 0:
		return errors.New("it is known for loss with no other --fault")
	case *s.Experiment.Tol == 0:
		return errors.New("the tolerance is 0")
	}
	return nil
}

func notQuadratic(cost problem.Cost) bool {
	known, ok := cost.(formula.Cost)
	return !ok || known.Formula().Loss != formula.Squared
}

func affordableRounds(s *bench.Setup) int {
	const stepOverhead, messageOverhead = 1000, 50
	dim := len(s.Problem.Variables())
	work := s.Graph.Len()*(dim*dim+stepOverhead) + 2*s.Graph.EdgeCount()*(3*dim+messageOverhead)
	return max(int(maxPredictionWork/float64(work)), 1)
}
