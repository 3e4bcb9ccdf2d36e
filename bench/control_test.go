package bench_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
)

func TestAnInterruptedDiagnosisIsNoDiagnosis(t *testing.T) {
	_, settled := touches(t, dipping)
	for flags, uninterrupted := range map[string]bench.Status{
		"algorithm=mb-adm:on-loss=hold graph=ring agents=4 loss=20%": bench.Biased,    // which control runs explain
		fmt.Sprint(dipping, " rounds=", settled+1):                   bench.Converged, // which a look-ahead finds
	} {
		setup, err := bench.Prepare(fromFlags(t, flags), nil)
		if err != nil || runFlags(t, flags).Status != uninterrupted {
			t.Fatalf("%s does not end %s: %v", flags, uninterrupted, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		result, err := setup.RunOn(ctx, func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
			defer cancel()
			return actor.Run(ctx, cfg)
		})
		if err != nil || result.Status != bench.Interrupted || result.Advice != "" {
			t.Errorf("%s gives %+v, %v", flags, result, err)
		}
	}
}
