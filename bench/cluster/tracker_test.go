package cluster

import (
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

// trial is a tracker of jobs that are named by their point and their seed, such as "fatal 1".
type trial struct {
	*workerTracker
	t *testing.T
}

func newTrial(t *testing.T, keys ...string) trial {
	jobs := map[string]queuedJob{}
	for _, key := range keys {
		point, _, _ := strings.Cut(key, " ")
		jobs[key] = queuedJob{Job: &work.Job{Experiment: bench.Experiment{Graph: point}}, pointKey: point}
	}
	return trial{newWorkerTracker(&Cluster{}, requirements{}, jobs), t}
}

func (tr trial) ask(worker string, s status, want permission) {
	tr.t.Helper()
	s.Worker = workerInfo{ID: worker, Name: worker}
	s.Running = append(s.Running, s.Begins)
	if got := tr.update(&s); got != want {
		tr.t.Fatalf("%s is told %q about the job %s, want %q", worker, got, s.Begins, want)
	}
}

func (tr trial) loseAll() {
	for range maxMissedHeartbeats + 1 {
		tr.countHeartbeat()
	}
}

func TestPointIsOnTwoWorkersUntilARunEndsOrLasts(t *testing.T) {
	for _, proof := range []string{"ends", "lasts"} {
		tr := newTrial(t, "p 1", "p 2", "p 3", "p 4", "p 5")
		tr.ask("a", status{Begins: "p 1"}, mayBegin)
		tr.ask("b", status{Begins: "p 2"}, mayBegin)
		tr.ask("b", status{Begins: "p 3", Running: []string{"p 2"}}, mayBegin)
		tr.ask("c", status{Begins: "p 4"}, notNow)
		if proof == "ends" {
			tr.markRecorded("p 2")
		} else {
			tr.heartbeats += trialHeartbeats + 1
			tr.ask("a", status{Running: []string{"p 1"}}, isRecorded)
		}
		tr.ask("c", status{Begins: "p 4"}, mayBegin)
		tr.ask("d", status{Begins: "p 5"}, mayBegin)
	}
}

func TestPointIsTriedOnOneWorkerAfterAnyNumberAreLostByChance(t *testing.T) {
	tr := newTrial(t, "p 0", "p 1", "p 2", "p 3", "p 4")
	tr.markRecorded("p 0")
	for _, seed := range []string{"1", "2", "3"} {
		tr.ask(seed, status{Begins: "p " + seed}, mayBegin)
	}
	tr.loseAll()
	must(t, tr.fatalJob(false))
	wantError(t, tr.fatalJob(true), "--graph p:", "3 workers died")
	tr.ask("a", status{Begins: "p 4"}, onlyAlone)
	tr.ask("a", status{Begins: "p 1", Alone: true}, mayBegin)
	tr.ask("b", status{Begins: "p 2", Alone: true}, notNow)
	tr.markRecorded("p 1")
	tr.ask("a", status{Begins: "p 4"}, mayBegin)
	tr.ask("b", status{Begins: "p 2"}, mayBegin)
	tr.ask("c", status{Begins: "p 3"}, mayBegin)
}

func TestJobThatOnlySharedWorkersWithAFatalOneIsNotBlamed(t *testing.T) {
	tracker := newTrial(t, "fatal", "innocent")
	ask, loseAll := tracker.ask, tracker.loseAll
	for _, worker := range []string{"a", "b"} {
		ask(worker, status{Begins: "innocent"}, mayBegin)
		ask(worker, status{Begins: "fatal", Running: []string{"innocent"}}, mayBegin)
		ask("idle", status{Begins: "fatal"}, notNow)
		loseAll()
	}
	ask("c", status{Begins: "innocent"}, onlyAlone)
	ask("c", status{Begins: "fatal"}, onlyAlone)
	ask("c", status{Begins: "fatal", Alone: true}, mayBegin)
	must(t, tracker.fatalJob(false))
	loseAll()
	wantError(t, tracker.fatalJob(false), "--graph fatal:", `"a", "b", "c"`)
	ask("d", status{Begins: "fatal", Alone: true}, notNow)
	ask("d", status{Begins: "innocent", Alone: true}, mayBegin)
	tracker.markRecorded("innocent")
	ask("e", status{Begins: "innocent"}, isRecorded)
}
