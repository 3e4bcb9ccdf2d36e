package cli

import (
	"bufio"
	"bytes"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/admmsim/admmsim/internal/testenv"
)

const smallRun = "run --graph ring --agents 3 --rounds 20 --loss 10% "

// process is the program in a folder.
func process(dir, args string) *exec.Cmd {
	cmd := exec.Command("admmsim", strings.Fields(args)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	return cmd
}

func succeed(t *testing.T, dir, args string) {
	t.Helper()
	if said, err := process(dir, args).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", args, err, said)
	}
}

var wallSeconds = regexp.MustCompile(`"wall_seconds": [^,]+`)

// filesBelow has the contents of the files that are not hidden, without the time that a run took.
func filesBelow(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.Contains("/"+name, "/.") {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		if entry.Name() == "result.json" {
			content = wallSeconds.ReplaceAll(content, []byte(`"wall_seconds": 0`))
		}
		files[name] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func folderOf(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(content), 0o666) != nil {
			t.Fatal("cannot write", path)
		}
	}
	return dir
}

func TestNoCommandReplacesAStrangersFile(t *testing.T) {
	commands := []string{
		smallRun + "--out . --per-agent --events e.csv --save-losses l.csv",
		smallRun + "--events e.csv --save-losses l.csv",
		"sweep --graph ring --agents 3 --rounds 20 --out .",
		"export --agents 3 --out .",
		"falsify --algorithm mb-adm:on-loss=hold --graph ring --agents 3 --tries 5 --out .",
	}
	if testenv.All() {
		commands = append(commands, "reproduce async-admm --out .")
	}
	// A loss script, as anybody might write one.
	const strangers = "round,from,to\n1,0,1\n"
	for _, args := range commands {
		first := t.TempDir()
		succeed(t, first, args)
		written := filesBelow(t, first)
		if len(written) < 2 {
			t.Fatalf("%s wrote only %d files", args, len(written))
		}
		amongFigures := maps.Clone(written)
		for name := range written {
			if strings.Contains(name, "figures/") {
				amongFigures[name] = strangers
				continue
			}
			amongOurs := maps.Clone(written)
			amongOurs[name] = strangers
			for _, before := range []map[string]string{{name: strangers}, amongOurs} {
				dir := folderOf(t, before)
				cmd := process(dir, args)
				said, _ := cmd.CombinedOutput()
				after := filesBelow(t, dir)
				refused := cmd.ProcessState.ExitCode() == exitUsage && maps.Equal(after, before)
				leftAside := name == "curves.csv" && after[name] == strangers && bytes.Contains(said, []byte(name))
				if !refused && !leftAside {
					t.Errorf("%s, with a stranger's %s among %d files: %v\n%s", args, name, len(before), cmd.ProcessState, said)
				}
			}
		}
		// Our own files are replaced, and the figures take other names.
		dir := folderOf(t, amongFigures)
		succeed(t, dir, args)
		after := filesBelow(t, dir)
		for name, content := range amongFigures {
			if content == strangers && after[name] != strangers {
				t.Errorf("%s replaced %s", args, name)
			}
		}
	}
}

func TestAKilledRunLeavesTheOldFolderWholeOrTheNew(t *testing.T) {
	if runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		t.Skip("needs a system that swaps folders")
	}
	const rerun = smallRun + "--seed 2 --out d --events d/e.csv"
	dir := folderOf(t, map[string]string{"d/notes.txt": "mine"})
	succeed(t, dir, smallRun+"--out d --events d/e.csv --per-agent")
	old := filesBelow(t, dir)
	succeed(t, dir, rerun)
	fresh := filesBelow(t, dir)
	// Each moment is when some file appears. All but the first two are in the last few milliseconds.
	moments := []string{
		"d/.admmsim-lock", "d/.admmsim-draft/result.json", "d/.admmsim-draft/report.html", ".admmsim-stand-in-*", ".admmsim-stand-in-*/report.html",
		".admmsim-stand-in-*/.admmsim-old", ".admmsim-stand-in-*/.admmsim-new",
	}
	for _, moment := range moments {
		dir := folderOf(t, old)
		cmd, ended := process(dir, rerun), make(chan error, 1)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		go func() { ended <- cmd.Wait() }()
		for len(ended) == 0 {
			if found, _ := filepath.Glob(filepath.Join(dir, moment)); found != nil {
				_ = cmd.Process.Kill() // it may have ended
			}
			time.Sleep(100 * time.Microsecond)
		}
		if got := filesBelow(t, dir); !maps.Equal(got, old) && !maps.Equal(got, fresh) {
			t.Errorf("killed at %s, it leaves %v", moment, slices.Sorted(maps.Keys(got)))
		}
	}
}

func TestAnInterruptedRunDisplacesNoFinishedOneAndKeepsASecondOut(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs signals and /dev/stdout")
	}
	dir := t.TempDir()
	succeed(t, dir, smallRun+"--out d --save-losses l.csv")
	before := filesBelow(t, dir)
	cmd := process(dir, "run --agents 4 --tol 0 --rounds 1e9 --out d --save-losses l.csv --events /dev/stdout")
	events, err := cmd.StdoutPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("cannot start it", err)
	}
	_, _ = bufio.NewReader(events).ReadString('\n') // the run is under way
	said, _ := process(dir, smallRun+"--out d").CombinedOutput()
	_ = cmd.Process.Signal(os.Interrupt)
	_, _ = io.Copy(io.Discard, events)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted || !maps.Equal(filesBelow(t, dir), before) {
		t.Errorf("it ended with %v, or the files have changed", err)
	}
	if !bytes.Contains(said, []byte("another admmsim is at work")) {
		t.Errorf("a second run said %s", said)
	}
}

func TestARunSavesThoughNobodyReadsWhatItPrints(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	_ = reader.Close()
	dir := folderOf(t, map[string]string{"one.yaml": "seeds: 2\n"}) // which gives a note before the run
	cmd := process(dir, smallRun+"one.yaml --json --out d")
	cmd.Stdout, cmd.Stderr = writer, writer
	if err := cmd.Run(); filesBelow(t, dir)["d/report.html"] == "" {
		t.Errorf("nothing was saved: %v", err)
	}
}
