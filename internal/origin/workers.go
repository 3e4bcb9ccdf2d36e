package origin

import (
	"fmt"
	"maps"
	"slices"
)

// Reads has, for each of some choices, the digests of the files that its runs have read.
type Reads map[string]map[string]string

// Reads returns what this program's runs of the choices have read.
func (c Code) Reads() Reads {
	mu.RLock()
	defer mu.RUnlock()
	reads := Reads{}
	for key := range c {
		reads[key] = maps.Clone(sources[key].Reads)
	}
	return reads
}

// Adopt records what a worker has read as if it had been read here. It fails if a file is otherwise here.
func (r Reads) Adopt() error {
	mu.Lock()
	defer mu.Unlock()
	for key, files := range r {
		source := sources[key]
		for _, name := range slices.Sorted(maps.Keys(files)) {
			if path := source.pathOf(name); source.Reads == nil || digestOf(path) != files[name] {
				return fmt.Errorf("%s, which the %s reads, is not the same there as here; copy it, and start the worker again", path, key)
			}
			source.Reads[name] = files[name]
		}
	}
	return nil
}
