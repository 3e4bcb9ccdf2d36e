package bench

import (
	"fmt"
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
)

// bindFaults makes a stack that serves one run, or one round of questions. note may be nil.
func (s *Setup) bindFaults(note func(string)) (*faults.Stack, error) {
	network := faults.Network{
		Agents: s.Network.Len(), Hub: s.Algorithm.Hub, Name: s.Network.Name, Index: s.index,
		Neighbors: s.Network.Neighbors, Note: note,
		ReadFile: func(path string) ([]byte, error) {
			if raw, ok := s.files[path]; ok {
				return raw, nil
			}
			raw, err := s.readFile(path)
			if err == nil {
				s.files[path] = raw
			}
			return raw, err
		},
	}
	return faults.NewStack(network, *s.Experiment.Seed, s.Choices.Faults...)
}

// studyFaults checks the faults against the network, derives the timeout from them,
// and learns their traits.
func (s *Setup) studyFaults() error {
	stack, err := s.bindFaults(s.note)
	if err != nil {
		return err
	}
	if s.Schedule.Async && s.Schedule.Timeout == 0 {
		s.Schedule.Timeout = s.defaultTimeout(stack)
	}
	if async, ok := s.Choices.Scheduler.Model.(*choice.Async); ok {
		async.Timeout = s.Schedule.Timeout
	}
	s.Faults = stack.Profiles(s.messageNumbers())
	for _, f := range s.Faults {
		if s.Traits.IntegerMessages && (f.Has(faults.AltersNumbers) || f.Has(faults.CorruptsNumbers)) {
			s.note(fmt.Sprintf("--%s %s has no effect: it changes real numbers, and with compress=adaptive a message holds only integers", f.Kind, f.Name))
		}
	}
	return s.checkLiars()
}

// messageNumbers is the length of a typical message: two vectors, which most methods send.
func (s *Setup) messageNumbers() int { return 2 * len(s.Problem.Variables()) }

func (s *Setup) meanDelay(stack *faults.Stack) time.Duration {
	return stack.MeanDelay(8 * s.messageNumbers())
}
