package metrics_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/metrics"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/work"
)

func Example() {
	run := metrics.NewRun() // serve it with promhttp.HandlerFor, or see package live
	if _, err := bench.Run(context.Background(), bench.Experiment{Graph: "ring", Agents: 5, Rounds: 3}, run.Observer()); err != nil {
		log.Fatal(err)
	}
	families, err := run.Gather()
	if err != nil {
		log.Fatal(err)
	}
	for _, family := range families {
		if family.GetName() == "admmsim_messages_sent_total" {
			fmt.Println(family.GetMetric()[0].GetCounter().GetValue())
		}
	}
	// Output: 30
}

// gather returns each series by its name without the prefix, and any label's value after a slash.
func gather(t *testing.T, g prometheus.Gatherer) map[string]float64 {
	t.Helper()
	families, err := g.Gather()
	if err != nil {
		t.Fatal(err)
	}
	series := map[string]float64{}
	for _, family := range families {
		for _, m := range family.GetMetric() {
			name := family.GetName()[len("admmsim_"):]
			for _, label := range m.GetLabel() {
				name += "/" + label.GetValue()
			}
			series[name] = m.GetCounter().GetValue() + m.GetGauge().GetValue() + float64(m.GetHistogram().GetSampleCount())
			series[name+"/sum"] = m.GetHistogram().GetSampleSum()
			for _, bucket := range m.GetHistogram().GetBucket() {
				series[fmt.Sprint(name, "/", bucket.GetUpperBound())] = float64(bucket.GetCumulativeCount())
			}
		}
	}
	return series
}

func expect(t *testing.T, got, want map[string]float64) {
	t.Helper()
	for name, value := range want {
		if found, ok := got[name]; !ok || found != value {
			t.Errorf("%s is %v (present: %v), want %v", name, found, ok, value)
		}
	}
}

func TestMetricsEqualTheResultOnBothClocks(t *testing.T) {
	for _, clock := range []string{"virtual", "real"} {
		run := metrics.NewRun()
		r, err := bench.Run(t.Context(), bench.Experiment{
			Agents: 8, Scheduler: "async", Rounds: 25, Clock: clock,
			Loss: []string{"0.2"}, Delay: []string{"exp:mean=1ms"}, Fault: []string{"duplicate:p=0.2"},
		}, run.Observer())
		if err != nil {
			t.Fatal(err)
		}
		m := r.Messages
		if m.Duplicated == 0 || m.DroppedBy["loss"] == 0 || m.DroppedBy["stale"] == 0 {
			t.Fatalf("the run is too free of faults to test the counts: %+v", m)
		}
		expect(t, gather(t, run), map[string]float64{
			"messages_sent_total": float64(m.Sent), "messages_duplicated_total": float64(m.Duplicated),
			"messages_delivered_total": float64(m.Delivered), "messages_in_flight": float64(m.InFlight),
			"messages_dropped_total/loss": float64(m.DroppedBy["loss"]), "messages_dropped_total/stale": float64(m.DroppedBy["stale"]),
			"messages_dropped_total/partition": 0, "sent_bytes_total": float64(m.SentBytes), "message_delay_seconds": float64(m.Delivered),
			"rounds_total": float64(r.Rounds), "simulated_seconds_total": r.SimSeconds,
			"error": r.Error, "disagreement": r.Disagreement, "agents_up": 8,
		})
	}
}

func TestViolationAndDisagreementAreServedApart(t *testing.T) {
	run := metrics.NewRun()
	r, err := bench.Run(t.Context(), bench.Experiment{Algorithm: "tracking-admm", Agents: 5, Rounds: 4}, run.Observer())
	if err != nil {
		t.Fatal(err)
	}
	if r.Violation == r.Disagreement || r.Violation == r.Error {
		t.Fatalf("the run does not tell the gauges apart: violation %g, disagreement %g, error %g", r.Violation, r.Disagreement, r.Error)
	}
	expect(t, gather(t, run), map[string]float64{"violation": r.Violation, "disagreement": r.Disagreement, "error": r.Error})
}

func TestHistogramsAreCumulativeAndIncludeTheirBounds(t *testing.T) {
	run := metrics.NewRun()
	if _, err := bench.Run(t.Context(), bench.Experiment{Graph: "ring", Agents: 5, Rounds: 4, Delay: []string{"5ms"}}, run.Observer()); err != nil {
		t.Fatal(err)
	}
	got := gather(t, run) // ten links, four rounds
	expect(t, got, map[string]float64{
		"message_delay_seconds": 40, "message_delay_seconds/0.002": 0, "message_delay_seconds/0.005": 40, "message_delay_seconds/10": 40,
		"staleness_steps": 30, "staleness_steps/0": 30, "staleness_steps/sum": 0, // a first step needs no message
	})
	if sum := got["message_delay_seconds/sum"]; !floating.Near(sum, 0.2, 1e-12) {
		t.Errorf("the delays sum to %g, want 0.2", sum)
	}
	if problems, err := testutil.GatherAndLint(run); err != nil || len(problems) > 0 {
		t.Error(problems, err)
	}
}

func TestNoErrorIsShownBeforeItIsMeasured(t *testing.T) {
	got := gather(t, metrics.NewRun())
	if _, shown := got["error"]; shown {
		t.Error("admmsim_error is there before the run")
	}
	expect(t, got, map[string]float64{"messages_sent_total": 0})
}

func TestRoundDoesNotAllocate(t *testing.T) {
	observer, p := metrics.NewRun().Observer(), &bench.Progress{Counts: &channel.Counts{}}
	if n := testing.AllocsPerRun(100, func() { _ = observer.Round(p) }); n != 0 {
		t.Errorf("%g allocations a round", n)
	}
}

func TestSweepMetricsSumItsRowsAndKeepOtherWatchers(t *testing.T) {
	var rowsSeen, endsSeen int
	o := sweep.Options{
		Workers:  1,
		Progress: func(int, int, work.Row) { rowsSeen++ },
		Watch: func(work.Job) bench.Observer {
			return bench.Observer{End: func(*bench.Result) error { endsSeen++; return nil }}
		},
	}
	m := metrics.NewSweep(&o)
	r, err := sweep.Run(t.Context(), sweep.Study{
		Base: bench.Experiment{Agents: 6, Loss: []string{"0.2"}}, Seeds: 2,
		Vary: []bench.Axis{{Key: "algorithm.on-loss", Values: []string{"hold", "heal"}}},
	}, o)
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]float64{"sweep_jobs": 4, "sweep_jobs_done": 4, "sweep_runs_total/biased": 2, "sweep_runs_total/converged": 2, "sweep_runs_total/stalled": 0}
	for _, row := range r.Rows {
		want["messages_sent_total"] += float64(row.Sent)
		want["messages_dropped_total/loss"] += float64(row.Dropped)
		want["rounds_total"] += float64(row.Rounds)
	}
	expect(t, gather(t, m), want)
	if rowsSeen != 4 || endsSeen != 4 {
		t.Errorf("the other watchers saw %d rows and %d ends, want 4", rowsSeen, endsSeen)
	}
}
