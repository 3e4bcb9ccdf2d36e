package plugin_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/plugin"
)

func TestAMistakeInAStepNamesTheAgentAndTheRound(t *testing.T) {
	cases := []struct{ code, want string }{
		{"1 / 0", "ZeroDivisionError: division by zero\n\tTraceback (most recent call last):\n\t  File "},
		{"sys.exit(3)", "SystemExit: 3"},
		{"input()", "EOFError"},
		{"return np.zeros((3, 2))", "step returned the shape (3, 2) to an agent of degree 2"},
		{"return 1.0", "step returned the shape ()"},
		{"return self.x, self.x, self.x", "step returned 3 rows to an agent of degree 2"},
		{"return [np.eye(2), None]", "a payload must be a vector, and has the shape (2, 2)"},
		{"return self.x * 1j", "must be real numbers"},
		{"return {0: self.x}", "must be real numbers"},
		{"return admmsim.Message(self.x, size=-1)", "size must be from 0"},
		{"return admmsim.Message(self.x, header=[0.5])", "cannot be interpreted as an integer"},
		{"self.x = np.zeros((me.dim, 1))", "the estimate self.x must have the shape (3,), and has (3, 1)"},
		{"del self.x; return None", "an agent needs self.x"},
		{"inbox.latest(2)", "latest(2): the message on link 0 has the length 3"},
		{"me.gradient([1, 2])", "gradient's x must have the shape (3,), and has (2,)"},
		{"me.prox(self.x, 0)", "the weight w must be above 0"},
		{"shared.random()", "the generator shared, which all agents share"},
	}
	var body strings.Builder
	for k, c := range cases {
		fmt.Fprintf(&body, "if (self.case, me.index, inbox.round) == (%d, 4, 7): %s\n", k+1, c.code)
	}
	name := loadPython(t, withStep(body.String()+"return self.x")+"shared = np.random.default_rng(1)\n", "NAME")
	for k, c := range cases {
		_, err := bench.Run(t.Context(), experiment(t, fmt.Sprint(name, ":case=", k+1), "problem=average:dim=3"))
		requireError(t, err, "mine.py: agent 4, round 7: ", c.want)
		if err != nil && strings.Contains(err.Error(), "admmsim-python") {
			t.Errorf("the traceback has the module's own frames: %v", err)
		}
	}
	if _, err := bench.Run(t.Context(), experiment(t, name, "")); err != nil {
		t.Errorf("a sound run after those: %v", err)
	}
}

func TestAMistakeInAConstructorNamesTheAgent(t *testing.T) {
	source := strings.Replace(withStep("pass"), "np.zeros(me.dim)", "np.zeros(me.dim) + 1 // (me.index - 2)", 1)
	_, err := bench.Run(t.Context(), experiment(t, loadPython(t, source, "NAME"), ""))
	requireError(t, err, "agent 2: ", "before round 1: ZeroDivisionError", "line 8, in __init__")
}

func TestAFaultyPluginIsRefusedAsItLoads(t *testing.T) {
	declare := func(arguments string) string {
		return strings.Replace(withStep("pass"), `"NAME", case=0`, arguments, 1)
	}
	for source, want := range map[string]string{
		"def f(:":                "SyntaxError",
		"import no_such_module":  "No module named 'no_such_module'",
		"x = 1":                  "it declares no method",
		"import os; os._exit(7)": "before it had loaded, its process ended (exit status 7)",
		declare(`"mb-adm"`):      "there is a method named mb-adm already",
		declare(`"My Method"`):   `cannot be named "My Method"`,

		declare(`"NAME", step=None`):                                "the default of step must be a number",
		declare(`"NAME", step=admmsim.Parameter(0, positive=True)`): "the default of step: must be above 0",
		declare(`"NAME", admmsim.Traits(schedulers=["asinc"])`):     "did you mean async?",
	} {
		path, _ := writePython(t, source, "NAME")
		_, err := plugin.Load(t.Context(), path, 30*time.Second)
		requireError(t, err, "--plugin "+path, want)
		if _, ok := errors.AsType[*bench.InputError](err); !ok {
			t.Errorf("%v is no error of input", err)
		}
	}
}

func TestParametersKeepTheirTypes(t *testing.T) {
	name := loadPython(t, `import admmsim

@admmsim.method("NAME", n=3, flag=True, label="", a=0.1, rule=admmsim.Parameter("keep", choices=["keep", "drop"]))
class Mine:
    def __init__(self, me, **parameters):
        raise ValueError(parameters)
    def step(self, inbox): pass
`, "NAME")
	_, err := bench.Run(t.Context(), experiment(t, name+":n=1e3,label=näme,rule=DROP", ""))
	requireError(t, err, `{'n': 1000, 'flag': True, 'label': 'näme', 'a': 0.1, 'rule': 'drop'}`)
	_, err = bench.Prepare(experiment(t, name+":rule=dorp", ""), nil)
	requireError(t, err, "did you mean drop?")
	setup, err := bench.Prepare(experiment(t, name, ""), nil)
	if err != nil || setup.Algorithm.Penalty != "a" || setup.Experiment.Algorithm != name+":n=3,flag=true,a=0.1,rule=keep" {
		t.Errorf("got %+v, %v", setup, err)
	}
}

func TestAnEditDuringAStudyNeverRunsBesideTheOldCode(t *testing.T) {
	path, name := writePython(t, withStep("import helper"), "NAME")
	helper := write(t, filepath.Join(filepath.Dir(path), "helper.py"), "gain = 1")
	load(t.Context(), t, path)
	write(t, helper, "gain = 2")

	// The first run holds the only process, so the second needs a new one.
	var second error
	runSecond := sync.OnceFunc(func() { _, second = bench.Run(t.Context(), experiment(t, name, "")) })
	_, first := bench.Run(t.Context(), experiment(t, name, ""), bench.Observer{Round: func(*bench.Progress) error {
		runSecond()
		return nil
	}})
	requireError(t, first, "it has changed since it was loaded")
	requireError(t, second, "it has changed since it was loaded")
}

func TestTooOldANumPyIsNamed(t *testing.T) {
	path, _ := writePython(t, withStep("pass"), "NAME")
	libraries := t.TempDir()
	write(t, filepath.Join(libraries, "numpy.py"), `__version__ = "1.20.3"`)
	t.Setenv("PYTHONPATH", libraries)
	_, err := plugin.Load(t.Context(), path, 30*time.Second)
	requireError(t, err, "it needs NumPy 1.21 or later, and has 1.20.3")
}
