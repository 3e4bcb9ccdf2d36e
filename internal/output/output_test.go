package output

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

var (
	testKinds = []Kind{{"mark", Begins("ours")}, {"both", Begins("ours")}, {"only-*", Begins("ours")}}
	oldFiles  = map[string]string{"mark": "ours, old", "both": "ours, old", "only-old": "ours, old", "notes": "theirs"}
	newFiles  = map[string]string{"mark": "ours, new", "both": "ours, new", "only-new": "ours, new", "notes": "theirs"}
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// visible has the contents of the files that are not hidden.
func visible(t *testing.T, dir string) map[string]string {
	t.Helper()
	names, err := filesIn(dir)
	check(t, err)
	files := map[string]string{}
	for _, name := range names {
		if !strings.HasPrefix(name, ".") {
			content, err := os.ReadFile(filepath.Join(dir, name))
			check(t, err)
			files[name] = string(content)
		}
	}
	return files
}

// drafted is an old folder, with a complete draft of the new one.
func drafted(t *testing.T) *Folder {
	t.Helper()
	dir := t.TempDir()
	for name, content := range oldFiles {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	f, err := Open(dir, testKinds)
	check(t, err)
	for _, name := range []string{"mark", "both", "only-new"} {
		check(t, f.Write(name, []byte(newFiles[name])))
	}
	return f
}

// atEachRename calls before ahead of every rename in this test, which fails if it returns an error.
func atEachRename(t *testing.T, before func() error) {
	t.Cleanup(func() { rename = os.Rename })
	rename = func(from, to string) error {
		if err := before(); err != nil {
			return err
		}
		return os.Rename(from, to)
	}
}

func TestAFolderLooksWholeAtEveryStepAndStaysTheSameFolder(t *testing.T) {
	if runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		t.Skip("needs a system that swaps folders")
	}
	f := drafted(t)
	before, err := os.Stat(f.dir)
	check(t, err)
	want := maps.Clone(newFiles)
	want["saved"] = "by another program"
	save := sync.OnceValue(func() error { return os.WriteFile(f.path("saved"), []byte(want["saved"]), 0o666) })
	atEachRename(t, func() error {
		got := visible(t, f.dir)
		if delete(got, "saved"); !maps.Equal(got, newFiles) {
			t.Errorf("the folder has %v", got)
		}
		return save()
	})
	check(t, f.Commit())
	f.Close()
	after, err := os.Stat(f.dir)
	check(t, err)
	inside, _ := os.ReadDir(f.dir)
	beside, _ := os.ReadDir(filepath.Dir(f.dir))
	if got := visible(t, f.dir); !maps.Equal(got, want) || !os.SameFile(before, after) || len(inside) != len(want) || len(beside) != 1 {
		t.Errorf("the folder has %v in %v, beside %v", got, inside, beside)
	}
}

func TestAChangeThatIsCutShortEndsWholeOneWayOrTheOther(t *testing.T) {
	const renames = 3 + 1 + 3
	for stop := range renames {
		f, made := drafted(t), 0
		check(t, os.Mkdir(f.path("theirs"), 0o777)) // so there is no stand-in
		atEachRename(t, func() error {
			if made++; made > stop {
				return errors.New("killed")
			}
			return nil
		})
		if f.Commit() == nil {
			t.Fatalf("there are only %d renames", stop)
		}
		f.unlock()
		rename = os.Rename
		if got := visible(t, f.dir); got["mark"] != "" && !maps.Equal(got, oldFiles) {
			t.Errorf("after %d renames a part passes for the whole: %v", stop, got)
		}
		Recover(f.dir)
		want := oldFiles
		if stop > 3 {
			want = newFiles
		}
		if got := visible(t, f.dir); !maps.Equal(got, want) {
			t.Errorf("after %d renames the folder recovers to %v", stop, got)
		}
	}
}

func TestAFileThatAppearsDuringTheWorkIsNotReplaced(t *testing.T) {
	f := drafted(t)
	defer f.Close()
	file, err := Create(f.path("loose"), Begins("ours"))
	check(t, err)
	defer file.Close()
	want := maps.Clone(oldFiles)
	for _, name := range []string{"only-new", "loose"} {
		want[name] = "theirs"
		check(t, os.WriteFile(f.path(name), []byte("theirs"), 0o666))
	}
	if f.Commit() == nil || file.Commit() == nil || !maps.Equal(visible(t, f.dir), want) {
		t.Errorf("the folder has %v", visible(t, f.dir))
	}
}

func TestOneCommandAtATimeWritesToAPlace(t *testing.T) {
	f := drafted(t)
	defer f.Close()
	file, err := Create(f.path("loose"), Begins("ours"))
	check(t, err)
	defer file.Close()
	_, folderErr := Open(f.dir, nil)
	_, fileErr := Create(f.path("loose"), Begins("ours"))
	if !errors.Is(folderErr, errBusy) || !errors.Is(fileErr, errBusy) {
		t.Errorf("got %v and %v", folderErr, fileErr)
	}
}
