package live

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/metrics"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/work"
)

const (
	maxPointsShown = 200
	recentRuns     = 40
)

// ServeSweep starts serving a study, which must be run with o: it adds itself
// to o's Progress. The address is as for [ServeRun].
func ServeSweep(address string, study sweep.Study, o *sweep.Options) (*Server, error) {
	study, err := study.Expand()
	if err != nil {
		return nil, err
	}
	s, err := listen(address)
	if err != nil {
		return nil, err
	}
	view := newSweepView(study)
	progress := o.Progress
	o.Progress = func(done, total int, row work.Row) {
		view.add(done, total, row)
		if progress != nil {
			progress(done, total, row)
		}
	}
	s.serve(metrics.NewSweep(o), asJSON(func() sweepSetup { return describeSweep(study) }), asJSON(view.state))
	return s, nil
}

type sweepSetup struct {
	Kind    string   `json:"kind"`
	Title   string   `json:"title"`
	Command string   `json:"command"`
	Keys    []string `json:"keys"`
	Seeds   int      `json:"seeds"`
	Points  int      `json:"points"`
	ByTime  bool     `json:"by_time"` // rounds do not compare, as some agents step at their own pace
}

func describeSweep(study sweep.Study) sweepSetup {
	s := sweepSetup{Kind: "sweep", Command: study.Command(), Keys: []string{}, Seeds: study.Seeds, Points: study.Size(), ByTime: anyAsynchronous(study)}
	for _, axis := range study.Vary {
		s.Keys = append(s.Keys, axis.Key)
	}
	s.Title = "Sweep over " + cmp.Or(strings.Join(s.Keys, ", "), "seeds")
	return s
}

// anyAsynchronous tries each method of a study under each of its schedulers.
func anyAsynchronous(study sweep.Study) bool {
	values := map[string][]string{"algorithm": {study.Base.Algorithm}, "scheduler": {study.Base.Scheduler}}
	for _, axis := range study.Vary {
		values[axis.Key] = axis.Values
	}
	for _, algorithm := range values["algorithm"] {
		for _, scheduler := range values["scheduler"] {
			if (bench.Experiment{Algorithm: algorithm, Scheduler: scheduler}).Asynchronous() {
				return true
			}
		}
	}
	return false
}

// sweepView is what the page shows of a sweep: its first points, and its latest runs.
type sweepView struct {
	looks looks

	mu          sync.Mutex
	done, total int
	statuses    map[bench.Status]int
	points      map[string][]work.Row // by their values; only appended to
	recent      []work.Row
}

func newSweepView(study sweep.Study) *sweepView {
	return &sweepView{looks: newLooks(study), statuses: map[bench.Status]int{}, points: map[string][]work.Row{}}
}

func (v *sweepView) add(done, total int, row work.Row) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.done = done
	v.total = total
	if row.Tuning != nil {
		return
	}
	v.statuses[row.Outcome()]++
	v.addRecent(row)
	if key := fmt.Sprintf("%q", row.Values); len(v.points) < maxPointsShown || v.points[key] != nil {
		row.Trace, row.Counts = nil, nil
		v.points[key] = append(v.points[key], row)
	}
}

// addRecent makes room at the cost of the point with the most runs, or else of the
// colour with the most, so that each stays in view.
func (v *sweepView) addRecent(row work.Row) {
	v.recent = append(v.recent, row)
	if len(v.recent) <= recentRuns {
		return
	}
	shown, ofPoint, ofColor := make([]look, len(v.recent)), map[look]int{}, map[string]int{}
	for i, r := range v.recent {
		shown[i] = v.looks.of(r.Values)
		ofPoint[shown[i]]++
		ofColor[shown[i].Color]++
	}
	commonest := slices.MaxFunc(shown, func(a, b look) int { return cmp.Or(ofPoint[a]-ofPoint[b], ofColor[a.Color]-ofColor[b.Color]) })
	oldest := slices.Index(shown, commonest)
	v.recent = slices.Delete(v.recent, oldest, oldest+1)
}

type sweepState struct {
	Done     int                  `json:"done"`
	Total    int                  `json:"total"` // 0 until a job is done
	Statuses map[bench.Status]int `json:"statuses"`
	Points   []sweep.Summary      `json:"points"`
	Looks    []look               `json:"looks"` // of the points
	Recent   []recentRun          `json:"recent"`
}

type recentRun struct {
	look
	Status  bench.Status `json:"status"`
	Relaxed bool         `json:"relaxed"`
	Curve   []curvePoint `json:"curve"`
}

func (v *sweepView) state() sweepState {
	v.mu.Lock()
	s := sweepState{v.done, v.total, maps.Clone(v.statuses), []sweep.Summary{}, []look{}, []recentRun{}}
	points, recent := slices.Collect(maps.Values(v.points)), slices.Clone(v.recent)
	v.mu.Unlock()

	slices.SortFunc(points, func(a, b []work.Row) int { return a[0].Index - b[0].Index })
	for _, rows := range points {
		summary := sweep.Summarize(rows)
		summary.Statuses = work.CountOutcomes(rows)
		summary.Values = append([]string{}, rows[0].Values...)
		s.Points = append(s.Points, summary)
		s.Looks = append(s.Looks, v.looks.of(summary.Values))
	}
	slices.SortFunc(recent, func(a, b work.Row) int { return a.Index - b.Index }) // so that the legend keeps its order
	for _, row := range recent {
		s.Recent = append(s.Recent, recentRun{v.looks.of(row.Values), row.Outcome(), row.RelaxedFromRound > 0, curveOf(row.Trace)})
	}
	return s
}
