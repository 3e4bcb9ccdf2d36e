package bench

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/admmsim/admmsim/internal/atomicfile"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/jsonfloat"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/secret"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/verdict"
)

// Save writes the result to a file as JSON, from which [Load] repeats the run.
// The file is replaced whole or not at all, as it may be the run's own input.
func (r *Result) Save(path string) error {
	return atomicfile.WriteFrom(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(r)
	})
}

// storedResult overrides the fields of a Result that may not be finite.
type storedResult struct {
	*plainResult
	Error        jsonfloat.Float              `json:"error"`
	WorstError   jsonfloat.Float              `json:"worst_error"`
	Disagreement jsonfloat.Float              `json:"disagreement"`
	Violation    jsonfloat.Float              `json:"violation"`
	Objective    jsonfloat.Float              `json:"objective"`
	Solution     []jsonfloat.Float            `json:"solution"`
	Optimum      []jsonfloat.Float            `json:"optimum"`
	Estimates    map[string][]jsonfloat.Float `json:"estimates,omitempty"`
	Experiment   json.RawMessage              `json:"experiment"` // so that it comes last, and can be migrated
}

type plainResult Result

// MarshalJSON writes null for a number that is not finite.
func (r Result) MarshalJSON() ([]byte, error) {
	experiment, err := json.Marshal(r.Experiment)
	if err != nil {
		return nil, err
	}
	return json.Marshal(storedResult{
		plainResult:  (*plainResult)(&r),
		Error:        jsonfloat.Float(r.Error),
		WorstError:   jsonfloat.Float(r.WorstError),
		Disagreement: jsonfloat.Float(r.Disagreement),
		Violation:    jsonfloat.Float(r.Violation),
		Objective:    jsonfloat.Float(r.Objective),
		Solution:     jsonfloat.Slice[jsonfloat.Float](r.Solution),
		Optimum:      jsonfloat.Slice[jsonfloat.Float](r.Optimum),
		Estimates:    convertEach[jsonfloat.Float](r.Estimates),
		Experiment:   experiment,
	})
}

// UnmarshalJSON reads a result of any format, and null as NaN.
func (r *Result) UnmarshalJSON(data []byte) error {
	s := storedResult{plainResult: (*plainResult)(r), WorstError: jsonfloat.Float(math.NaN()), Experiment: []byte("{}")}
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	r.Error = float64(s.Error)
	r.WorstError = float64(s.WorstError)
	r.Disagreement = float64(s.Disagreement)
	r.Violation = float64(s.Violation)
	r.Objective = float64(s.Objective)
	r.Solution = jsonfloat.Slice[float64](s.Solution)
	r.Optimum = jsonfloat.Slice[float64](s.Optimum)
	r.Estimates = convertEach[float64](s.Estimates)
	experiment, rules, err := migrate.Experiment(r.Format, s.Experiment)
	if err != nil {
		return err
	}
	r.changedSince = migrate.Changes(rules)
	decoder := json.NewDecoder(bytes.NewReader(experiment))
	decoder.DisallowUnknownFields()
	return decoder.Decode(&r.Experiment)
}

func convertEach[To, From ~float64](from map[string][]From) map[string][]To {
	if from == nil {
		return nil
	}
	to := make(map[string][]To, len(from))
	for name, x := range from {
		to[name] = jsonfloat.Slice[To](x)
	}
	return to
}

var resultKey = regexp.MustCompile(`"(status|experiment)"\s*:`)

// isResult tells a result.json, even a damaged one, from an experiment file.
func isResult(content string) bool {
	return strings.HasPrefix(strings.TrimSpace(content), "{") && resultKey.MatchString(content)
}

// readResult reads a result.json whose experiment is to be run.
func readResult(path, content string) (*Result, error) {
	var outline struct {
		Format     int
		Experiment json.RawMessage
	}
	if err := json.Unmarshal([]byte(content), &outline); err != nil {
		return nil, damaged(path, content, err)
	}
	switch err := migrate.Check(outline.Format); {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case outline.Experiment == nil:
		return nil, damaged(path, content, errors.New(`it has no "experiment"`))
	case hasPluginKey([]byte(content)) || hasPluginKey(outline.Experiment):
		return nil, fmt.Errorf("%s: %w", path, errStoredPlugin)
	case secret.InURL(string(outline.Experiment)):
		return nil, fmt.Errorf("%s: the experiment %w", path, secret.ErrMisplaced)
	}
	var r Result
	if err := json.Unmarshal([]byte(content), &r); err != nil {
		return nil, damaged(path, content, err)
	}
	return &r, nil
}

// repeats reports whether the file is a result, and no setting has been changed since it was loaded.
func (f File) repeats() bool {
	return f.stored != nil && slices.Equal(f.asLoaded, f.Experiment.Flags())
}

// ToRun returns the experiment. That of a result keeps its derived values if no setting
// has been changed, so that it repeats the stored run whatever the defaults are today.
func (f File) ToRun() Experiment {
	if f.repeats() {
		return f.stored.Experiment
	}
	return f.Experiment
}

// Compare takes the result of [File.ToRun]. If the file is a result, it tells of any input or plug-in that has changed since.
// If it repeats that result, it marks the same values as derived, and says how the two differ and why. "" means that all is the same.
func (f File) Compare(r *Result) (difference string) {
	was := f.stored
	if was == nil {
		return ""
	}
	var changed string
	if was.MadeBy != nil && r.MadeBy != nil {
		changed = r.MadeBy.InputChange(was.MadeBy)
		if spec.NameOf(r.Experiment.Algorithm) == spec.NameOf(was.Experiment.Algorithm) {
			changed = cmp.Or(changed, r.MadeBy.PluginChange(was.MadeBy, origin.Disk{}))
		}
	}
	if f.repeats() {
		r.Derived = was.Derived
		if endsOtherwise(r, was) {
			return fmt.Sprintf("this run differs from the stored one, which was %s after %s and %v with an error of %.3g: %s",
				was.Status, phrase.Count(was.Rounds, "round"), time.Duration(math.Round(1e9*was.SimSeconds)), was.Error, cmp.Or(changed, whyOtherwise(r, was)))
		}
	}
	if changed == "" {
		return ""
	}
	return "this is not the same experiment as the stored one: " + changed
}

func endsOtherwise(r, was *Result) bool {
	if was.Status == "" || was.Status == Interrupted || r.Status == Interrupted {
		return false
	}
	// Another processor rounds otherwise, which shows in the digits of a small error.
	sameError := math.Abs(r.Error-was.Error) <= 1e-3*was.Error+verdict.RoundingError || !floating.Finite(r.Error) && !floating.Finite(was.Error)
	return r.Status != was.Status || r.Rounds != was.Rounds || r.SimSeconds != was.SimSeconds || r.Messages.Sent != was.Messages.Sent || !sameError
}

// whyOtherwise is for runs whose inputs and plug-ins are not known to differ.
func whyOtherwise(r, was *Result) string {
	switch {
	case r.Experiment.Clock == "real":
		return "the real clock does not repeat a run exactly"
	case was.MadeBy == nil || r.MadeBy == nil:
		return cmp.Or(was.changedSince, "an input file, the method's code or the processor may have changed")
	}
	return cmp.Or(was.changedSince, r.MadeBy.MachineChange(was.MadeBy),
		"the program and its inputs are the same, so the stored result has been edited, or a method of your own does not repeat itself")
}

func hasPluginKey(object []byte) bool {
	var keys map[string]json.RawMessage
	return json.Unmarshal(object, &keys) == nil && slices.ContainsFunc(slices.Collect(maps.Keys(keys)), namesPlugin)
}

func damaged(path, content string, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		path += fmt.Sprint(":", 1+strings.Count(content[:syntax.Offset], "\n"))
	} else if field, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("%s cannot be the %s that stands there", strings.ToLower(field.Field), field.Value)
	}
	return fmt.Errorf("%s: this result is damaged: %s; use it as admmsim wrote it, and change settings with flags",
		path, strings.TrimPrefix(err.Error(), "json: "))
}
