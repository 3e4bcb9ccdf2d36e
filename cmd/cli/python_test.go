package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/testenv"
)

// pythonWith returns a Python that has the modules, and the root of the repository. Its commands find the package there.
func pythonWith(t *testing.T, modules ...string) (python, root string) {
	t.Helper()
	python = testenv.Python(t)
	const find = "import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))"
	if exec.Command(python, append([]string{"-c", find}, modules...)...).Run() != nil {
		testenv.Missing(t, "needs Python with "+strings.Join(modules, ", "))
	}
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	for name, value := range map[string]string{
		"ADMMSIM": "", "ADMMSIM_PYTHON": python, "GORACE": "atexit_sleep_ms=0", "PYTHONDONTWRITEBYTECODE": "1",
		"PYTHONPATH": filepath.Join(root, "bench/plugin/python"), "EXAMPLES": filepath.Join(root, "docs/examples"),
	} {
		t.Setenv(name, value)
	}
	t.Chdir(t.TempDir())
	return python, root
}

func mustRun(t *testing.T, program string, args ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, output)
	}
	return string(output)
}

func TestThePythonPackage(t *testing.T) {
	for _, class := range []string{"Commands", "Problems", "Faults", "Definitions"} {
		t.Run(class, func(t *testing.T) {
			if class != "Definitions" {
				testenv.Long(t)
			}
			python, root := pythonWith(t, "pandas", "networkx", "scipy")
			mustRun(t, python, filepath.Join(root, "cmd/cli/testdata/python/test_package.py"), class)
		})
	}
}

func TestTheTutorialsPythonRunsOnceThePackageIsInstalled(t *testing.T) {
	testenv.Long(t)
	python, root := pythonWith(t, "pandas", "networkx", "pip", "setuptools", "wheel")
	if err := os.CopyFS("clone/bench/plugin/python", os.DirFS(filepath.Join(root, "bench/plugin/python"))); err != nil {
		t.Fatal(err)
	}
	page := readPage(t, filepath.Join(root, "docs/tutorial.md"))
	files := map[string]string{"clone/pyproject.toml": readPage(t, filepath.Join(root, "pyproject.toml"))}
	for _, file := range manualFile.FindAllStringSubmatch(page, -1) {
		files[file[1]] = "# " + file[1] + "\n" + file[2]
	}
	for _, block := range regexp.MustCompile("(?s)```python\n(.*?)```").FindAllStringSubmatch(page, -1) {
		files["tutorial.py"] += block[1]
	}
	for path, contents := range files {
		if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PYTHONPATH", "site-packages")
	mustRun(t, python, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--target", "site-packages", "./clone")
	output := mustRun(t, python, "tutorial.py")
	claims := regexp.MustCompile(`(?m)^print.*# (.*)$`).FindAllStringSubmatch(files["tutorial.py"], -1)
	if len(claims) == 0 {
		t.Fatal("the tutorial's Python prints nothing")
	}
	for _, claim := range claims {
		if !strings.Contains(output, claim[1]+"\n") {
			t.Errorf("it does not print %q:\n%s", claim[1], output)
		}
	}
}

func TestTheExampleNotebookRunsInAKernel(t *testing.T) {
	testenv.Long(t)
	python, root := pythonWith(t, "pandas", "networkx", "nbclient", "ipykernel")
	t.Setenv("IPYTHONDIR", t.TempDir())
	const execute = "import nbclient, nbformat, sys; print(nbformat.writes(nbclient.execute(nbformat.read(sys.argv[1], 4))))"
	output := mustRun(t, python, "-c", execute, filepath.Join(root, "docs/examples/notebook.ipynb"))
	for _, want := range []string{"<p>converged after", "<polyline", "share_converged", "sweep "} {
		if !strings.Contains(output, want) {
			t.Errorf("no cell shows %q:\n%s", want, output)
		}
	}
}
