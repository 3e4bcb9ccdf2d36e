package bench_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/origin"
)

// storedResults lists the results that the releases wrote. They are never made anew.
func storedResults(t *testing.T) []string {
	paths, err := filepath.Glob("testdata/format*/*.json")
	if err != nil || len(paths) < 10 {
		t.Fatal(paths, err)
	}
	return paths
}

func openResult(t *testing.T, path string) (r bench.Result, raw []byte) {
	t.Helper()
	raw, err := os.ReadFile(path)
	if err = errors.Join(err, json.Unmarshal(raw, &r)); err != nil {
		t.Fatal(err)
	}
	return r, raw
}

// lacking returns the path of a value of stored that opened does not have, or "".
// A choice may have gained parameters at its end.
func lacking(stored, opened json.RawMessage) string {
	var was, is map[string]json.RawMessage
	if json.Unmarshal(stored, &was) != nil || json.Unmarshal(opened, &is) != nil {
		var before, after any
		err := errors.Join(json.Unmarshal(stored, &before), json.Unmarshal(opened, &after))
		if err == nil && (reflect.DeepEqual(before, after) || strings.HasPrefix(string(opened), strings.TrimSuffix(string(stored), `"`)+",")) {
			return ""
		}
		return fmt.Sprintf(": %s became %s", stored, opened)
	}
	for key, value := range was {
		if path := lacking(value, is[key]); path != "" && key != "defaults" {
			return "." + key + path
		}
	}
	return ""
}

func TestAStoredResultOfEveryFormatOpensWhole(t *testing.T) {
	for _, path := range storedResults(t) {
		r, raw := openResult(t, path)
		opened, err := json.Marshal(r)
		if lost := lacking(raw, opened); err != nil || lost != "" {
			t.Errorf("%s%s (%v)", path, lost, err)
		}
	}
}

// A result has its derived parameters as numbers, so its rounds repeat under any release.
func TestAStoredResultRepeatsItsIterates(t *testing.T) {
	for _, path := range storedResults(t) {
		want, _ := openResult(t, path)
		file, err := bench.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		e := file.ToRun()
		if want.Status == bench.Converged {
			e.Stop = "first" // as those releases counted
		}
		got, err := bench.Run(t.Context(), e)
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(e.Algorithm, "on-loss=damp") && want.Messages.Dropped > 0 { // that rule has been mended
			if said := file.Compare(got); !strings.Contains(said, "rules for loss have been mended") {
				t.Errorf("%s: of its repeat it says %q", path, said)
			}
			continue
		}
		if got.Rounds != want.Rounds || got.SimSeconds != want.SimSeconds || got.Messages.Dropped != want.Messages.Dropped {
			t.Errorf("%s: %d rounds and %+v, want %d and %+v", path, got.Rounds, got.Messages, want.Rounds, want.Messages)
		}
		for agent, x := range want.Estimates {
			if !floats.EqualApprox(got.Estimates[agent], x, 1e-9) {
				t.Errorf("%s: agent %s has %v, want %v", path, agent, got.Estimates[agent], x)
			}
		}
	}
}

func TestAnExperimentFileTakesTheRulesOfItsFormat(t *testing.T) {
	for head, want := range map[string][2]string{
		"":            {"on-loss=relax", "bound=age"},
		"format: 2":   {"on-loss=relax", "bound=age"},
		"format: 1":   {"on-loss=heal", "bound=arrival"},
		"defaults: 1": {"on-loss=heal", "bound=arrival"},
	} {
		file, err := loadText(t, head+"\nscheduler: async\nalgorithm.mu: 3\n")
		if err != nil {
			t.Fatal(err)
		}
		setup, err := bench.Prepare(file.Experiment, nil)
		if err != nil {
			t.Fatal(err)
		}
		if e := setup.Experiment; !strings.Contains(e.Algorithm, want[0]) || !strings.Contains(e.Scheduler, want[1]) {
			t.Errorf("%q gives %s under %s", head, e.Algorithm, e.Scheduler)
		}
	}
}

func TestARepeatThatEndsOtherwiseSaysSoAndWhy(t *testing.T) {
	result := runFlags(t, "agents=5 loss=20% algorithm.on-loss=heal")
	path := filepath.Join(t.TempDir(), "result.json")
	difference := func(stored bench.Result, rounds int) string {
		err := stored.Save(path)
		file, loadErr := bench.Load(path)
		if err = errors.Join(err, loadErr); err != nil {
			t.Fatal(err)
		}
		file.Experiment.Rounds = rounds
		return file.Compare(result)
	}
	other, old := *result, *result
	other.Rounds++
	old.Format, old.Error = 1, 2*old.Error
	rounds := result.Experiment.Rounds
	if said := difference(*result, rounds) + difference(other, rounds+1); said != "" {
		t.Errorf("of the same run, or of another experiment, it says %q", said)
	}
	for why, madeBy := range map[string]*origin.MadeBy{
		"may have changed": nil,
		"has been edited":  result.MadeBy,
		"were riscv64":     {Build: result.MadeBy.Build, Processor: "riscv64"},
		"another build":    {Build: "0123", Processor: result.MadeBy.Processor},
	} {
		other.MadeBy = madeBy
		if said := difference(other, rounds); !strings.Contains(said, why) {
			t.Errorf("of other rounds it says %q, and not %q", said, why)
		}
	}
	if said := difference(old, rounds); !strings.Contains(said, "since format 1") {
		t.Errorf("of an old result it says %q", said)
	}
}

// Each experiment file stands beside the result that its release gave for it.
func TestAStoredExperimentFileDescribesTheRunThatItGave(t *testing.T) {
	paths, err := filepath.Glob("testdata/format*/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		want, _ := openResult(t, strings.TrimSuffix(path, ".yaml")+".json")
		file, err := bench.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		got, err := bench.Run(t.Context(), file.Experiment)
		if err != nil {
			t.Fatal(err)
		}
		sameRule := strings.Contains(got.Experiment.Algorithm, "on-loss=heal") == strings.Contains(want.Experiment.Algorithm, "on-loss=heal")
		if !sameRule || got.Edges != want.Edges || !floats.EqualApprox(got.Optimum, want.Optimum, 1e-9) {
			t.Errorf("%s runs %s on %d edges towards %v", path, got.Experiment.Algorithm, got.Edges, got.Optimum)
		}
	}
}

func TestAStoredBatchAndTestCanBeTakenBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	const flags = "algorithm=fedavg agents=4 problem=ridge rounds=5"
	if err := runFlags(t, flags+" batch=2 test=20%").Save(path); err != nil {
		t.Fatal(err)
	}
	f, err := bench.Load(path)
	if err == nil {
		err = errors.Join(f.Experiment.Set("batch", "all"), f.Experiment.Set("test", "none"))
	}
	if err != nil {
		t.Fatal(err)
	}
	got, err := bench.Run(t.Context(), f.ToRun())
	if err != nil {
		t.Fatal(err)
	}
	if want := runFlags(t, flags); got.Error != want.Error || got.Measures != nil {
		t.Errorf("the error is %g with measures %v, and %g for a run that never had them", got.Error, got.Measures, want.Error)
	}
}
