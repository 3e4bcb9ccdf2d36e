package origin

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/build"
)

const (
	// besidePlugin begins the name of a file that a plug-in found in its own folder,
	// wherever that lies on this machine.
	besidePlugin = "<plug-in>/"
	// unreadable stands for the digest of a file that is not there. A plug-in may act on that too.
	unreadable = "none"
)

// NoteRead records a file that a plug-in's choice has opened in a run, or tried to. The
// path is as it was opened: a relative one starts from the working directory. Call it in
// each run, before that ends. It fails if the file has changed since an earlier call.
func NoteRead(kind Kind, name, path string) error {
	digest := digestOf(path)
	mu.Lock()
	defer mu.Unlock()
	source := sources[key(kind, name)]
	file := source.nameOf(path)
	if was, known := source.Reads[file]; known && was != digest {
		return fmt.Errorf("%s, which it reads, has changed since an earlier run, and results of two versions must not be mixed; start the command again", path)
	}
	source.Reads[file] = digest
	return nil
}

func digestOf(path string) string {
	digest, err := build.Digest(path)
	if err != nil {
		return unreadable
	}
	return digest
}

// nameOf is what a result calls a file that the plug-in reads.
func (p plugin) nameOf(path string) string {
	if within, err := filepath.Rel(filepath.Dir(p.path), path); err == nil && filepath.IsLocal(within) {
		return besidePlugin + filepath.ToSlash(within)
	}
	return path
}

// pathOf undoes nameOf.
func (p plugin) pathOf(name string) string {
	if within, beside := strings.CutPrefix(name, besidePlugin); beside {
		return filepath.Join(filepath.Dir(p.path), within)
	}
	return name
}

// Disk has the digests of files on this machine, by path. It reads each when it is first asked for.
type Disk map[string]string

// Differs finds a file that one of m's plug-ins has read, and that has other contents here. It names the choice too.
func (d Disk) Differs(m *MadeBy) (path, choice string) {
	mu.RLock()
	defer mu.RUnlock()
	for _, key := range slices.Sorted(maps.Keys(m.Plugins)) {
		reads := m.Plugins[key].Reads
		for _, name := range slices.Sorted(maps.Keys(reads)) {
			path := sources[key].pathOf(name)
			if d[path] == "" {
				d[path] = digestOf(path)
			}
			if d[path] != reads[name] {
				return path, key
			}
		}
	}
	return "", ""
}
