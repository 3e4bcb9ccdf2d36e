package cluster

import (
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

func TestJobThatOnlySharedWorkersWithAFatalOneIsNotBlamed(t *testing.T) {
	jobs := map[string]queuedJob{
		"fatal":    {Job: &work.Job{Experiment: bench.Experiment{Agents: 1000}}},
		"innocent": {Job: &work.Job{Experiment: bench.Experiment{Agents: 2}}},
	}
	tracker := newWorkerTracker(&Cluster{}, requirements{}, jobs)
	ask := func(worker string, s status, want permission) {
		t.Helper()
		s.Worker = workerInfo{ID: worker, Name: worker}
		s.Running = append(s.Running, s.Begins)
		if got := tracker.update(&s); got != want {
			t.Fatalf("%s is told %q about the %s job, want %q", worker, got, s.Begins, want)
		}
	}
	loseAll := func() {
		for range maxMissedHeartbeats + 1 {
			tracker.countHeartbeat()
		}
	}
	for _, worker := range []string{"a", "b"} {
		ask(worker, status{Begins: "innocent"}, mayBegin)
		ask(worker, status{Begins: "fatal", Running: []string{"innocent"}}, mayBegin)
		ask("idle", status{Begins: "fatal"}, notNow)
		loseAll()
	}
	ask("c", status{Begins: "innocent"}, onlyAlone)
	ask("c", status{Begins: "fatal"}, onlyAlone)
	ask("c", status{Begins: "fatal", Alone: true}, mayBegin)
	must(t, tracker.fatalJob())
	loseAll()
	wantError(t, tracker.fatalJob(), "--agents 1000:", `"a", "b", "c"`)
	ask("d", status{Begins: "fatal", Alone: true}, notNow)
	ask("d", status{Begins: "innocent", Alone: true}, mayBegin)
	tracker.markRecorded("innocent")
	ask("e", status{Begins: "innocent"}, isRecorded)
}
