package theory

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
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
	loss, err := independentLoss(setup.Experiment)
	if err != nil {
		return err
	}
	rho, alpha, err := asRelaxedADMM(setup)
	if err != nil {
		return err
	}
	if err := requireLinearRounds(setup); err != nil {
		return err
	}
	mean := setup.Experiment
	mean.Algorithm = fmt.Sprintf("relaxed-admm:rho=%v,alpha=%v", rho, alpha*(1-loss))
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
	case r.Status != bench.Converged:
		return fmt.Errorf("the mean iterate is not within the tolerance after %s", phrase.Count(r.Rounds, "round"))
	}
	// MB-ADM becomes relaxed ADMM only at the first loss, which must come early in the run.
	lossesInRun := loss * float64(2*setup.Graph.EdgeCount()*r.Rounds)
	if setup.Algorithm.Name == "mb-adm" && lossesInRun < 10 {
		return errors.New("so few messages are lost that mb-adm would keep its published form for much of the run")
	}
	a.PredictedRoundsUnderLoss = &r.Rounds
	return nil
}

// independentLoss is the chance that a message is lost, if that is one number for all messages.
func independentLoss(e bench.Experiment) (float64, error) {
	if len(e.Loss) == 0 {
		return 0, errors.New("no --loss is given")
	}
	delivery := 1.0
	for _, text := range e.Loss {
		f, err := faults.Parse(faults.KindLoss, text)
		if err != nil {
			return 0, err
		}
		if f.Name != "independent" || f.Scope != (faults.Scope{}) {
			return 0, errors.New("it is known for independent loss, on every link and all the time")
		}
		p, _ := spec.Encode(f.Name, f.Model).Get("p")
		chance, err := strconv.ParseFloat(p, 64)
		if err != nil {
			return 0, err
		}
		delivery *= 1 - chance
	}
	if 1-delivery == 1 { // to within rounding
		return 0, errors.New("every message is lost")
	}
	return 1 - delivery, nil
}

// asRelaxedADMM returns the parameters of the relaxed ADMM that a method is under loss.
func asRelaxedADMM(s *bench.Setup) (rho, alpha float64, err error) {
	choice, _ := spec.Parse(s.Experiment.Algorithm) // Prepare wrote it
	rule, _ := choice.Get("on-loss")
	if compression, _ := choice.Get("compress"); compression == "adaptive" && s.Algorithm.Name == "relaxed-admm" {
		return 0, 0, errors.New("it is known for messages that are not compressed")
	}
	switch s.Algorithm.Name + ":" + rule {
	case "relaxed-admm:":
		return parameterOf(s, "rho"), parameterOf(s, "alpha"), nil
	case "mb-adm:relax":
		return 2 * parameterOf(s, "mu"), parameterOf(s, "alpha"), nil
	case "tb-adm:wave":
		return 2 * parameterOf(s, "c"), 0.5, nil
	}
	return 0, 0, errors.New("it is known for relaxed-admm, for mb-adm with on-loss=relax and for tb-adm with on-loss=wave")
}

// requireLinearRounds checks that a round is an affine map, and that only the loss changes it.
func requireLinearRounds(s *bench.Setup) error {
	e := s.Experiment
	cost, _ := spec.Parse(e.Problem)
	scheduler, _ := spec.Parse(e.Scheduler)
	p, isConsensus := s.Problem.(*problem.Consensus)
	switch {
	case !isConsensus || !p.Smooth || !slices.Contains([]string{"least-squares", "ridge", "average"}, cost.Name):
		return errors.New("it is known for quadratic costs: least-squares, ridge and average, with no bounds")
	case scheduler.Name != "sync" && scheduler.Name != "color" || s.Schedule.Deadline > 0 || s.Schedule.GiveUp > 0:
		return errors.New("it is known under sync and color, with no deadline and no give-up")
	case len(e.Fault) > 0:
		return errors.New("it is known for loss with no other --fault")
	case *e.Tol == 0:
		return errors.New("the tolerance is 0")
	}
	return nil
}

func affordableRounds(s *bench.Setup) int {
	const stepOverhead, messageOverhead = 1000, 50
	dim := len(s.Problem.Variables())
	work := s.Graph.Len()*(dim*dim+stepOverhead) + 2*s.Graph.EdgeCount()*(3*dim+messageOverhead)
	return max(int(maxPredictionWork/float64(work)), 1)
}
