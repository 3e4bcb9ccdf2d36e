package bench_test

import (
	"context"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
)

func TestAnInterruptedDiagnosisIsNoDiagnosis(t *testing.T) {
	setup, err := bench.Prepare(bench.Experiment{Algorithm: "mb-adm:on-loss=hold", Graph: "ring", Agents: 4, Loss: []string{"20%"}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if whole, err := setup.Run(t.Context()); err != nil || whole.Status != bench.Biased {
		t.Fatalf("this is to be a run with control runs: %+v, %v", whole, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	result, err := setup.RunOn(ctx, func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		defer cancel()
		return actor.Run(ctx, cfg)
	})
	if err != nil || result.Status != bench.Interrupted || result.Advice != "" {
		t.Errorf("got %+v, %v", result, err)
	}
}
