package bench

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/spec"
)

// Setting is one flag of an experiment, which is also its key in YAML.
type Setting struct {
	Key, Help string
	Value     string // what it takes, for help texts
	Switch    bool   // it takes no value on the command line
	Repeats   bool   // it may be given several times

	get   func(*Experiment) []string
	set   func(*Experiment, []string) error
	clear func(*Experiment)
	// fallback is the choice that "key.parameter" changes when none is set.
	fallback func(*Experiment) string
}

// Settings lists the flags of an experiment.
func Settings() []Setting { return slices.Clone(settings) }

// Of returns the setting's values in an experiment, as flags would give them.
// There are none if it is not set.
func (s Setting) Of(e Experiment) []string { return s.get(&e) }

var settings = []Setting{
	oneOf("algorithm", "the method, such as mb-adm:on-loss=hold (default mb-adm, or linked-admm for a linked problem)",
		func(e *Experiment) *string { return &e.Algorithm }, func(e *Experiment) string { name, _ := choice.DefaultMethod(e.Problem); return name }),
	oneOf("scheduler", "sync, color, async or free, such as async:S=4,tau=8 (default: the algorithm's own)",
		func(e *Experiment) *string { return &e.Scheduler }, func(e *Experiment) string { return string(choice.Method(e.Algorithm).Schedulers[0]) }),
	oneOf("graph", "a file, or a generator such as ring or grid (default geometric)",
		func(e *Experiment) *string { return &e.Graph }, func(*Experiment) string { return choice.DefaultGraph }),
	count("agents", "size of a generated graph (default: 50, or the problem's own)", func(e *Experiment) *int { return &e.Agents }),
	toggle("largest-component", "keep only the largest part of a disconnected graph", func(e *Experiment) *bool { return &e.LargestComponent }),
	toggle("directed", "keep the direction of a file's edges; ring becomes one-way", func(e *Experiment) *bool { return &e.Directed }),
	oneOf("problem", "what to solve, such as average or lasso:l1=5 (default: the algorithm's own)",
		func(e *Experiment) *string { return &e.Problem }, func(e *Experiment) string { return choice.Method(e.Algorithm).Problem }),
	word("data", "FILE", "a table to learn from, instead of synthetic data", func(e *Experiment) *string { return &e.Data }),
	word("target", "COLUMN", "the column to predict, by name or number from 1 (default: one headed target or label, or else the last)", func(e *Experiment) *string { return &e.Target }),
	columns("columns", "the features to use (default: all other columns)", func(e *Experiment) *[]string { return &e.Columns }),
	columns("exclude", "columns to leave out", func(e *Experiment) *[]string { return &e.Exclude }),
	word("agent-column", "COLUMN", "the column that names each row's node", func(e *Experiment) *string { return &e.AgentColumn }),
	oneOf("deal", "how rows go to agents: blocks, shuffled, sorted, or by class as dirichlet:alpha=0.1 (default blocks)",
		func(e *Experiment) *string { return &e.Deal }, func(*Experiment) string { return "" }),
	word("test", "FILE", "rows that no agent holds, for accuracy and test_loss: a table, or a share such as 20%", func(e *Experiment) *string { return &e.Test }).unsetBy("none"),
	count("batch", "estimate each gradient from so many of the agent's rows (default: all)", func(e *Experiment) *int { return &e.Batch }).unsetBy("all"),
	toggle("raw", "do not standardise the features or add an intercept", func(e *Experiment) *bool { return &e.Raw }),
	toggle("drop-missing", "leave out rows with a missing value", func(e *Experiment) *bool { return &e.DropMissing }),
	single("header", "yes|no", "whether the table's first row holds headings (default: by its content)",
		func(e *Experiment) **bool { return &e.Header },
		func(text string) (*bool, error) { header, err := spec.Bool(text); return &header, err },
		func(header *bool) string { return strconv.FormatBool(*header) }),
	list("loss", "message loss, such as 20% or burst:rate=0.2,length=5", func(e *Experiment) *[]string { return &e.Loss }),
	list("delay", "time on a link, such as 5ms or exp:mean=5ms", func(e *Experiment) *[]string { return &e.Delay }),
	list("compute", "time of a step (default 1ms)", func(e *Experiment) *[]string { return &e.Compute }),
	list("fault", "any other fault, such as crash:agents=3,at=50ms,for=20ms", func(e *Experiment) *[]string { return &e.Fault }),
	oneOf("medium", "a radio that the agents share: csma or tdma, such as csma:retries=3 (default none)",
		func(e *Experiment) *string { return &e.Medium }, func(*Experiment) string { return "" }),
	count("rounds", "stop after so many rounds (default 10000)", func(e *Experiment) *int { return &e.Rounds }),
	single("tol", "ERROR", "stop at this error; 0 runs every round (default 1e-6)",
		func(e *Experiment) **float64 { return &e.Tol },
		func(text string) (*float64, error) { tol, err := spec.Number(text); return &tol, err },
		func(tol *float64) string { return strconv.FormatFloat(*tol, 'g', -1, 64) }),
	oneOf("stop", "when a run ends: settled (the error stays within --tol), first, local or own (default settled)",
		func(e *Experiment) *string { return &e.Stop }, func(*Experiment) string { return choice.DefaultStop }),
	toggle("ergodic", "measure each agent's mean over all rounds so far, not its last estimate", func(e *Experiment) *bool { return &e.Ergodic }),
	single("seed", "N", "seed of the graph, the data and the faults (default 1)",
		func(e *Experiment) **uint64 { return &e.Seed }, parseSeed,
		func(seed *uint64) string { return strconv.FormatUint(*seed, 10) }),
	word("clock", "CLOCK", "virtual or real (default virtual)", func(e *Experiment) *string { return &e.Clock }),
}

// Set gives a setting its values, as flags would. The key may also be
// "setting.parameter", which changes one parameter of a choice; where a setting
// repeats, that is of its first value.
func (e *Experiment) Set(key string, values ...string) error {
	name, parameter, nested := strings.Cut(key, ".")
	s, err := findSetting(name)
	if err != nil {
		return &InputError{Err: err}
	}
	switch {
	case len(values) != 1 && (nested || !s.Repeats):
		err = fmt.Errorf("expected one value, found %d", len(values))
	case nested:
		err = s.setParameter(e, parameter, values[0])
	default:
		err = s.set(e, values)
	}
	if err != nil {
		return &InputError{Err: choice.FlagError(key, strings.Join(values, " "), err)}
	}
	return nil
}

// errStoredPlugin refuses a plug-in that anything but the command line names.
var errStoredPlugin = errors.New("a plug-in is a program, and no file or setting can make one run; if you trust it, give it as the flag --plugin FILE")

// namesPlugin reports whether a key is an attempt to set one.
func namesPlugin(key string) bool {
	return strings.HasPrefix(strings.ReplaceAll(strings.ToLower(key), "-", ""), "plugin")
}

func findSetting(key string) (Setting, error) {
	key = strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(key)))
	known := make([]string, len(settings))
	for i, s := range settings {
		known[i] = s.Key
		if s.Key == key {
			return s, nil
		}
	}
	if namesPlugin(key) {
		return Setting{}, errStoredPlugin
	}
	return Setting{}, spec.Unknown("setting", key, known)
}

func (s Setting) setParameter(e *Experiment, parameter, value string) error {
	values := s.get(e)
	switch {
	case s.fallback == nil:
		return fmt.Errorf("%s has no parameters", s.Key)
	case len(values) == 0 && s.fallback(e) == "":
		return fmt.Errorf("give --%s first, so that there is a model to take %s", s.Key, parameter)
	case len(values) == 0:
		values = []string{s.fallback(e)}
	case s.Key == "graph" && choice.IsGraphFile(e.Graph):
		return fmt.Errorf("the graph %s is a file, and has no parameters", e.Graph)
	}
	c, err := spec.Parse(values[0])
	if err != nil {
		return err
	}
	values[0] = c.With(parameter, value).String()
	return s.set(e, values)
}

// single makes a setting of one value, which is unset while it is zero.
func single[T comparable](key, value, help string, field func(*Experiment) *T, parse func(string) (T, error), format func(T) string) Setting {
	return Setting{
		Key: key, Value: value, Help: help,
		get: func(e *Experiment) []string {
			var zero T
			if *field(e) == zero {
				return nil
			}
			return []string{format(*field(e))}
		},
		clear: func(e *Experiment) { *field(e) = *new(T) },
		set: func(e *Experiment, values []string) error {
			parsed, err := parse(strings.TrimSpace(values[0]))
			if err == nil {
				*field(e) = parsed
			}
			return err
		},
	}
}

// unsetBy gives a setting's absence a name, so that a flag or a sweep can take back what a file gives.
func (s Setting) unsetBy(name string) Setting {
	set := s.set
	s.set = func(e *Experiment, values []string) error {
		if !strings.EqualFold(strings.TrimSpace(values[0]), name) {
			return set(e, values)
		}
		s.clear(e)
		return nil
	}
	return s
}

func word(key, value, help string, field func(*Experiment) *string) Setting {
	return single(key, value, help, field, func(text string) (string, error) { return text, nil }, func(text string) string { return text })
}

func oneOf(key, help string, field func(*Experiment) *string, fallback func(*Experiment) string) Setting {
	s := word(key, "CHOICE", help, field)
	s.fallback = fallback
	return s
}

func toggle(key, help string, field func(*Experiment) *bool) Setting {
	s := single(key, "", help, field, spec.Bool, strconv.FormatBool)
	s.Switch = true
	return s
}

func count(key, help string, field func(*Experiment) *int) Setting {
	return single(key, "N", help, field, func(text string) (int, error) {
		n, err := spec.Whole(text)
		if err == nil && n < 1 {
			err = fmt.Errorf("must be at least 1, found %d", n)
		}
		return n, err
	}, strconv.Itoa)
}

// list makes a setting of faults, in which "none" stands for no fault.
func list(key, help string, field func(*Experiment) *[]string) Setting {
	return Setting{
		Key: key, Value: "CHOICE", Help: help, Repeats: true,
		fallback: func(*Experiment) string { return "" },
		get:      func(e *Experiment) []string { return slices.Clone(*field(e)) },
		clear:    func(e *Experiment) { *field(e) = nil },
		set: func(e *Experiment, values []string) error {
			*field(e) = slices.DeleteFunc(slices.Clone(values), func(v string) bool { return strings.EqualFold(strings.TrimSpace(v), "none") })
			return nil
		},
	}
}

// columns makes a setting of names, which may also be joined by commas.
func columns(key, help string, field func(*Experiment) *[]string) Setting {
	s := list(key, help, field)
	s.Value, s.fallback = "COLUMNS", nil
	s.set = func(e *Experiment, values []string) error {
		*field(e) = nil
		for _, value := range values {
			for name := range strings.SplitSeq(value, ",") {
				*field(e) = append(*field(e), strings.TrimSpace(name))
			}
		}
		return nil
	}
	return s
}

func parseSeed(text string) (*uint64, error) {
	seed, err := strconv.ParseUint(cmp.Or(strings.TrimSuffix(text, ".0"), text), 10, 64)
	if err != nil {
		return nil, fmt.Errorf("expected a whole number from 0, found %q", text)
	}
	return &seed, nil
}
