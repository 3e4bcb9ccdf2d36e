package plugin_test

import (
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func mustRun(t *testing.T, algorithm, settings string) *bench.Result {
	t.Helper()
	r, err := bench.Run(t.Context(), experiment(t, algorithm, settings))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAStepCanHaltItsAgent(t *testing.T) {
	name := loadPython(t, withStep("if inbox.step == 3 + me.index:\n    me.halt()\n    return None\nreturn self.x"), "NAME")
	for _, scheduler := range []string{"sync", "async"} {
		r := mustRun(t, name, "loss=30% tol=1e-6 scheduler="+scheduler)
		if r.Status != bench.Stopped || *r.Steps != (bench.Steps{Min: 3, Median: 5, Max: 8}) || !strings.Contains(r.Cause, "above --tol") {
			t.Errorf("%s: %s after %+v steps. %s", scheduler, r.Status, r.Steps, r.Cause)
		}
	}
}

func TestTheLocalRuleWatchesTheMultipliersThatAPlugInExposes(t *testing.T) {
	source := withStep("self.k = min(inbox.step, 80)\nreturn self.x") +
		"\n    def expose(self):\n        return {\"multiplier\" if self.case else \"other\": [getattr(self, \"k\", 0)]}\n"
	name := loadPython(t, source, "NAME")
	// Settled 4 steps after the first, or 11 after the 80th; 3 more pass the ring's diameter.
	for parameters, want := range map[string]int{":case=0": 8, ":case=1": 94} {
		if r := mustRun(t, name+parameters, "stop=local tol=1e-6 rounds=200"); r.Status != bench.Stopped || r.Rounds != want {
			t.Errorf("%s: %s in round %d, want stopped in %d", parameters, r.Status, r.Rounds, want)
		}
	}
}

func TestTheExampleADMMStopsLocallyUnderLoss(t *testing.T) {
	name := loadPython(t, read(t, examples+"admm.py"), "my-admm")
	if r := mustRun(t, name+":rho=10", "stop=local tol=1e-4 rounds=2000 loss=20% scheduler=async"); r.Status != bench.Stopped || !(r.Error <= 1e-4) {
		t.Errorf("%s with an error of %g", r.Status, r.Error)
	}
}

func TestALargerLieHarmsAPlainMeanMoreAndATrimmedOneNoMore(t *testing.T) {
	name := loadPython(t, read(t, examples+"trimmed.py"), "trimmed-mean")
	for _, attack := range []string{"noise", "constant"} {
		errorUnder := func(trim, size string) float64 {
			return mustRun(t, name+":trim="+trim, "graph=complete fault=byzantine:agents=3,size="+size+",attack="+attack).Error
		}
		if small, large := errorUnder("1", "1e6"), errorUnder("1", "1e9"); small != large || !(large < 1) {
			t.Errorf("%s: with trimming the errors are %g and %g, from 1 at the start", attack, small, large)
		}
		if small, large := errorUnder("0", "1e3"), errorUnder("0", "1e5"); !(large > 50*small) {
			t.Errorf("%s: without trimming the errors are %g and %g", attack, small, large)
		}
	}
}
