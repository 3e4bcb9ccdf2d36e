package metrics

import (
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/work"
)

var (
	jobsDesc     = describe("sweep_jobs", "Jobs in the sweep: its runs, and its searches if it is tuned.")
	jobsDoneDesc = describe("sweep_jobs_done", "Jobs that are done, resumed ones included.")
	runsDesc     = describe("sweep_runs_total", "Runs that have ended, by status, resumed ones included.", "status")
)

// endings are the statuses that a sweep's rows can have.
var endings = []bench.Status{bench.Converged, bench.Stopped, bench.Biased, bench.Floor, bench.Diverged, bench.Unfinished, bench.Stalled}

// totals are the metrics of one sweep.
type totals struct {
	mu         sync.Mutex
	counts     channel.Counts
	rounds     int
	seconds    float64
	costs      map[string]float64 // the measures that can be summed
	jobs, done int
	runs       map[bench.Status]int
}

// NewSweep returns the metrics of the sweep that will be run with o, to whose Progress it adds itself.
// They are its progress, and the counters and histograms of a [Run], summed over the runs that end
// from then on, here or on workers.
func NewSweep(o *sweep.Options) prometheus.Gatherer {
	t, registry := &totals{costs: map[string]float64{}, runs: map[bench.Status]int{}}, prometheus.NewRegistry()
	registry.MustRegister(prometheus.CollectorFunc(t.collect))
	progress := o.Progress
	o.Progress = func(done, total int, row work.Row) {
		t.addRow(done, total, row)
		if progress != nil {
			progress(done, total, row)
		}
	}
	return registry
}

func (t *totals) addRow(done, total int, row work.Row) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.done, t.jobs = done, total
	t.runs[row.Status]++
	if row.Counts == nil {
		return
	}
	t.counts.Add(row.Counts)
	t.rounds += row.Rounds
	t.seconds += row.SimSeconds
	for m := range row.Measures.All() {
		if named.MeaningOf(m.Name).Cost {
			t.costs[m.Name] += m.Value
		}
	}
}

func (t *totals) collect(out chan<- prometheus.Metric) {
	t.mu.Lock()
	defer t.mu.Unlock()
	collectCounts(out, &t.counts, t.rounds, t.seconds)
	for name, sum := range t.costs {
		collectMeasures(out, named.Of(named.Number{Name: name, Value: sum}))
	}
	for _, ending := range endings {
		out <- counter(runsDesc, t.runs[ending], string(ending))
	}
	out <- gauge(jobsDoneDesc, t.done)
	if t.jobs > 0 { // the total comes with the first row
		out <- gauge(jobsDesc, t.jobs)
	}
}
