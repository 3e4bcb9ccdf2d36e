package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/secret"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

const maxYAMLBytes = 1 << 20

// File is an experiment file: one experiment and, for a sweep, what to vary.
type File struct {
	Experiment Experiment
	Vary       []Axis
	Seeds      int      // 0 if not given
	Tune       bool     // a sweep tunes the penalty at each point
	Over       []string // the keys to tune in its place

	stored   *Result  // if the file is a result
	asLoaded []string // its Experiment's flags, before anyone changed them
}

// Axis is a key, as [Experiment.Set] takes it, and the values to try.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
}

// Load reads an experiment file in YAML, or the experiment of a result.json with what
// was derived left out, to be derived anew. Paths are relative to the file. Any error is an [InputError], but that for a
// panic in a registered entry's New.
func Load(path string) (f File, err error) {
	if secret.InURL(path) {
		return f, &InputError{Err: fmt.Errorf("the file's name %w", secret.ErrMisplaced)}
	}
	raw, err := inputfile.Read(path)
	if err != nil {
		return f, &InputError{Err: err}
	}
	err = contain.Call("checking "+path, func() (err error) {
		if f, err = parseFile(path, raw); err != nil {
			return &InputError{Err: err}
		}
		return nil
	})
	return f, err
}

var yamlPlace = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func parseFile(path string, raw []byte) (File, error) {
	content, err := text.Decode(path, raw)
	if err != nil {
		return File{}, err
	}
	l := loader{path: path}
	if isResult(content) {
		stored, err := readResult(path, content)
		if err != nil {
			return File{}, err
		}
		stored.Experiment = stored.Experiment.WithPaths(l.resolve)
		if stored.Derived == nil {
			stored.Derived = inferDerived(stored.Experiment)
		}
		given, err := stored.Experiment.without(stored.Derived...)
		if err != nil {
			return File{}, damaged(path, content, err)
		}
		return File{Experiment: given, stored: stored, asLoaded: given.Flags()}, nil
	}
	if len(content) > maxYAMLBytes {
		return File{}, phrase.LimitError(path, "the size in bytes of an experiment file", maxYAMLBytes)
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader([]byte(strings.ReplaceAll(content, "\u00a0", " "))))
	switch err := decoder.Decode(&document); {
	case errors.Is(err, io.EOF):
		return File{}, fmt.Errorf("%s is empty; write settings such as \"loss: 20%%\", one a line", path)
	case err != nil:
		place := yamlPlace.FindStringSubmatch(err.Error() + " ")
		if place == nil {
			return File{}, fmt.Errorf("%s: %w", path, err)
		}
		return File{}, fmt.Errorf("%s: not valid YAML: %s; check the indentation (spaces, not tabs) and the quotes",
			strings.TrimSuffix(path+":"+place[1], ":"), err.Error()[len(place[0]):])
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != nullTag) {
		return File{}, fmt.Errorf("%s has a second document after ---; keep one experiment a file", path)
	}
	if line := lineOfSecret(&document); line > 0 {
		return File{}, fmt.Errorf("%s:%d: the line %w", path, line, secret.ErrMisplaced)
	}
	if err := l.load(document.Content[0]); err != nil {
		return File{}, err
	}
	l.Experiment = l.Experiment.WithPaths(l.resolve)
	return l.File, nil
}

// loader reads the settings of one YAML file.
type loader struct {
	File
	path string
}

func (l *loader) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(l.path), path)
}

func (l *loader) load(root *yaml.Node) error {
	if root.Kind != yaml.MappingNode {
		return fmt.Errorf("%s:%d: expected settings such as \"loss: 20%%\", one a line, with a space after the colon", l.path, root.Line)
	}
	var fixed, varied []migrate.Setting
	seen := map[string]bool{}
	for _, p := range pairsOf(root) {
		p.key = strings.ReplaceAll(strings.ToLower(p.key), "_", "-")
		var setting migrate.Setting
		var err error
		switch {
		case seen[p.key]:
			err = fmt.Errorf("%s is given twice; keep one, with a list if it repeats", p.key)
		case namesPlugin(p.key): // whatever the shape of its value
			err = errStoredPlugin
		case p.key == "vary":
			varied, err = axesOf(p.value)
		default:
			setting, err = p.setting()
			fixed = append(fixed, setting)
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", l.path, p.line, err)
		}
		seen[p.key] = true
	}
	fixed, varied, err := migrate.File(fixed, varied)
	if err != nil {
		return fmt.Errorf("%s:%w", l.path, err)
	}
	// A parameter's key applies to the choice, wherever in the file that stands.
	slices.SortStableFunc(fixed, func(a, b migrate.Setting) int { return strings.Count(a.Key, ".") - strings.Count(b.Key, ".") })
	for _, setting := range fixed {
		if err := l.set(setting.Key, setting.Values); err != nil {
			return fmt.Errorf("%s:%d: %s", l.path, setting.Line, strings.TrimPrefix(err.Error(), "--"))
		}
	}
	for _, axis := range varied {
		for i, value := range axis.Values {
			axis.Values[i] = l.resolveValue(axis.Key, value)
		}
		l.Vary = append(l.Vary, Axis{axis.Key, axis.Values})
	}
	return nil
}

func (l *loader) set(key string, values []string) (err error) {
	switch text := strings.Join(values, " "); key {
	case "tune":
		l.Tune, err = spec.Bool(text)
		return choice.FlagError(key, "", err)
	case "over":
		l.Over = strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' })
		return nil
	case "seeds":
		if l.Seeds, err = spec.Whole(text); err != nil || l.Seeds < 1 {
			return fmt.Errorf("seeds: expected a whole number from 1, found %q", text)
		}
		return nil
	case "json", "estimates", "out", "listen", "pace", "linger", "nats", "events":
		return fmt.Errorf("%s says how to watch a run, and is no part of an experiment; give it as the flag --%s", key, key)
	}
	if err := l.Experiment.Set(key, values...); err != nil {
		return err
	}
	// Each choice is read here too, so that a slip is reported with its line.
	flag, _, _ := strings.Cut(key, ".")
	setting, err := findSetting(flag)
	if err != nil {
		return err
	}
	for _, text := range setting.Of(l.Experiment) {
		if err := choice.Check(setting.Key, text); err != nil {
			return err
		}
	}
	return nil
}

// resolveValue makes any path in a value of an axis relative to the file.
func (l *loader) resolveValue(key, value string) string {
	flag, parameter, nested := strings.Cut(key, ".")
	var e Experiment
	s, err := findSetting(flag)
	switch {
	case err == nil && nested && choice.IsPath(s.Key, spec.Param{Key: parameter, Value: value}):
		return l.resolve(value)
	case err != nil || nested || s.set(&e, []string{value}) != nil:
		return value // the sweep reports any slip
	}
	moved := e.WithPaths(l.resolve)
	if before, after := s.get(&e), s.get(&moved); !slices.Equal(before, after) {
		return after[0]
	}
	return value
}
