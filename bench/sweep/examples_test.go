package sweep_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/work"
)

func TestEveryExampleGivesTheAnswerThatTheManualDoes(t *testing.T) {
	type points = map[string]work.Row // by their values
	answers := map[string]func(points) bool{
		"loss.yaml": func(at points) bool {
			return at["0 hold"].Status == bench.Converged && at["0.05 hold"].Status == bench.Biased && at["0.05 skip"].Status == bench.Biased &&
				at["0.05 relax"].Status == bench.Converged && at["0.4 relax"].Status == bench.Converged
		},
		"bursts.yaml": func(at points) bool {
			return at["16"].Status == bench.Converged && at["16"].Rounds > 2*at["2"].Rounds &&
				at["32"].Status == bench.Converged && at["32"].Rounds > 3*at["2"].Rounds
		},
		"stragglers.yaml": func(at points) bool {
			eager, waiting := at["10 4"], at["20 1"]
			return eager.Status == bench.Converged && eager.SimSeconds < waiting.SimSeconds && eager.Rounds > waiting.Rounds
		},
		"stability.yaml": func(at points) bool {
			return at["0.9 ring"].Status == bench.Diverged && at["0.6 ring"].Status == bench.Converged && at["0.9 complete"].Status == bench.Converged
		},
		"rivals.yaml": func(at points) bool {
			auto, relaxed := at["sync 20% auto-admm:compress=adaptive"], at["sync 20% relaxed-admm"]
			return auto.Status == bench.Converged && relaxed.Status == bench.Converged && auto.SentBytes < relaxed.SentBytes
		},
	}
	needed := map[string]string{ // the values that a quick test keeps
		"loss.yaml": "0 0.05 0.4 hold skip relax", "bursts.yaml": "2 16 32", "stragglers.yaml": "10 20 1 4",
		"stability.yaml": "0.6 0.9 ring complete", "rivals.yaml": "sync 20% auto-admm:compress=adaptive relaxed-admm",
	}
	paths := must(filepath.Glob("../../docs/examples/*.yaml"))
	if len(paths) != len(answers) {
		t.Fatalf("%d examples and %d answers", len(paths), len(answers))
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			file, at := must(bench.Load(path)), points{}
			study := must(sweep.Study{Base: file.Experiment, Vary: file.Vary, Tune: file.Tune}.Expand())
			if !testenv.All() || study.Tune { // tuning every rival takes minutes
				for i, axis := range study.Vary {
					study.Vary[i].Values = slices.DeleteFunc(axis.Values, func(value string) bool {
						return !slices.Contains(strings.Fields(needed[filepath.Base(path)]), value)
					})
				}
			}
			for _, row := range run(t, study, sweep.Options{}).Rows {
				row.Trace = nil
				at[strings.Join(row.Values, " ")] = row
			}
			if !answers[filepath.Base(path)](at) {
				t.Errorf("%+v", at)
			}
		})
	}
}
