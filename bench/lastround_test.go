package bench_test

import (
	"fmt"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

// Under async the slower agents catch up in a run's last round, so its error is lower than in a longer run.
func TestALimitOnTheRoundsDoesNotMakeARunConvergeSooner(t *testing.T) {
	for seed := 1; seed <= 8; seed++ {
		flags := fmt.Sprint("algorithm=relaxed-admm agents=6 graph=path scheduler=async:S=1,tau=5 compute=exp:mean=1ms seed=", seed)
		unlimited := runFlags(t, flags)
		requireConverged(t, unlimited)
		if limited := runFlags(t, fmt.Sprint(flags, " rounds=", unlimited.Rounds-1)); limited.Status == bench.Converged {
			t.Errorf("seed %d: it converges in round %d, but in %d if that is the last", seed, unlimited.Rounds, limited.Rounds)
		}
	}
}
