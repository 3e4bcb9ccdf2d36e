package bench_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func TestExplainSaysHowARunEndedAndWhatToTry(t *testing.T) {
	for flags, want := range map[string]string{
		"agents=10 rounds=2": "% in root mean square, and",
		"agents=10":          "relative distance from the central optimum is",
		"agents=10 loss=0.2 algorithm.on-loss=hold":         "multipliers out of balance",
		"agents=10 graph=ring algorithm=mb-adm:mu=9,beta=8": "To prevent that, lower beta",
		"agents=10 rounds=5":                                "Raise --rounds",
		"agents=6 loss=1 scheduler=async":                   "Agent 0 waits for",
		"agents=4 rounds=9 fault=crash:agents=2,at=2ms":     "left out of the error: 2.",
	} {
		setup := prepare(t, flags)
		result := runFlags(t, flags)
		if got := setup.Explain(result); !strings.HasPrefix(got, string(result.Status)+": ") || !strings.Contains(got, want) {
			t.Errorf("%s: %q lacks %q", flags, got, want)
		}
	}
}

func TestASavedResultRepeatsItsRunAndCanBeExplained(t *testing.T) {
	const flags = "agents=6 rounds=30 loss=0.2"
	result := runFlags(t, flags)
	path := filepath.Join(t.TempDir(), "result.json")
	if err := result.Save(path); err != nil {
		t.Fatal(err)
	}
	file, err := bench.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	again, err := bench.Run(t.Context(), file.Experiment)
	if err != nil || replayed(t, again) != replayed(t, result) {
		t.Errorf("the saved result gives another run (%v)", err)
	}
	raw, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var stored bench.Result
	if err := json.Unmarshal(raw, &stored); err != nil {
		t.Fatal(err)
	}
	if got := prepare(t, flags).Explain(&stored); !strings.HasPrefix(got, "unfinished: after 30 rounds") {
		t.Error(got)
	}
}

func TestTheFloorOfANonconvexProblemIsOneOfItsResidual(t *testing.T) {
	setup, err := bench.Prepare(fromFlags(t, "algorithm=async-admm agents=4 problem=cauchy fault=noise:sd=1e-3 rounds=600"), nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := setup.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if words := setup.Explain(r); !strings.Contains(words, "the stationarity residual has settled") {
		t.Error(words)
	}
}
