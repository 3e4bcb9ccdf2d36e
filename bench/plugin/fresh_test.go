package plugin_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

// firstEstimate is that of agent 0 after one round.
func firstEstimate(t *testing.T, algorithm string) ([]float64, error) {
	t.Helper()
	result, err := bench.Run(t.Context(), experiment(t, algorithm, "problem=average:dim=5 rounds=1 agents=2"))
	if err != nil {
		return nil, err
	}
	return result.Estimates["0"], nil
}

func TestNoRunSeesWhatAnEarlierOneLeftInAModule(t *testing.T) {
	path, name := writePython(t, withStep(`from folder import later
self.x[:4] = [kept.setdefault(0, self.case) for kept in (cache, Mine.cache, helper.cache, later.cache)]
self.x[4] = drawn`)+"import helper\ncache, Mine.cache, drawn = {}, {}, np.random.RandomState().rand() + random.random()\n", "NAME")
	dir := filepath.Dir(path)
	if err := os.Mkdir(filepath.Join(dir, "folder"), 0o700); err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(dir, "helper.py"), "cache = {}")
	write(t, filepath.Join(dir, "folder", "later.py"), "cache = {}")
	load(t.Context(), t, path)
	drawn := map[float64]bool{}
	for _, c := range []float64{1, 2, 3} {
		x, err := firstEstimate(t, fmt.Sprint(name, ":case=", c))
		if err != nil || [4]float64(x) != [4]float64{c, c, c, c} {
			t.Fatalf("case %v: got %v, %v", c, x, err)
		}
		drawn[x[4]] = true
	}
	if len(drawn) != 1 {
		t.Errorf("the module drew other numbers in later runs: %v", drawn)
	}
}

func TestAFileThatChangesBetweenRunsIsNoticed(t *testing.T) {
	const inRun, onLoading = "gain.txt, which it reads, has changed", "it has changed since it was loaded"
	for _, c := range []struct{ what, step, top, before, want string }{
		{"open", "open('gain.txt').close()", "", "1", inRun},
		{"a library", "np.loadtxt(os.path.abspath('gain.txt'))", "", "1", inRun},
		{"absent", "try: open('gain.txt').close()\nexcept OSError: pass", "", "", inRun},
		{"top level", "pass", "open('gain.txt').close()", "1", onLoading},
		{"absent at the top level", "pass", "try: open('gain.txt').close()\nexcept OSError: pass", "", inRun},
	} {
		t.Run(c.what, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if c.before != "" {
				write(t, "gain.txt", c.before)
			}
			name := loadPython(t, withStep(c.step)+c.top, "NAME")
			for range 2 {
				if _, err := firstEstimate(t, name); err != nil {
					t.Fatal(err)
				}
			}
			write(t, "gain.txt", "20")
			_, err := firstEstimate(t, name)
			requireError(t, err, c.want)
		})
	}
}

func TestFilesThatARunWritesForItselfMayChange(t *testing.T) {
	t.Chdir(t.TempDir())
	name := loadPython(t, withStep(`with open("log.txt", "a") as log: print(self.case, file=log)
np.savetxt("scratch.txt", [self.case])
self.x[0] = np.loadtxt("scratch.txt")`), "NAME")
	for _, c := range []float64{1, 20} {
		if x, err := firstEstimate(t, fmt.Sprint(name, ":case=", c)); err != nil || x[0] != c {
			t.Errorf("case %v: got %v, %v", c, x, err)
		}
	}
}
