package sweep_test

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
)

// The folders in testdata stand as a release wrote them, and are never made anew.

var (
	short        = bench.Experiment{Graph: "ring", Agents: 3, Rounds: 3}
	storedStudy  = studyOf(short, 1, "loss=0,0.5") // that of format1 and format2
	storedAsync  = bench.Experiment{Graph: "ring", Agents: 4, Scheduler: "async", Delay: []string{"3ms"}, Loss: []string{"20%"}, Tol: new(0.01)}
	storedVaried = bench.Experiment{Graph: "ring", Agents: 3, Scheduler: "async", Loss: []string{"0.5"}, Rounds: 3}
)

func copyOf(t *testing.T, sample string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", sample))); err != nil {
		t.Fatal(err)
	}
	return dir
}

// snapshot has the contents of every file below dir, by its path from there.
func snapshot(dir string) map[string]string {
	files := map[string]string{}
	return must(files, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = read(dir, path)
		}
		return err
	}))
}

func TestAStoredFolderOpensAndPlotsWhole(t *testing.T) {
	for sample, async := range map[string]bool{"format1": false, "format2": false, "format2-defaults": true} {
		dir := filepath.Join("testdata", sample)
		loaded, table := must(sweep.Load(dir)), readColumns(t, filepath.Join(dir, "runs.csv"))
		var errs []string
		for _, row := range loaded.Rows {
			errs = append(errs, strconv.FormatFloat(row.Trace[3].Error, 'g', -1, 64))
		}
		if len(errs) != 2 || !slices.Equal(errs, table["error"]) || loaded.Asynchronous() != async {
			t.Errorf("%s has the errors %v, and its table %v; asynchronous: %t", sample, errs, table["error"], loaded.Asynchronous())
		}
		figure, _, err := report.Plot{Y: "error", Width: "3.5in"}.Draw(loaded)
		if err != nil || len(figure.Series) != 2 {
			t.Errorf("%s is drawn with %d curves: %v", sample, len(figure.Series), err)
		}
	}
}

func TestAnOutdatedFolderIsKeptAndRunAfresh(t *testing.T) {
	healing := short
	healing.Algorithm = "mb-adm:on-loss=heal"
	for name, c := range map[string]struct {
		sample string
		study  sweep.Study
		runs   int
	}{
		"as it was typed":     {"format1", storedStudy, 2},
		"format 2":            {"format2", storedStudy, 2},
		"as it was run":       {"format1", studyOf(healing, 1, "loss=0,0.5"), 2},
		"grown":               {"format1", studyOf(short, 2, "loss=0,0.2,0.5"), 6},
		"unfinished":          {"format1-unfinished", studyOf(storedAsync, 2, "algorithm=mb-adm,tb-adm"), 4},
		"a withdrawn setting": {"format2-defaults", studyOf(storedVaried, 1), 1},
	} {
		t.Run(name, func(t *testing.T) {
			dir := copyOf(t, c.sample)
			before := snapshot(dir)
			wantResumed(t, c.study, dir, c.runs)
			wantResumed(t, c.study, dir, 0)
			if kept := must(os.ReadDir(filepath.Join(dir, "earlier"))); len(kept) != 1 || !maps.Equal(snapshot(filepath.Join(dir, "earlier", "1")), before) {
				t.Errorf("earlier has %q", snapshot(filepath.Join(dir, "earlier")))
			}
		})
	}
}

func TestAnOutdatedFolderRefusesAnotherStudy(t *testing.T) {
	longer := short
	longer.Rounds = 4
	for words, study := range map[string]sweep.Study{
		": --rounds was 3 and is now 4.": studyOf(longer, 1, "loss=0,0.5"),
		"runs with --loss 0.5, which":    studyOf(short, 1, "loss=0,0.2"),
	} {
		dir := copyOf(t, "format1")
		_, err := sweep.Run(t.Context(), study, sweep.Options{Dir: dir})
		wantRefusal(t, err, words)
		if !maps.Equal(snapshot(dir), snapshot("testdata/format1")) {
			t.Errorf("%s: the folder changed", words)
		}
	}
}

func TestAnOutdatedFolderRefusesAChangedInput(t *testing.T) {
	graph, dir := write(t, filepath.Join(t.TempDir(), "net.txt"), "a b\nb c\n"), t.TempDir()
	study := studyOf(bench.Experiment{Problem: "average", Graph: graph}, 1)
	run(t, study, sweep.Options{Dir: dir})
	_, rest, _ := strings.Cut(read(dir, "study.jsonl"), ",")
	write(t, filepath.Join(dir, "study.jsonl"), `{"format":1,`+rest)
	write(t, graph, "a b\na c\n")
	_, err := sweep.Run(t.Context(), study, sweep.Options{Dir: dir})
	wantRefusal(t, err, "has changed since (net.txt)")

	// A file that was recorded by its path alone cannot be said to have changed.
	write(t, filepath.Join(dir, "study.jsonl"), `{"format":1,`+regexp.MustCompile(`[0-9a-f]{24}/net`).ReplaceAllString(rest, "sub/net"))
	wantResumed(t, study, dir, 1)
}

func TestOnlyTheSweepsOwnFilesGoToEarlier(t *testing.T) {
	dir := copyOf(t, "format1")
	write(t, filepath.Join(dir, "report.html"), "<!doctype html>\n<title>Sweep · admmsim</title><svg></svg>"+`<a href="figures/error.svg">`)
	write(t, filepath.Join(dir, "figures", "error.svg"), "<svg></svg>")
	own := snapshot(dir)
	users := []string{"curves.csv", "notes.txt", "figures/mine.svg", "earlier/1/notes.txt", "earlier/3"}
	for _, name := range users {
		write(t, filepath.Join(dir, name), "the user's\n")
	}
	var notes []string
	run(t, storedStudy, sweep.Options{Dir: dir, Note: func(line string) { notes = append(notes, line) }})
	kept, after := filepath.Join(dir, "earlier", "4"), snapshot(dir)
	if !maps.Equal(snapshot(kept), own) || !strings.Contains(strings.Join(notes, "\n"), kept) {
		t.Errorf("it kept %v, and said %q", slices.Collect(maps.Keys(snapshot(kept))), notes)
	}
	for _, name := range users {
		if after[name] != "the user's\n" {
			t.Errorf("%s has become %q", name, after[name])
		}
	}
	if after["report.html"]+after["figures/error.svg"] != "" {
		t.Error("the old report stands beside the new rows")
	}
}

func TestAKillWhileAFolderIsKeptLosesNothing(t *testing.T) {
	stored := snapshot("testdata/format1")
	journal, table := stored["study.jsonl"], stored["runs.csv"]
	for moment, files := range map[string]map[string]string{
		"in the copy":        {"runs.csv": table, "earlier/.admmsim-draft/.runs.csv.admmsim-draft": table[:9], "earlier/.admmsim-draft/summary.csv": ""},
		"after the copy":     {"runs.csv": table, "earlier/1/runs.csv": table, "earlier/1/study.jsonl": journal},
		"in the new journal": {".study.jsonl.admmsim-draft": "{", "earlier/1/runs.csv": table, "earlier/1/study.jsonl": journal},
	} {
		dir := filepath.Dir(write(t, filepath.Join(t.TempDir(), "study.jsonl"), journal))
		for name, content := range files {
			write(t, filepath.Join(dir, name), content)
		}
		wantResumed(t, storedStudy, dir, 2)
		if kept := snapshot(filepath.Join(dir, "earlier")); !maps.Equal(kept, map[string]string{"1/runs.csv": table, "1/study.jsonl": journal}) {
			t.Errorf("%s: earlier has %v", moment, slices.Collect(maps.Keys(kept)))
		}
	}
}
