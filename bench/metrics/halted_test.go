package metrics_test

import (
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/metrics"
)

func TestHaltedAgentsAreCountedWithTheirHub(t *testing.T) {
	run := metrics.NewRun()
	if _, err := bench.Run(t.Context(), bench.Experiment{Algorithm: "async-admm", Agents: 5, Stop: "local"}, run.Observer()); err != nil {
		t.Fatal(err)
	}
	expect(t, gather(t, run), map[string]float64{"agents_halted": 6, "agents_up": 6})
}
