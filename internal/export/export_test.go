package export_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/export"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	raw, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

// table has features far from mean 0 and deviation 1, two of them named as the columns of data.csv are.
func table(t *testing.T) string {
	r := rand.New(rand.NewPCG(1, 2))
	content := "agent,target,=height,label,y\n"
	for range 61 {
		a, b, c := 100+20*r.NormFloat64(), r.Float64()/10, 3*r.NormFloat64()
		y := 5 + a/10 - 30*b + r.NormFloat64()
		content += fmt.Sprintf("%g,%g,%g,%t,%g\n", a, b, c, y+2*r.NormFloat64() > 12, y)
	}
	return write(t, "table.csv", content)
}

func save(t *testing.T, e bench.Experiment) (dir string, summary export.Summary) {
	t.Helper()
	dir = t.TempDir()
	summary, err := export.Save(dir, e)
	if err != nil {
		t.Fatal(err)
	}
	return dir, summary
}

func run(t *testing.T, e bench.Experiment) *bench.Result {
	t.Helper()
	result, err := bench.Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// inTableUnits undoes the standardisation as the manual says.
func inTableUnits(t *testing.T, dir string, x []float64) []float64 {
	t.Helper()
	var stated struct {
		Mean, SD   []float64
		TargetMean float64 `json:"target_mean"`
	}
	if err := json.Unmarshal([]byte(read(t, dir, "problem.json")), &stated); err != nil {
		t.Fatal(err)
	}
	x = slices.Clone(x)
	for k, sd := range stated.SD {
		x[k] /= sd
		x[len(x)-1] -= stated.Mean[k] * x[k]
	}
	x[len(x)-1] += stated.TargetMean
	return x
}

func TestARunOnTheFilesOfLeastSquaresIsTheSameRun(t *testing.T) {
	for name, e := range map[string]bench.Experiment{
		"synthetic":      {Agents: 12},
		"shuffled table": {Graph: "ring", Agents: 5, Data: table(t), Exclude: []string{"label"}, Deal: "shuffled"},
		"named nodes":    {Graph: write(t, "g.csv", "from,to\n\"São Paulo, SP\",n10\nn10,n2\nn2,007\n")},
		"a formula":      {Graph: write(t, "g.csv", "from,to\n=1+1,5\n5,+b\n+b,c\n")},
		"a total":        {Graph: write(t, "g.csv", "from,to\nA,B\nB,Total\n"), Problem: "least-squares:rows=1,dim=2"},
		"one way":        {Graph: "ring", Agents: 4, Directed: true, Algorithm: "robust-tracking"},
		"one agent":      {Agents: 1},
		"no edges":       {Graph: write(t, "g.gml", "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] ]"), Algorithm: "async-admm"},
	} {
		t.Run(name, func(t *testing.T) {
			e.Loss, e.Rounds = []string{"10%"}, 2000
			dir, summary := save(t, e)
			want := run(t, e)
			got := run(t, bench.Experiment{
				Graph: filepath.Join(dir, "graph.csv"), Data: filepath.Join(dir, "data.csv"), AgentColumn: "agent", Raw: true,
				Algorithm: e.Algorithm, Directed: e.Directed, Loss: e.Loss, Rounds: e.Rounds,
			})
			if got.Status != bench.Converged || got.Rounds != want.Rounds || got.Error != want.Error {
				t.Errorf("%s after %d rounds with error %g, want %d and %g", got.Status, got.Rounds, got.Error, want.Rounds, want.Error)
			}
			solution := inTableUnits(t, dir, got.Solution)
			if !slices.EqualFunc(solution, want.Solution, func(x, y float64) bool { return floating.Near(x, y, 1e-12) }) {
				t.Errorf("the solution is %v, want %v", solution, want.Solution)
			}
			if !strings.Contains(summary.Command, "--agent-column agent --raw") {
				t.Errorf("the command is %q, with the notes %q", summary.Command, summary.Notes)
			}
			if strings.Contains(read(t, dir, "graph.csv")+read(t, dir, "data.csv"), ",=") {
				t.Error("a cell starts a formula")
			}
		})
	}
}

func TestSciPyFindsTheSameOptimumFromTheFiles(t *testing.T) {
	python := testenv.Python(t)
	if exec.Command(python, "-c", "import scipy").Run() != nil {
		testenv.Missing(t, "needs SciPy")
	}
	var experiments []bench.Experiment
	data := table(t)
	for _, name := range []string{"least-squares", "ridge:l2=30", "lasso", "huber", "box", "lasso:lower=-5,upper=0.05", "average"} {
		experiments = append(experiments, bench.Experiment{Agents: 4, Problem: name, Data: data, Exclude: []string{"label"}})
	}
	experiments = append(experiments,
		bench.Experiment{Agents: 4, Problem: "logistic:l2=5", Data: data, Target: "label", Exclude: []string{"y"}},
		bench.Experiment{Agents: 4, Problem: "lasso"},
		bench.Experiment{Agents: 4, Problem: "average:dim=3"},
		bench.Experiment{Algorithm: "classic-admm", Problem: "two-block-lasso:l2=2", Data: data, Exclude: []string{"label"}},
		bench.Experiment{Algorithm: "coupled-admm", Agents: 3, Problem: "sharing"},
	)
	for _, name := range []string{"dispatch", "qp:inequalities=2", "three-block"} {
		experiments = append(experiments, bench.Experiment{Algorithm: "adal", Agents: 3, Problem: name})
	}
	experiments = append(experiments,
		bench.Experiment{Problem: "min-cost-flow", Agents: 4},
		bench.Experiment{Algorithm: "adal", Problem: "dispatch", Data: write(t, "kinked.m", kinkedCase)},
	)
	args := []string{"../../docs/examples/solve.py"}
	for _, e := range experiments {
		dir, _ := save(t, e)
		args = append(args, dir)
	}
	out, err := exec.Command(python, args...).Output()
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(lines) != len(experiments) {
		t.Fatal(err, lines)
	}
	for i, line := range lines {
		var distance, gap float64
		if _, err := fmt.Sscan(line, &distance, &gap); err != nil || !(distance <= 1e-5) || !(gap <= 1e-9) {
			t.Errorf("%s: SciPy's optimum and value are off by %s", experiments[i].Problem, line)
		}
	}
}

func TestAPenaltySparesTheInterceptSoNoCommandIsOffered(t *testing.T) {
	dir, summary := save(t, bench.Experiment{Agents: 3, Problem: "ridge:l2=0.7", Data: table(t), Exclude: []string{"label"}})
	var stated struct {
		Variables []string
		Intercept string
		L2        []float64
	}
	if err := json.Unmarshal([]byte(read(t, dir, "problem.json")), &stated); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(stated); got != "{[agent_ target_ '=height intercept] intercept [0.7 0.7 0.7 0]}" {
		t.Errorf("problem.json states %s", got)
	}
	if summary.Command != "" || !strings.Contains(strings.Join(summary.Notes, "\n"), "--raw would penalise") {
		t.Errorf("%+v", summary)
	}
}

func TestAnExportReplacesOnlyAnExport(t *testing.T) {
	dir, _ := save(t, bench.Experiment{Agents: 3})
	if _, err := export.Save(dir, bench.Experiment{Agents: 3, Problem: "cauchy"}); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(dir, "optimum.csv")); err == nil {
		t.Error("the earlier problem's optimum is still there")
	}
	own := filepath.Dir(write(t, "data.csv", "mine"))
	for want, err := range map[string]error{
		"which this experiment reads": second(export.Save(dir, bench.Experiment{Graph: filepath.Join(dir, "graph.csv")})),
		"no earlier output":           second(export.Save(own, bench.Experiment{Agents: 3})),
		"cannot be exported":          second(export.Save(dir, bench.Experiment{Algorithm: "two-level-admm", Problem: "localization"})),
	} {
		if input := (*bench.InputError)(nil); !errors.As(err, &input) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if read(t, own, "data.csv") != "mine" {
		t.Error("the user's file was replaced")
	}
}

func second(_ export.Summary, err error) error { return err }

func TestTheCommandKeepsEverySettingButTheGraphAndTheData(t *testing.T) {
	e := bench.Experiment{Agents: 5, Ergodic: true, Delay: []string{"1ms"}, Rounds: 77, Seed: new(uint64(9))}
	_, summary := save(t, e)
	for _, flag := range []string{"--ergodic", "--delay 1ms", "--rounds 77", "--seed 9"} {
		if !strings.Contains(summary.Command, flag) {
			t.Errorf("%s is missing from %s", flag, summary.Command)
		}
	}
}
