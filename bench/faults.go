package bench

import (
	"time"

	"github.com/admmsim/admmsim/faults"
)

type faultList struct {
	kind  faults.Kind
	texts *[]string
}

func (e *Experiment) faultLists() []faultList {
	return []faultList{
		{faults.KindLoss, &e.Loss}, {faults.KindDelay, &e.Delay},
		{faults.KindCompute, &e.Compute}, {faults.KindFault, &e.Fault},
	}
}

func (l faultList) parse() ([]faults.Fault, error) {
	parsed := make([]faults.Fault, len(*l.texts))
	for i, text := range *l.texts {
		var err error
		if parsed[i], err = faults.Parse(l.kind, text); err != nil {
			return nil, flagError(string(l.kind), text, err)
		}
	}
	return parsed, nil
}

func (s *Setup) parseFaults() error {
	e := &s.Experiment
	if len(e.Compute) == 0 {
		e.Compute = []string{faults.DefaultStep.String()}
	}
	for _, list := range e.faultLists() {
		parsed, err := list.parse()
		if err != nil {
			return err
		}
		s.faults = append(s.faults, parsed...)
		for _, fault := range *list.texts {
			s.noteNetemDifferences(fault)
		}
	}
	return nil
}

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
	return faults.NewStack(network, *s.Experiment.Seed, s.faults...)
}

// settleTimes checks the faults against the network, writes them back with
// their defaults, and derives the timeout from them.
func (s *Setup) settleTimes(timing scheduler) error {
	stack, err := s.bindFaults(s.note)
	if err != nil {
		return err
	}
	for _, list := range s.Experiment.faultLists() {
		*list.texts = []string{}
		for _, f := range s.faults {
			if f.Kind == list.kind {
				*list.texts = append(*list.texts, f.String())
			}
		}
	}
	if !s.Schedule.Async {
		return nil
	}
	if s.Schedule.Timeout == 0 {
		s.Schedule.Timeout = s.defaultTimeout(stack)
	}
	if async, ok := timing.(*asyncScheduler); ok {
		async.Timeout = s.Schedule.Timeout
	}
	return nil
}

// meanDelay is for two vectors of eight-byte numbers, which most methods send.
func (s *Setup) meanDelay(stack *faults.Stack) time.Duration {
	return stack.MeanDelay(16 * len(s.Problem.Variables()))
}
