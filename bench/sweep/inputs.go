package sweep

import (
	"cmp"
	"path/filepath"
	"regexp"
	"sync"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/inputfile"
)

// inputs reads each file once, so that every run sees the same contents
// whatever happens to the file meanwhile.
type inputs struct {
	source func(path string) ([]byte, error)

	mu      sync.Mutex
	content map[string][]byte // by path
	names   map[string]string // by path: what jobs call the file
}

func newInputs(source func(string) ([]byte, error)) *inputs {
	if source == nil {
		source = inputfile.Read
	}
	return &inputs{source: source, content: map[string][]byte{}, names: map[string]string{}}
}

func (in *inputs) read(path string) ([]byte, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if raw, ok := in.content[path]; ok {
		return raw, nil
	}
	raw, err := in.source(path)
	if err == nil {
		in.content[path] = raw
	}
	return raw, err
}

// portable names an experiment's files by their contents, not their folders.
// The last element of the path stays, as its extension may tell the format.
func (in *inputs) portable(e bench.Experiment) bench.Experiment {
	return e.WithPaths(func(path string) string {
		if in.names[path] == "" {
			in.names[path] = build.Sum(in.content[path]) + "/" + filepath.Base(path)
		}
		return in.names[path]
	})
}

// namedByContents matches the names that portable gives. A file that was read though
// no setting names it as a file keeps its path, which says nothing of its contents.
var namedByContents = regexp.MustCompile(`^[0-9a-f]{24}/`)

// files returns all that was read, under the names that portable experiments use.
func (in *inputs) files() map[string][]byte {
	files := make(map[string][]byte, len(in.content))
	for path, raw := range in.content {
		files[in.name(path)] = raw
	}
	return files
}

// name is what jobs call a file.
func (in *inputs) name(path string) string { return cmp.Or(in.names[path], path) }
