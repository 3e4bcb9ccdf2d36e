package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

// A folder may grow into any study that has all of its runs: the same settings,
// on the same contents of the input files.

// renumbering has, for each job of the study that a folder held, its index in the
// study that the folder grows into. A job that is left out, or has −1, does not carry over.
type renumbering []int

// apply drops the rows that do not carry over.
func (indices renumbering) apply(rows []work.Row) []work.Row {
	var kept []work.Row
	for _, row := range rows {
		if row.Index >= 0 && row.Index < len(indices) && indices[row.Index] >= 0 {
			row.Index = indices[row.Index]
			kept = append(kept, row)
		}
	}
	return kept
}

// findWithin finds a stored study within g. Its error says what differs.
func (g *grid) findWithin(stored header) (renumbering, error) {
	old := stored.Study
	switch {
	case old.Tune && !g.Tune:
		return nil, errors.New("its runs were made with --tune")
	case !old.Tune && g.Tune:
		return nil, errors.New("its runs were made without --tune")
	case !slices.Equal(old.Over, g.Over) && old.Over == nil:
		return nil, errors.New("its runs were tuned without --over")
	case !slices.Equal(old.Over, g.Over):
		return nil, errors.New("its runs were tuned with --over " + strings.Join(old.Over, ","))
	case stored.outdated:
		return nil, g.repeats(stored)
	}
	places := g.newRunIndex()
	part := &grid{Study: old, files: map[string][]byte{}, code: stored.Code} // the old study, on today's files
	var runs, searches renumbering
	for _, values := range old.combinations() {
		e, found, err := places.find(old, values)
		if err != nil {
			return nil, err
		}
		search := -1
		p := g.pointOf(found[0])
		switch {
		case p.tuned == nil:
		case old.Seeds == g.Seeds:
			search = g.runs() + found[0]/g.Seeds
		default: // other seeds may favour another penalty
			found = slices.Repeat([]int{-1}, len(found))
		}
		runs, searches = append(runs, found...), append(searches, search)
		part.points = append(part.points, point{portable: withPathsOf(e, p.portable)})
		for _, path := range p.reads {
			name := g.inputs.name(path)
			part.files[name] = g.files[name]
		}
	}
	if now := part.header(); now.ID != stored.ID {
		return nil, cmp.Or(changedInputs(stored, now), errors.New("its inputs have changed since"))
	}
	return append(runs, searches...), nil
}

// repeats returns nil if g has all the runs of an outdated study, on the same inputs as
// far as those were recorded. It may have them as they were typed, or as they were run.
func (g *grid) repeats(stored header) error {
	places := g.newRunIndex()
	findAll := func(old Study) error {
		for _, values := range old.combinations() {
			clear(places.taken) // points that differed in a withdrawn setting are one point today
			if _, _, err := places.find(old, values); err != nil {
				return err
			}
		}
		return nil
	}
	if err := findAll(stored.typed); err != nil && findAll(stored.Study) != nil {
		return err
	}
	return changedInputs(stored, g.header())
}

func changedInputs(stored, now header) error {
	var changed []string
	for _, input := range stored.Inputs {
		if namedByContents.MatchString(input) && !slices.Contains(now.Inputs, input) {
			changed = append(changed, filepath.Base(input))
		}
	}
	if changed == nil {
		return nil
	}
	return fmt.Errorf("an input file has changed since (%s)", strings.Join(changed, " or "))
}

// withPathsOf gives e the paths of an experiment that is otherwise the same.
func withPathsOf(e, other bench.Experiment) bench.Experiment {
	var paths []string
	other.WithPaths(func(path string) string {
		paths = append(paths, path)
		return path
	})
	return e.WithPaths(func(string) string {
		path := paths[0]
		paths = paths[1:]
		return path
	})
}

// runIndex finds a grid's runs by their settings.
type runIndex struct {
	grid               *grid
	byPath, byFileName map[runKey][]int
	taken              map[int]bool
}

type runKey struct {
	settings string
	seed     uint64
}

// settingsKey leaves out the seed.
func settingsKey(e bench.Experiment) string {
	e = e.WithDefaults()
	e.Seed = nil
	return fmt.Sprintf("%q", e.Flags())
}

func (g *grid) newRunIndex() runIndex {
	x := runIndex{g, map[runKey][]int{}, map[runKey][]int{}, map[int]bool{}}
	for i, p := range g.points {
		withPaths, withNames := settingsKey(p.given), settingsKey(p.given.WithPaths(filepath.Base))
		for k := range g.Seeds {
			seed := *p.given.Seed + uint64(k)
			x.byPath[runKey{withPaths, seed}] = append(x.byPath[runKey{withPaths, seed}], i*g.Seeds+k)
			x.byFileName[runKey{withNames, seed}] = append(x.byFileName[runKey{withNames, seed}], i*g.Seeds+k)
		}
	}
	return x
}

// find returns a stored point's experiment and the indices of its runs, and never the same
// index twice. Files may have moved, so where no path is the same a file's name is enough.
func (x runIndex) find(old Study, values []string) (e bench.Experiment, indices []int, err error) {
	if e, err = old.At(values); err != nil {
		return e, nil, err
	}
	e = work.WithSeed(e, 0)
	withPaths, withNames := settingsKey(e), settingsKey(e.WithPaths(filepath.Base))
	for k := range old.Seeds {
		seed := *e.Seed + uint64(k)
		candidates := slices.Concat(x.byPath[runKey{withPaths, seed}], x.byFileName[runKey{withNames, seed}])
		free := slices.IndexFunc(candidates, func(index int) bool { return !x.taken[index] })
		if free < 0 {
			return e, nil, x.grid.whyMissing(e, old)
		}
		x.taken[candidates[free]] = true
		indices = append(indices, candidates[free])
	}
	return e, indices, nil
}

// whyMissing names the settings in which a stored point differs from the nearest of g.
func (g *grid) whyMissing(e bench.Experiment, old Study) error {
	was := e.WithDefaults().WithPaths(filepath.Base)
	var nearest []string
	for i, p := range g.points {
		differences := g.differences(was, p.given.WithDefaults().WithPaths(filepath.Base))
		if i == 0 || len(differences) < len(nearest) {
			nearest = differences
		}
	}
	if len(nearest) == 0 {
		return fmt.Errorf("it has runs with --seed %d --seeds %d, not all of which this command has", *e.Seed, old.Seeds)
	}
	return errors.New(strings.Join(nearest, ", and "))
}

func (g *grid) differences(was, now bench.Experiment) (sentences []string) {
	for _, setting := range bench.Settings() {
		before, after := strings.Join(setting.Of(was), " "), strings.Join(setting.Of(now), " ")
		varied := slices.ContainsFunc(g.Vary, func(a bench.Axis) bool { return strings.HasPrefix(a.Key+".", setting.Key+".") })
		unset := "not set"
		switch {
		case before == after || setting.Key == "seed":
		case varied && before == "":
			sentences = append(sentences, fmt.Sprintf("it has runs without --%s, which this command leaves out", setting.Key))
		case varied:
			sentences = append(sentences, fmt.Sprintf("it has runs with --%s %s, which this command leaves out", setting.Key, before))
		default:
			sentences = append(sentences, fmt.Sprintf("--%s was %s and is now %s", setting.Key, cmp.Or(before, unset), cmp.Or(after, unset)))
		}
	}
	return sentences
}
