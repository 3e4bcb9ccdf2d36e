package sweep_test

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/work"
)

func TestAFolderGrowsByTheMissingRunsAlone(t *testing.T) {
	earlier := tiny
	earlier.Seed = new(uint64(0))
	tuned := func(s sweep.Study) sweep.Study {
		s.Tune = true
		return s
	}
	for name, c := range map[string]struct {
		small, large sweep.Study
		missing      int
	}{
		"a method and two seeds": {studyOf(tiny, 3, "algorithm=mb-adm,tb-adm"), studyOf(tiny, 5, "algorithm=mb-adm,tb-adm,relaxed-admm"), 9},
		"a value in the middle":  {studyOf(tiny, 2, "loss=0,0.2", "agents=4,5"), studyOf(tiny, 2, "loss=0,0.1,0.2", "agents=4,5"), 4},
		"another order":          {studyOf(tiny, 2, "loss=0,0.2", "agents=4,5"), studyOf(tiny, 2, "agents=5,4", "loss=0.2,0"), 0},
		"a second method":        {studyOf(tiny, 2, "loss=0,0.2"), studyOf(tiny, 2, "loss=0,0.2", "algorithm=tb-adm,mb-adm"), 4},
		"an earlier seed":        {studyOf(tiny, 2), studyOf(earlier, 4), 2},
		"seeds as an axis":       {studyOf(tiny, 1, "seed=3,1"), studyOf(tiny, 3), 1},
		"a tuned value":          {tuned(studyOf(tiny, 2, "loss=0.2")), tuned(studyOf(tiny, 2, "loss=0,0.2")), 1 + 2},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			run(t, c.small, sweep.Options{Dir: dir})
			wantResumed(t, c.large, dir, c.missing)
			wantResumed(t, c.large, dir, 0)
			if entries := must(os.ReadDir(dir)); len(entries) != 4 { // the journal and three tables
				t.Errorf("the folder has %v", entries)
			}
		})
	}
}

func TestMoreSeedsTuneAgainWhatHasAPenalty(t *testing.T) {
	study, dir := studyOf(tiny, 1, "algorithm=mb-adm,untunable"), t.TempDir()
	study.Tune = true
	run(t, study, sweep.Options{Dir: dir})
	before := snapshot(dir)
	study.Seeds = 2
	wantResumed(t, study, dir, 1+2+1) // one search with its runs, and the other method's new seed
	if kept := snapshot(filepath.Join(dir, "earlier", "1")); !maps.Equal(kept, before) {
		t.Errorf("earlier/1 has %q", kept)
	}
}

func TestAFolderGrowsByAFileOnlyWhileItsOwnAreUnchanged(t *testing.T) {
	root, dir := t.TempDir(), t.TempDir()
	line := write(t, filepath.Join(root, "a", "net.txt"), "a b\nb c\n")
	ring := write(t, filepath.Join(root, "b", "net.txt"), "a b\nb c\nc a\n")
	over := func(seeds int, graphs ...string) sweep.Study {
		return sweep.Study{Base: bench.Experiment{Problem: "average"}, Seeds: seeds, Vary: []bench.Axis{{Key: "graph", Values: graphs}}}
	}
	run(t, over(1, line), sweep.Options{Dir: dir})
	wantResumed(t, over(1, ring, line), dir, 1)

	write(t, line, "a b\na c\n")
	_, err := sweep.Run(t.Context(), over(2, ring, line), sweep.Options{Dir: dir})
	wantRefusal(t, err, "has changed since (net.txt)")
}

func TestAGrowingFolderStaysLockedAndLosesItsSummary(t *testing.T) {
	dir := t.TempDir()
	run(t, studyOf(tiny, 1), sweep.Options{Dir: dir})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, _ = sweep.Run(ctx, studyOf(tiny, 3), sweep.Options{Dir: dir, Executor: func(context.Context, string, []work.Job, map[string][]byte, func(work.Row) error) error {
		_, err := sweep.Run(t.Context(), studyOf(tiny, 3), sweep.Options{Dir: dir})
		wantRefusal(t, err, "another admmsim is at work")
		cancel()
		return ctx.Err()
	}})
	if _, err := os.Stat(filepath.Join(dir, "summary.csv")); err == nil {
		t.Error("the smaller study's summary is still there")
	}
	wantResumed(t, studyOf(tiny, 3), dir, 2)
}

func TestASweepKeepsRunsThatEndOnAFloor(t *testing.T) {
	noisy := tiny
	noisy.Fault, noisy.Rounds = []string{"noise:sd=0.01"}, 2000
	dir := t.TempDir()
	run(t, studyOf(noisy, 1), sweep.Options{Dir: dir})
	if rows := must(sweep.Load(dir)).Rows; len(rows) != 1 || rows[0].Status != bench.Floor {
		t.Errorf("%d runs were kept:\n%s", len(rows), read(dir, "runs.csv"))
	}
}
