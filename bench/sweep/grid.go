package sweep

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/parallel"
	"github.com/admmsim/admmsim/internal/work"
)

// grid is an expanded study with its inputs read. Job i·Seeds + k is the k-th
// run of point i, and the searches come after all the runs.
type grid struct {
	Study
	points []point
	inputs *inputs
	shared *bench.Shared
	files  map[string][]byte
	notes  []string
	code   origin.Code // of all the points
	disk   origin.Disk // the files that plug-ins read
}

type point struct {
	values   []string
	given    bench.Experiment // with the user's paths, for messages
	portable bench.Experiment // with files named by their contents, for jobs
	tuned    []string         // the keys to tune, if any
	lacking  map[string]error // those of Over that it does not have
	code     origin.Code      // of the user's own that it runs
	madeBy   *origin.MadeBy   // with its plug-ins, and without inputs
	reads    []string         // the paths of its inputs
}

// newGrid checks every point at its first seed, which also reads the inputs.
func newGrid(ctx context.Context, study Study, o Options) (*grid, error) {
	study, err := study.Expand()
	if err != nil {
		return nil, err
	}
	g := &grid{Study: study, inputs: newInputs(o.ReadFile), shared: &bench.Shared{}, disk: origin.Disk{}}
	var given []bench.Experiment
	for _, values := range study.combinations() {
		e, err := study.At(values)
		if err != nil {
			return nil, g.failure(values, err)
		}
		g.points = append(g.points, point{values: values, given: work.WithSeed(e, 0)})
		given = append(given, e)
	}
	notes := make([][]string, len(g.points))
	err = parallel.Each(ctx, o.Workers, len(g.points), func(i int) (err error) {
		notes[i], err = g.checkPoint(&g.points[i])
		return g.failure(g.points[i].values, err)
	})
	if err != nil {
		return nil, err
	}
	for _, key := range g.Over {
		if !slices.ContainsFunc(g.points, func(p point) bool { return p.lacking[key] == nil }) {
			return nil, g.points[0].lacking[key]
		}
	}
	for i := range g.points {
		g.points[i].portable = g.inputs.portable(g.points[i].given)
		g.code = g.code.Join(g.points[i].code)
	}
	seen := map[string]bool{}
	for _, line := range slices.Concat(notes...) {
		if !seen[line] {
			seen[line], g.notes = true, append(g.notes, line)
		}
	}
	if warning := mixedProblems(given); warning != "" {
		g.notes = append(g.notes, warning)
	}
	g.files = g.inputs.files()
	return g, nil
}

func (g *grid) checkPoint(p *point) (notes []string, err error) {
	setup, err := g.shared.Prepare(p.given, func(path string) ([]byte, error) {
		raw, err := g.inputs.read(path)
		if err == nil {
			p.reads = append(p.reads, path)
		}
		return raw, err
	})
	if err != nil {
		return nil, err
	}
	e := &setup.Experiment
	if p.code, err = origin.Of(e.Algorithm, e.Problem, e.Loss, e.Delay, e.Compute, e.Fault); err != nil {
		return nil, err
	}
	p.madeBy = work.MadeBy(*e)
	notes = setup.Notes
	if e.Clock == "real" {
		notes = append(notes, "runs on the real clock do not repeat exactly, and slow each other; consider --workers 1")
	}
	if !g.Tune {
		return notes, nil
	}
	more, err := g.chooseKeys(p, setup)
	return slices.Concat(notes, more), err
}

// chooseKeys decides what is tuned at a point.
func (g *grid) chooseKeys(p *point, setup *bench.Setup) (notes []string, err error) {
	var lacking []string
	if p.tuned, lacking, err = work.KeysToTune(setup, g.Over); err != nil {
		return nil, err
	}
	p.lacking = map[string]error{}
	for _, key := range lacking {
		p.lacking[key] = work.LacksKey(setup, key)
		notes = append(notes, fmt.Sprintf("%s under %s has no %s to tune", setup.Algorithm.Name, setup.Choices.Scheduler.Name, key))
	}
	if p.tuned == nil && lacking == nil {
		notes = append(notes, setup.Algorithm.Name+" has no penalty to tune, and runs as it is")
	}
	for _, key := range p.tuned {
		if slices.ContainsFunc(g.Vary, func(a bench.Axis) bool { return strings.EqualFold(a.Key, key) }) {
			return nil, &bench.InputError{Err: fmt.Errorf("--tune would overrule --vary %s; keep one", key)}
		}
	}
	return notes, nil
}

// checkSeeds checks the remaining seeds, each of which may draw another graph.
// It leaves out the runs that a folder carries over.
func (g *grid) checkSeeds(ctx context.Context, workers int, checked renumbering) error {
	checked = slices.Sorted(slices.Values(checked))
	return parallel.Each(ctx, workers, g.runs(), func(i int) error {
		if _, found := slices.BinarySearch(checked, i); found || i%g.Seeds == 0 {
			return nil
		}
		p := g.pointOf(i)
		e := work.WithSeed(p.given, i%g.Seeds)
		if _, err := g.shared.Prepare(e, g.inputs.read); err != nil {
			return g.failure(p.values, fmt.Errorf("seed %d: %w", *e.Seed, err))
		}
		return nil
	})
}

// failure says at which point an error came.
func (g *grid) failure(values []string, err error) error {
	if err == nil || len(values) == 0 {
		return err
	}
	return fmt.Errorf("at %s: %w", g.place(values), err)
}

// id is the same for two studies if they run the same experiments on the same
// contents with the same code of the user's, wherever their files lie.
func (g *grid) id() string {
	all := fmt.Appendln(nil, "format", migrate.Format)
	all = fmt.Appendln(all, g.Seeds, g.Tune)
	for _, key := range g.Over {
		all = fmt.Appendln(all, "over", key)
	}
	for _, axis := range g.Vary {
		all = fmt.Appendf(all, "%q %d\n", strings.ToLower(axis.Key), len(axis.Values))
	}
	for _, p := range g.points {
		all = fmt.Appendf(all, "%q\n", p.portable.Flags())
	}
	for _, name := range slices.Sorted(maps.Keys(g.files)) {
		all = fmt.Appendf(all, "%q %s\n", name, build.Sum(g.files[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(g.code)) {
		all = fmt.Appendf(all, "%q %s\n", name, g.code[name])
	}
	return build.Sum(all)
}

// header is the first line of the study's journal.
func (g *grid) header() header {
	return header{
		Format: migrate.Format, ID: g.id(), Command: g.Command(), Study: g.Study,
		MadeBy: origin.Here(), Code: g.code, Inputs: slices.Sorted(maps.Keys(g.files)),
	}
}

func (g *grid) runs() int { return len(g.points) * g.Seeds }

// pointOf returns the point that a job belongs to, or nil if there is no such job.
func (g *grid) pointOf(index int) *point {
	switch search := index - g.runs(); {
	case index < 0:
	case search < 0:
		return &g.points[index/g.Seeds]
	case search < len(g.points) && g.points[search].tuned != nil:
		return &g.points[search]
	}
	return nil
}

// adopt makes renumbered rows what they would be if g had run them.
func (g *grid) adopt(rows []work.Row) []work.Row {
	rows = slices.DeleteFunc(rows, func(row work.Row) bool { return g.pointOf(row.Index) == nil })
	for i, row := range rows {
		rows[i].Values = g.pointOf(row.Index).values
		rows[i].Trace = work.SpacingFor(g.runs()).Thin(row.Trace)
	}
	return rows
}

func (g *grid) searchJobs() []work.Job {
	var jobs []work.Job
	for i, p := range g.points {
		if p.tuned != nil {
			jobs = append(jobs, work.Job{Index: g.runs() + i, Values: p.values, Experiment: p.portable, TuneSeeds: g.Seeds, Over: p.tuned, Code: p.code, Shared: g.shared})
		}
	}
	return jobs
}

// runJobs lists the runs seed by seed, so that a study under way has some runs
// of every point.
func (g *grid) runJobs(tuning func(point int) *work.Tuning) []work.Job {
	jobs := make([]work.Job, 0, g.runs())
	for k := range g.Seeds {
		for i, p := range g.points {
			e := work.WithSeed(p.portable, k)
			if t := tuning(i); t != nil {
				e = t.Best.Apply(e)
			}
			jobs = append(jobs, work.Job{
				Index: i*g.Seeds + k, Values: p.values, Experiment: e, Code: p.code, Spacing: work.SpacingFor(g.runs()), Shared: g.shared,
			})
		}
	}
	return jobs
}
