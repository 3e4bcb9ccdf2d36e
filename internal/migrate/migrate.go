// Package migrate reads what earlier releases stored into today's form: experiment
// files, results and the headers of sweep folders. No other code knows of old formats.
//
// Format 1 implied on-loss=heal and bound=arrival, which are spelt out here. Format 2
// could ask for the same with the key "defaults", which is accepted and dropped.
package migrate

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/spec"
)

// Format is the version of all that is stored today.
const Format = 3

// changesAfter says, for each old format, what can give its runs other numbers today.
var changesAfter = map[int]string{
	1: "derived penalties, the resend timeout, the test for a bias and the reading of some files have changed since format 1",
	2: "since format 2 a run has converged only once its error stays within --tol (see --stop first), " +
		"a regression's target is centred, and some defaults and rules for loss have been mended",
}

// Changes says why a run that was stored under the rules of a format may end
// otherwise today. It is empty for today's format.
func Changes(rules int) string {
	var changes []string
	for format := max(rules, 1); format < Format; format++ {
		changes = append(changes, changesAfter[format])
	}
	return strings.Join(changes, "; ")
}

// Check refuses the format of a later release.
func Check(format int) error {
	if format > Format {
		return fmt.Errorf("it has format %d, and this admmsim reads up to %d; upgrade admmsim", format, Format)
	}
	return nil
}

// Setting is a key with its values, as a flag or an axis of a sweep has them.
type Setting struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
	Line   int      `json:"-"` // of an experiment file
}

// File returns the settings and the axes of an experiment file in today's form.
// Its keys "format" and "defaults" are used up. An error begins with its line.
func File(fixed, varied []Setting) (newFixed, newVaried []Setting, err error) {
	stated := map[string]int{"format": Format}
	for _, s := range fixed {
		if s.Key != "format" && s.Key != "defaults" {
			newFixed = append(newFixed, s)
			continue
		}
		text := strings.Join(s.Values, " ")
		n, err := spec.Whole(text)
		if err != nil || n < 1 {
			return nil, nil, fmt.Errorf("%d: %s: expected a whole number from 1, found %q", s.Line, s.Key, text)
		}
		if err := Check(n); err != nil {
			return nil, nil, fmt.Errorf("%d: %w", s.Line, err)
		}
		stated[s.Key] = n
	}
	varied = slices.DeleteFunc(varied, isDefaults)
	if cmp.Or(stated["defaults"], stated["format"]) == 1 {
		newFixed = spellOutFormat1(newFixed, varied)
	}
	return newFixed, varied, nil
}

func isDefaults(s Setting) bool { return strings.EqualFold(s.Key, "defaults") }

// object is a JSON object whose values are left as they were stored.
type object map[string]json.RawMessage

// Experiment returns the "experiment" of a stored result in today's form, and the
// format under whose rules it ran.
func Experiment(format int, stored []byte) (today []byte, rules int, err error) {
	return experiment(format, stored, nil)
}

// experiment may change the values of the axes along which a sweep varied it.
func experiment(format int, stored []byte, varied []Setting) (today []byte, rules int, err error) {
	var e object
	var old struct {
		Algorithm, Scheduler string
		Defaults             int
	}
	if err := cmp.Or(Check(format), json.Unmarshal(stored, &e), json.Unmarshal(stored, &old)); err != nil {
		return nil, 0, err
	}
	delete(e, "defaults")
	rules = cmp.Or(old.Defaults, format, Format)
	if rules == 1 && e != nil {
		var fixed []Setting
		for key, text := range map[string]string{"algorithm": old.Algorithm, "scheduler": old.Scheduler} {
			if text != "" {
				fixed = append(fixed, Setting{Key: key, Values: []string{text}})
			}
		}
		for _, s := range spellOutFormat1(fixed, varied) {
			if e[s.Key], err = json.Marshal(s.Values[0]); err != nil {
				return nil, 0, err
			}
		}
	}
	today, err = json.Marshal(e)
	return today, rules, err
}

// Study returns the first line of a sweep's journal in today's form, with its format
// and id as they were. It is outdated if its rows were made under other rules than today's.
func Study(stored []byte) (today []byte, outdated bool, err error) {
	var header, study object
	var old struct {
		Format int
		Study  struct {
			Base struct{ Defaults int }
			Vary []Setting
		}
	}
	if err := cmp.Or(json.Unmarshal(stored, &header), json.Unmarshal(stored, &old), Check(old.Format)); err != nil {
		return nil, false, err
	}
	if err := json.Unmarshal(header["study"], &study); err != nil || study == nil {
		return nil, false, errors.New(`it has no "study"`)
	}
	axes := old.Study.Vary
	if study["base"], _, err = experiment(old.Format, study["base"], axes); err != nil {
		return nil, false, err
	}
	if study["vary"], err = json.Marshal(axes); err != nil {
		return nil, false, err
	}
	if header["study"], err = json.Marshal(study); err != nil {
		return nil, false, err
	}
	today, err = json.Marshal(header)
	return today, old.Format < Format || old.Study.Base.Defaults != 0 || slices.ContainsFunc(axes, isDefaults), err
}

// impliedInFormat1 lists the parameters whose default was another one then.
var impliedInFormat1 = []struct {
	setting, key, value string
	choices             []string
}{
	{"algorithm", "on-loss", "heal", []string{
		"mb-adm", "tb-adm", "d-admm", "sequential-admm", "inexact-admm", "dual-consensus-admm", "inexact-dual-consensus-admm",
	}},
	// A method whose own scheduler is async has a hub, with which the bound makes no difference.
	{"scheduler", "bound", "arrival", []string{"async"}},
}

// spellOutFormat1 writes what that format implied into the values, in place. It returns
// the fixed settings, with the default method among them if none was named.
func spellOutFormat1(fixed, varied []Setting) []Setting {
	namesMethod := func(s Setting) bool { return strings.EqualFold(s.Key, "algorithm") }
	if !slices.ContainsFunc(slices.Concat(fixed, varied), namesMethod) {
		fixed = slices.Insert(fixed, 0, Setting{Key: "algorithm", Values: []string{"mb-adm"}})
	}
	for _, s := range slices.Concat(fixed, varied) {
		for i, text := range s.Values {
			s.Values[i] = withImplied(s.Key, text)
		}
	}
	return fixed
}

// withImplied returns text that is no choice as it is, for whoever reads it to refuse.
func withImplied(setting, text string) string {
	choice, err := spec.Parse(text)
	if err != nil {
		return text
	}
	for _, implied := range impliedInFormat1 {
		_, given := choice.Get(implied.key)
		if strings.EqualFold(setting, implied.setting) && slices.Contains(implied.choices, choice.Name) && !given {
			return choice.With(implied.key, implied.value).String()
		}
	}
	return text
}
