package sweep_test

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

// lossy has 24 runs.
var lossy = studyOf(tiny, 6, "loss=0,0.2", "algorithm.on-loss=hold,heal")

// wantResumed finishes the study in dir, and compares it with one made in one go.
func wantResumed(t *testing.T, study sweep.Study, dir string, wantJobs int) {
	t.Helper()
	jobs, whole := 0, t.TempDir()
	got := run(t, study, sweep.Options{Dir: dir, Executor: inTurn(func(work.Job) { jobs++ })})
	if want := run(t, study, sweep.Options{Dir: whole}); !reflect.DeepEqual(got, want) {
		t.Error("the resumed results differ")
	}
	for _, name := range []string{"runs.csv", "summary.csv", "curves.csv"} {
		if read(dir, name) != read(whole, name) {
			t.Errorf("the resumed %s differs:\n%s", name, read(dir, name))
		}
	}
	if loaded := must(sweep.Load(dir)); !reflect.DeepEqual(loaded.Points[0].Rounds, got.Points[0].Rounds) || len(loaded.Rows) != len(got.Rows) {
		t.Errorf("the folder loads with %d of %d runs", len(loaded.Rows), len(got.Rows))
	}
	if jobs != wantJobs {
		t.Errorf("%d jobs were left, want %d", jobs, wantJobs)
	}
}

func TestAnInterruptedRunIsNeverRecorded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir, started := t.TempDir(), 0
	study := lossy
	study.Base.Tol = new(0.0)
	partial, err := sweep.Run(ctx, study, sweep.Options{Dir: dir, Workers: 1, Watch: func(work.Job) bench.Observer {
		started++
		return bench.Observer{Round: func(p *bench.Progress) error {
			if started == 4 && p.Round == 2 {
				cancel()
			}
			return nil
		}}
	}})
	if !errors.Is(err, context.Canceled) || len(partial.Rows) != 3 || strings.Count(read(dir, "runs.csv"), "\n") != 1+3 {
		t.Fatalf("got %v and\n%s", err, read(dir, "runs.csv"))
	}
	if _, err := os.Stat(filepath.Join(dir, "summary.csv")); err == nil {
		t.Error("an incomplete study has a summary")
	}
	wantResumed(t, study, dir, 21)
}

func TestAWriteCutShortLosesOnlyItsOwnRun(t *testing.T) {
	study, dir := studyOf(tiny, 3), t.TempDir()
	run(t, study, sweep.Options{Dir: dir})
	journal := read(dir, "study.jsonl")
	header := strings.Index(journal, "\n") + 1
	for _, c := range []struct {
		content string
		left    int
	}{
		{"", 3}, {journal[:5], 3}, {journal[:header-1], 3}, {journal[:header], 3}, {journal[:header+9], 3},
		{journal[:len(journal)-200], 1}, {journal[:len(journal)-1], 1}, {journal, 0},
		{journal[:header] + "\x00\x00" + journal[header+2:], 1}, // as a power cut may leave it
	} {
		dir := t.TempDir()
		write(t, filepath.Join(dir, "study.jsonl"), c.content)
		wantResumed(t, study, dir, c.left)
		wantResumed(t, study, dir, 0)
	}
}

func TestAnInterruptedSweepLeavesNoReportOfOtherRows(t *testing.T) {
	dir := t.TempDir()
	if err := report.SaveSweep(dir, run(t, studyOf(tiny, 3), sweep.Options{Dir: dir})); err != nil {
		t.Fatal(err)
	}
	journal := read(dir, "study.jsonl")
	write(t, filepath.Join(dir, "study.jsonl"), journal[:len(journal)-1]) // its last row is lost
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := sweep.Run(ctx, studyOf(tiny, 3), sweep.Options{Dir: dir, Progress: func(int, int, work.Row) { cancel() }})
	if left := slices.Sorted(maps.Keys(snapshot(dir))); !errors.Is(err, context.Canceled) || !slices.Equal(left, []string{"curves.csv", "runs.csv", "study.jsonl"}) {
		t.Errorf("it ends with %v, and leaves %v", err, left)
	}
}

func TestATunedStudyResumesWithoutSearchingAgain(t *testing.T) {
	study, dir := studyOf(tiny, 2, "loss=0,0.3"), t.TempDir()
	study.Tune = true
	ctx, cancel := context.WithCancel(t.Context())
	_, err := sweep.Run(ctx, study, sweep.Options{Dir: dir, Workers: 1, Progress: func(int, int, work.Row) { cancel() }})
	cancel()
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	wantResumed(t, study, dir, 1+4)
}

func TestAStudyIsKnownByTheContentsOfItsFiles(t *testing.T) {
	root := t.TempDir()
	at := func(folder string) (sweep.Study, string) {
		e := bench.Experiment{Problem: "average", Graph: filepath.Join(root, folder, "net.txt")}
		return studyOf(e, 2, "loss=script:file="+filepath.Join(root, folder, "lost.csv")), filepath.Join(root, folder, "out")
	}
	write(t, filepath.Join(root, "old", "net.txt"), "a b\nb c\n")
	write(t, filepath.Join(root, "old", "lost.csv"), "round,from,to\n2,a,b\n")
	study, dir := at("old")
	run(t, study, sweep.Options{Dir: dir})
	if err := os.Rename(filepath.Join(root, "old"), filepath.Join(root, "new")); err != nil {
		t.Fatal(err)
	}
	study, dir = at("new")
	wantResumed(t, study, dir, 0)

	write(t, filepath.Join(root, "new", "lost.csv"), "round,from,to\n3,a,b\n")
	_, err := sweep.Run(t.Context(), study, sweep.Options{Dir: dir})
	wantRefusal(t, err, "an input file has changed since (lost.csv)")
}

func TestAFolderThatHoldsAnythingElseIsLeftAsItWas(t *testing.T) {
	study := studyOf(tiny, 1, "loss=0,0.1")
	refused := func(dir, words string, study sweep.Study) {
		t.Helper()
		before := snapshot(dir)
		_, err := sweep.Run(t.Context(), study, sweep.Options{Dir: dir})
		wantRefusal(t, err, words)
		if !reflect.DeepEqual(snapshot(dir), before) {
			t.Errorf("%s: the folder changed", words)
		}
	}
	for _, name := range []string{"runs.csv", "summary.csv", "curves.csv", "report.html", "study.jsonl"} {
		for _, content := range []string{"mine", "{}\n"} {
			refused(filepath.Dir(write(t, filepath.Join(t.TempDir(), name), content)), name+" that is no part", study)
		}
	}
	refused(filepath.Dir(write(t, filepath.Join(t.TempDir(), "study.jsonl"), "{\"format\":99}\n")), "upgrade", study)

	dir := filepath.Dir(write(t, filepath.Join(t.TempDir(), "notes.txt"), "other names do no harm"))
	run(t, study, sweep.Options{Dir: dir})
	tuned, reseeded, longer, delayed := study, study, study, study
	tuned.Tune = true
	reseeded.Base.Seed = new(uint64(2))
	longer.Base.Rounds, longer.Seeds = 300, 2
	delayed.Base.Delay = []string{"1ms"}
	refused(dir, "different study (admmsim sweep", tuned)
	refused(dir, "without --tune", tuned)
	refused(dir, "--seed 1 --seeds 1, not all", reseeded)
	refused(dir, ": --rounds was 200 and is now 300.", longer)
	refused(dir, ": --delay was not set and is now 1ms.", delayed)
	refused(dir, ": it has runs with --loss 0.1, which this command leaves out.", studyOf(tiny, 1, "loss=0,0.2"))
}
