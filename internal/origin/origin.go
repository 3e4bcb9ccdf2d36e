// Package origin says what made a result: the build, the processor, the inputs, and
// those choices of the catalogues that are a user's own code. So results of different
// code are never mixed.
package origin

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/spec"
)

// Kind is a catalogue that users can add to.
type Kind string

// The kinds.
const (
	Algorithm Kind = "algorithm"
	Problem   Kind = "problem"
	Fault     Kind = "fault"
	Measure   Kind = "measure" // it is not chosen, but part of every run
)

// An identity is one of the prefixes and a digest. That of a plug-in may go on with its versions.
const (
	pluginPrefix   = "plugin:"
	buildPrefix    = "build:"
	beforeVersions = " on "
)

// plugin is where a choice came from. It is zero for one that Go code registered.
type plugin struct {
	path string
	Plugin
}

var (
	mu       sync.RWMutex
	sources  = map[string]plugin{} // by key
	measures []string              // the keys of those
)

// key is "algorithm mine" for the choice "mine:step=1".
func key(kind Kind, choice string) string {
	return string(kind) + " " + spec.NameOf(choice)
}

// NoteRegistered records a choice that this program's Go code has added.
func NoteRegistered(kind Kind, name string) { note(kind, name, plugin{}) }

// NotePlugin records a choice that the plug-in at an absolute path has added. The digest is of
// all that it loaded. The versions are of what runs it, as in "Python 3.13.5, NumPy 2.2.4", or empty.
func NotePlugin(kind Kind, name, path, digest, versions string) {
	note(kind, name, plugin{path, Plugin{Code: digest, Versions: versions, Reads: map[string]string{}}})
}

func note(kind Kind, name string, source plugin) {
	mu.Lock()
	defer mu.Unlock()
	k := key(kind, name)
	sources[k] = source
	if kind == Measure && !slices.Contains(measures, k) {
		measures = append(measures, k)
	}
}

// IsUsers reports whether a choice names the user's own code. That may have
// taken the place of a built-in choice, whose parameters it need not have.
func IsUsers(kind Kind, choice string) bool {
	mu.RLock()
	defer mu.RUnlock()
	_, found := sources[key(kind, choice)]
	return found
}

// PluginFlags returns the arguments that a command needs for some algorithms and problems, and for the measures.
func PluginFlags(choices ...string) []string {
	mu.RLock()
	defer mu.RUnlock()
	var keys, args []string
	for _, choice := range choices {
		keys = append(keys, key(Algorithm, choice), key(Problem, choice))
	}
	for _, key := range append(keys, measures...) {
		if path := sources[key].path; path != "" && !slices.Contains(args, path) {
			args = append(args, "--plugin", path)
		}
	}
	return args
}

// Code has the identity of each choice of a user's own, such as
// {"algorithm mine": "plugin:5f3a…"}. Built-in choices are not in it.
type Code map[string]string

// Of identifies the user's code among an experiment's choices, and the measures. It is nil if there is none.
func Of(algorithm, problem string, faults ...[]string) (Code, error) {
	keys := keysOf(algorithm, problem, faults...)
	return identify(func(key string) bool { return slices.Contains(keys, key) })
}

func keysOf(algorithm, problem string, faults ...[]string) []string {
	keys := []string{key(Algorithm, algorithm), key(Problem, problem)}
	for _, fault := range slices.Concat(faults...) {
		keys = append(keys, key(Fault, fault))
	}
	mu.RLock()
	defer mu.RUnlock()
	return append(keys, measures...)
}

// All identifies all of the user's code that this program has.
func All() (Code, error) { return identify(func(string) bool { return true }) }

func identify(wanted func(key string) bool) (Code, error) {
	mu.RLock()
	defer mu.RUnlock()
	code := Code{}
	for key, source := range sources {
		switch {
		case !wanted(key):
		case source.path != "":
			code[key] = strings.TrimSuffix(pluginPrefix+source.Code+beforeVersions+source.Versions, beforeVersions)
		default:
			id, err := build.ID()
			if err != nil {
				return nil, err
			}
			code[key] = buildPrefix + id
		}
	}
	if len(code) == 0 {
		return nil, nil
	}
	return code, nil
}

// Join returns the code of both. It may change c.
func (c Code) Join(other Code) Code {
	if c == nil {
		return maps.Clone(other)
	}
	maps.Copy(c, other)
	return c
}

// Covers returns nil if c has all that is needed. Its error continues a
// sentence whose subject is the program that has c.
func (c Code) Covers(needed Code) error {
	for _, key := range slices.Sorted(maps.Keys(needed)) {
		has, isPlugin := c[key], strings.HasPrefix(needed[key], pluginPrefix)
		code, versions, _ := strings.Cut(has, beforeVersions)
		neededCode, neededVersions, _ := strings.Cut(needed[key], beforeVersions)
		switch {
		case has == needed[key]:
		case has == "" && isPlugin:
			return fmt.Errorf("lacks the %s, which is a plug-in's; start it with --plugin FILE", key)
		case code == neededCode:
			return fmt.Errorf("runs the %s on %s, and the submitter on %s; install the same versions on every machine", key, versions, neededVersions)
		case isPlugin:
			return fmt.Errorf("has other code for the %s; start it again with --plugin and the very same file", key)
		case has == "":
			return fmt.Errorf("lacks the %s, which is registered in Go; start a copy of the same program there", key)
		default:
			return fmt.Errorf("is another build, so its %s may differ; start a copy of the same program there", key)
		}
	}
	return nil
}
