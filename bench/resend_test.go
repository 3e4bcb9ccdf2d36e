package bench_test

import (
	"math"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func TestTheWaitForResendsIsWhatLossAddsToTheTime(t *testing.T) {
	// With tau=1 all go in step, and a round without loss takes 1ms to compute and 2ms to travel.
	e := bench.Experiment{Graph: "ring", Agents: 6, Algorithm: "relaxed-admm", Scheduler: "async:tau=1,timeout=20ms", Delay: []string{"2ms"}}
	run := func() *bench.Result {
		r, err := bench.Run(t.Context(), e)
		if err != nil || r.Status != bench.Converged {
			t.Fatal(r, err)
		}
		return r
	}
	calm := run()
	if calm.ResendWaitShare != 0 || calm.Advice != "" {
		t.Errorf("with no loss the share is %g, and the advice %q", calm.ResendWaitShare, calm.Advice)
	}
	e.Loss = []string{"20%"}
	slow := run()
	if want := 1 - (0.003*float64(slow.Rounds)-0.002)/slow.SimSeconds; math.Abs(slow.ResendWaitShare-want) > 0.01 {
		t.Errorf("the share is %g, want %g", slow.ResendWaitShare, want)
	}
	if !strings.Contains(slow.Advice, "timeout=3ms") {
		t.Fatalf("the advice is %q", slow.Advice)
	}
	e.Scheduler = "async:tau=1,timeout=3ms"
	if fast := run(); fast.SimSeconds > slow.SimSeconds/2 || fast.Advice != "" {
		t.Errorf("following the advice takes %gs in place of %gs, and gives %q", fast.SimSeconds, slow.SimSeconds, fast.Advice)
	}
}
