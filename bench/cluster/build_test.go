package cluster

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	program "github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/kernel"
)

func TestBuildIsKnownByItsFileArchitectureAndKernels(t *testing.T) {
	b := check(thisBuild())
	if b.Contents != check(program.ID()) || !strings.HasPrefix(b.Processor, runtime.GOARCH+"+"+kernel.Name()) {
		t.Errorf("this build is %v", b)
	}
}

func TestWorkerOfAnotherBuildIsRefusedOrRecorded(t *testing.T) {
	t.Parallel()
	spread := bench.Experiment{Agents: 4, Scheduler: "async", Rounds: 3}
	for mark, unlike := range map[string]build{"0123abcd": {Contents: "0123abcd"}, "other+portable": {Processor: "other+portable"}} {
		t.Run(mark, func(t *testing.T) {
			t.Parallel()
			s := startServer(t, "")
			other := s.startWorkers(1, role{Name: "odd", Unlike: unlike})[0]
			strict, notes := s.connectAndListen(Options{Patience: patience})
			_, err := runSpread(t.Context(), strict, spread)
			wantError(t, err, `worker "odd"`, mark, "--nats-mixed-builds")

			mixed := s.connect(Options{Workers: 1, MixedBuilds: true})
			result, err := runSpread(t.Context(), mixed, spread)
			must(t, err)
			if len(result.OtherBuilds) != 1 || !strings.Contains(result.OtherBuilds[0], mark) {
				t.Errorf("the result names the builds %q", result.OtherBuilds)
			}
			results, err := sweep.Run(t.Context(), sampleStudy(1), sweep.Options{Executor: mixed.Execute, ReadFile: sampleFiles.read})
			must(t, err)
			if table := runsCSV(t, results); !strings.Contains(table, ",other_build,") || strings.Count(table, mark) != 4 {
				t.Errorf("runs.csv is\n%s", table)
			}

			s.startWorkers(1, role{})
			checkAgainstLocal(t, sampleStudy(1), sweep.Options{Executor: strict.Execute})
			notes.await(`left out: worker "odd"`)
			if began := other.await("left alone").count("a run began"); began != 4 {
				t.Errorf("the other build began %d runs, and was allowed 4", began)
			}
		})
	}
}

func TestWorkerOfAnotherFormatIsRefusedEvenAmongMixedBuilds(t *testing.T) {
	own := check(thisBuild())
	found := candidates{needs: requirements{Build: own, MixedBuilds: true}, usable: map[string]workerInfo{}, rejected: map[string]error{}}
	found.add([]byte(`{"build": {"format": 1, "version": "v1.0.0"}, "id": "a", "name": "old"}`))
	if len(found.usable) > 0 || !slices.ContainsFunc(found.reasons(), func(err error) bool { return strings.Contains(err.Error(), "incompatible version v1.0.0") }) {
		t.Errorf("%d workers are usable, and the reasons are %v", len(found.usable), found.reasons())
	}
}
