package cluster

import (
	"slices"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func TestAgentsOnSeveralWorkersStopByThemselvesOrLie(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	s.startWorkers(2, role{})
	c := s.connect(Options{Workers: 2})
	e := bench.Experiment{Agents: 6, Graph: "ring", Stop: "local", Tol: new(1e-3), Loss: []string{"30%"}}
	for _, e.Scheduler = range []string{"sync:deadline=2ms", "async:timeout=5ms"} {
		r, err := runSpread(t.Context(), c, e)
		must(t, err)
		checkCounts(t, r.Messages)
		if r.Status != bench.Stopped || len(r.Halted) != 6 || !(r.Error <= 1e-3) {
			t.Errorf("%s: %s with an error of %g, and these halted: %v", e.Scheduler, r.Status, r.Error, r.Halted)
		}
	}

	e = bench.Experiment{Agents: 6, Graph: "ring", Scheduler: "async:tau=1,timeout=100ms", Rounds: 6, Fault: []string{"byzantine:fraction=0.3,attack=flip"}}
	want, err := bench.Run(t.Context(), e)
	must(t, err)
	got, err := runSpread(t.Context(), c, e)
	must(t, err)
	if got.Error != want.Error || len(got.Liars) != 2 || !slices.Equal(got.Liars, want.Liars) {
		t.Errorf("the error is %v with the liars %v, and in one process %v with %v", got.Error, got.Liars, want.Error, want.Liars)
	}
}
