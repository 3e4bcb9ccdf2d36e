package plugin

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

//go:embed python/*.py python/admmsim/*.py
var pythonModule embed.FS

// PythonVersion is a digest of the Python package that belongs with this program.
func PythonVersion() string {
	names, _ := fs.Glob(pythonModule, "python/admmsim/*.py") // neither can fail on what is embedded
	sum := sha256.New()
	for _, name := range names {
		source, _ := pythonModule.ReadFile(name)
		sum.Write(bytes.ReplaceAll(source, []byte("\r"), nil)) // git may add these on Windows
	}
	return hex.EncodeToString(sum.Sum(nil)[:6])
}

// pythonDefaults hold unless the user's environment says otherwise. Sums over
// several threads, and the order of a set of strings, would vary from run to run.
var pythonDefaults = []string{
	"PYTHONHASHSEED=0", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "BLIS_NUM_THREADS=1",
	"VECLIB_MAXIMUM_THREADS=1", // for Apple's Accelerate
}

// commandFor returns the command that runs a plug-in, and what to call once it has loaded.
func commandFor(path string) (cmd *exec.Cmd, cleanUp func(), err error) {
	if !strings.EqualFold(filepath.Ext(path), ".py") {
		if _, err := exec.LookPath(path); err != nil {
			return nil, nil, errors.New("it neither ends in .py nor is executable; compile it, or mark it with chmod +x")
		}
		return exec.Command(path), func() {}, nil
	}
	name := cmp.Or(os.Getenv("ADMMSIM_PYTHON"), defaultPython)
	python, err := exec.LookPath(name)
	if err != nil {
		return nil, nil, fmt.Errorf("cannot run %s; name a Python with NumPy in $ADMMSIM_PYTHON", name)
	}
	dir, err := os.MkdirTemp("", "admmsim-python-")
	if err != nil {
		return nil, nil, err
	}
	cleanUp = func() { _ = os.RemoveAll(dir) } // at worst some small files stay among the temporary ones
	module, err := fs.Sub(pythonModule, "python")
	if err == nil {
		err = os.CopyFS(dir, module)
	}
	if err != nil {
		cleanUp()
		return nil, nil, err
	}
	cmd = exec.Command(python, "-B", dir, path) // -B leaves no __pycache__ in the user's folder
	cmd.Env = append(cmd.Env, pythonDefaults...)
	cmd.Env = append(cmd.Env, os.Environ()...) // the last value of a variable counts
	return cmd, cleanUp, nil
}
