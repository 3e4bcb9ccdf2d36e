// Package sweep runs a grid of experiments over many seeds.
//
// A [Study] is cut into jobs, each of which gives a row. Each row is
// saved as it comes, so a study that was stopped in any way carries on from its
// folder and ends with the same rows. A folder also grows, by more seeds or values.
package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"al.essio.dev/pkg/shellescape"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/vary"
	"github.com/admmsim/admmsim/internal/work"
)

// Study is a grid of experiments. Its points are every combination of the
// axes' values, the last axis changing fastest.
type Study struct {
	Base bench.Experiment `json:"base"`
	// Vary's values may be ranges, such as 1..4, 0..0.3+0.1, 0ms..10ms/3 or 0.01..10/4log.
	Vary []bench.Axis `json:"vary"`
	// Seeds is the number of runs at each point, with seeds counting up from
	// the experiment's own. Zero means one.
	Seeds int `json:"seeds"`
	// Tune runs each point at the penalty with which it converges soonest, and likewise
	// for any other parameter that its method marks.
	Tune bool `json:"tune"`
	// Over has the keys to tune in place of those, such as scheduler.tau. It implies Tune.
	Over []string `json:"over,omitempty"`
	// Lacking is set by Expand. For a varied parameter it lists the choices that have no such thing,
	// such as "algorithm=extra". Each of them has one point, whose value for it is empty.
	Lacking map[string][]string `json:"lacking,omitempty"`

	stored bool // it was read from a folder, whose axes may be settings that have been withdrawn
}

// Command returns the shell command that runs the study.
func (s Study) Command() string {
	choices := []string{s.Base.Algorithm, s.Base.Problem}
	for _, axis := range s.Vary {
		if strings.EqualFold(axis.Key, "algorithm") || strings.EqualFold(axis.Key, "problem") {
			choices = append(choices, axis.Values...)
		}
	}
	args := slices.Concat([]string{"admmsim", "sweep"}, origin.PluginFlags(choices...), s.Base.Flags())
	for _, axis := range s.Vary {
		args = append(args, "--vary", vary.Format(axis))
	}
	if s.Seeds > 1 {
		args = append(args, "--seeds", strconv.Itoa(s.Seeds))
	}
	if s.Tune {
		args = append(args, "--tune")
	}
	if s.Over != nil {
		args = append(args, "--over", strings.Join(s.Over, ","))
	}
	return shellescape.QuoteCommand(args)
}

// Expand returns the study as it is run: ranges written out, keys in their
// usual spelling, and Seeds at least 1. Any error is a [bench.InputError].
func (s Study) Expand() (Study, error) {
	if err := s.expand(); err != nil {
		return s, &bench.InputError{Err: err}
	}
	if !s.stored {
		s.findLacking()
	}
	return s, nil
}

func (s *Study) expand() error {
	if s.Seeds < 0 {
		return fmt.Errorf("--seeds %d: must be at least 1", s.Seeds)
	}
	s.Seeds, s.Vary = max(s.Seeds, 1), slices.Clone(s.Vary)
	s.Tune = s.Tune || len(s.Over) > 0
	points := 1
	for i, axis := range s.Vary {
		axis, err := vary.Expand(axis)
		switch {
		case err != nil:
			return fmt.Errorf("--vary %s: %w", axis.Key, err)
		case slices.ContainsFunc(s.Vary[:i], func(a bench.Axis) bool { return strings.EqualFold(a.Key, axis.Key) }):
			return fmt.Errorf("--vary %s is given twice; join its values in one list", axis.Key)
		case axis.Key == "seed" && s.Seeds > 1:
			return errors.New("--vary seed and --seeds both choose the seeds; keep one")
		case len(axis.Values) > vary.MaxValues/points:
			return phrase.LimitError("--vary", "the number of points in the grid", vary.MaxValues)
		}
		s.Vary[i], points = axis, points*len(axis.Values)
	}
	if s.Seeds > work.MaxRuns/points {
		return phrase.LimitError("--seeds", "the number of runs in a sweep", work.MaxRuns)
	}
	return nil
}

// At returns the experiment at a point, given one value for each axis.
func (s Study) At(values []string) (bench.Experiment, error) {
	e := s.Base
	if len(values) != len(s.Vary) {
		return e, fmt.Errorf("sweep: %d values for %d axes", len(values), len(s.Vary))
	}
	// A whole setting would wipe out a parameter, and the algorithm decides which
	// scheduler and problem a parameter belongs to, so whole settings go first.
	for _, parameters := range []bool{false, true} {
		for i, axis := range s.Vary {
			lacked := values[i] == "" && s.Lacking[axis.Key] != nil
			if strings.Contains(axis.Key, ".") != parameters || lacked || s.stored && !isSetting(axis.Key) {
				continue
			}
			if err := e.Set(axis.Key, values[i]); err != nil {
				return e, err
			}
		}
	}
	return e, nil
}

// isSetting reports whether an axis's key names a setting, or a parameter of one.
func isSetting(key string) bool {
	key, _, _ = strings.Cut(key, ".")
	return slices.ContainsFunc(bench.Settings(), func(s bench.Setting) bool { return s.Key == key })
}

// Size is the number of points of an expanded study.
func (s Study) Size() int { return len(s.combinations()) }

// combinations lists the values at every point of an expanded study.
func (s Study) combinations() [][]string {
	points := [][]string{{}}
	for _, axis := range s.Vary {
		longer := make([][]string, 0, len(points)*len(axis.Values))
		for _, point := range points {
			for _, value := range axis.Values {
				longer = append(longer, append(slices.Clip(point), value))
			}
		}
		points = longer
	}
	return s.withoutRepeats(points)
}

// place names a point, for messages.
func (s Study) place(values []string) string {
	var pairs []string
	for i, value := range values {
		if value != "" {
			pairs = append(pairs, s.Vary[i].Key+"="+value)
		}
	}
	return cmp.Or(strings.Join(pairs, " "), "the only point")
}
