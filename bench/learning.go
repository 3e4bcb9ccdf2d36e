package bench

import (
	"errors"
	"fmt"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// This file is where --batch and --test meet the problem and the method.

// inBatches returns the problem as the method is to see it.
func (s *Setup) inBatches() (problem.Problem, error) {
	if s.Experiment.Batch == 0 {
		return s.Problem, nil
	}
	whole, ok := s.Problem.(*problem.Consensus)
	if !ok {
		return nil, errors.New("--batch samples the rows of a consensus problem, such as ridge or softmax; leave it out")
	}
	batched, err := whole.InBatches(s.Experiment.Batch)
	if err != nil {
		return nil, fmt.Errorf("--batch: %w; leave it out", err)
	}
	s.batches = batched != whole
	return batched, nil
}

func (s *Setup) checkBatches() error {
	if s.Experiment.Batch == 0 || s.Traits.TakesGradients {
		return nil
	}
	if s.batches = false; s.isControl {
		return nil
	}
	return fmt.Errorf("--batch: %s takes no gradients from batches of rows; leave it out, or use a method that does, such as diffusion, fedavg or async-admm:local-steps=5", s.Algorithm.Name)
}

// checkTest refuses test rows to a problem that has made no use of them.
func (s *Setup) checkTest() error {
	if s.Experiment.Test == "" {
		return nil
	}
	gauge, err := s.Problem.Gauge(nil, false)
	if tested, ok := gauge.(testGauge); err != nil || ok && tested.TestNames() != nil {
		return err
	}
	return fmt.Errorf("--test: %s fits no model that every agent holds, as ridge, logistic or softmax does; leave it out", s.Choices.Problem.Name)
}
