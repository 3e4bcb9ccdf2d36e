// Package metrics shows a run or a sweep to Prometheus.
//
// Each has a registry of its own, so any number can go on in one process. A run
// only copies its message counts once a round; the metrics are built when they are scraped.
package metrics

import (
	"iter"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/work"
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("admmsim_"+name, help, labels, nil)
}

var (
	sentDesc       = describe("messages_sent_total", "Messages sent, one for each link used, resends included.")
	resentDesc     = describe("messages_resent_total", "Of the messages sent, those that were resends.")
	duplicatedDesc = describe("messages_duplicated_total", "Copies of messages that a fault made.")
	deliveredDesc  = describe("messages_delivered_total", "Messages that reached their receiver as the newest so far.")
	droppedDesc    = describe("messages_dropped_total", "Messages that did not reach the algorithm, by cause.", "cause")
	inFlightDesc   = describe("messages_in_flight", "Messages that are still on a link.")
	bytesDesc      = describe("sent_bytes_total", "Bytes of the payloads sent.")
	roundsDesc     = describe("rounds_total", "The most steps that any agent has taken.")
	secondsDesc    = describe("simulated_seconds_total", "Time that has passed on the run's own clock.")

	errorDesc        = describe("error", "Relative distance of the agents from the optimum.")
	disagreementDesc = describe("disagreement", "Relative distance of the agents from their mean.")
	violationDesc    = describe("violation", "Violation of the problem's constraints.")
	agentsUpDesc     = describe("agents_up", "Agents that are not down, a hub included.")
	agentsHaltedDesc = describe("agents_halted", "Agents that have halted by themselves, a hub included.")
	measureDesc      = describe("measure", "A named measure of the run.", "name")

	delayDesc     = describe("message_delay_seconds", "Time that delivered messages took, on the run's own clock.")
	stalenessDesc = describe("staleness_steps", "Steps in a row with nothing fresh from a neighbour, over every link at every step.")
	ageDesc       = describe("message_age_steps", "Steps that the receiver had begun since a message was sent, at every step that used it.")
)

// Run is the metrics of one run. Gather them at any time, from any goroutine:
// they are all of one round, so the counts add up in every scrape.
type Run struct {
	*prometheus.Registry

	mu     sync.Mutex
	latest snapshot
}

type snapshot struct {
	point  bench.Point
	counts channel.Counts
	taken  named.Numbers // of the last round in which the estimates were measured
	halted int
	begun  bool
}

// NewRun returns metrics at zero. The gauges appear with round 0.
func NewRun() *Run {
	r := &Run{Registry: prometheus.NewRegistry()}
	r.MustRegister(prometheus.CollectorFunc(r.collect))
	return r
}

// Observer keeps the metrics up to date. After the end they equal the result.
func (r *Run) Observer() bench.Observer {
	var taken named.Numbers
	return bench.Observer{
		Round: func(p *bench.Progress) error {
			if work.Fine.Has(p.Round) {
				p.TakeMeasures()
				taken = p.Measures
			}
			halted := 0
			for _, has := range p.Halted {
				if has {
					halted++
				}
			}
			r.store(p.Point, p.Counts, taken, halted)
			return nil
		},
		End: func(result *bench.Result) error {
			last := result.Trace[len(result.Trace)-1]
			last.Measures = result.AllMeasures()
			r.store(last, &result.Counts, last.Measures, len(result.Halted))
			return nil
		},
	}
}

func (r *Run) store(point bench.Point, counts *channel.Counts, taken named.Numbers, halted int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.latest.point = point
	r.latest.counts = *counts
	r.latest.taken = taken
	r.latest.halted = halted
	r.latest.begun = true
}

func (r *Run) collect(out chan<- prometheus.Metric) {
	r.mu.Lock()
	s := r.latest
	r.mu.Unlock()

	collectCounts(out, &s.counts, s.point.Round, s.point.SimSeconds)
	measures := slices.Collect(s.point.Measures.All())
	for i, m := range measures {
		if !named.MeaningOf(m.Name).Cost {
			measures[i].Value, _ = s.taken.Get(m.Name)
		}
	}
	collectMeasures(out, named.Of(measures...))
	if s.begun { // until then an error of 0 would be a lie
		out <- gauge(errorDesc, s.point.Error)
		out <- gauge(disagreementDesc, s.point.Disagreement)
		out <- gauge(violationDesc, s.point.Violation)
		out <- gauge(agentsUpDesc, s.point.AgentsUp)
		out <- gauge(agentsHaltedDesc, s.halted)
	}
}

func collectCounts(out chan<- prometheus.Metric, c *channel.Counts, rounds int, seconds float64) {
	out <- counter(sentDesc, c.Sent)
	out <- counter(resentDesc, c.Resent)
	out <- counter(duplicatedDesc, c.Duplicated)
	out <- counter(deliveredDesc, c.Delivered)
	for cause := faults.NotDropped + 1; cause < faults.CauseCount; cause++ {
		out <- counter(droppedDesc, c.Dropped[cause], cause.String())
	}
	out <- gauge(inFlightDesc, c.InFlight)
	out <- counter(bytesDesc, c.Bytes)
	out <- counter(roundsDesc, rounds)
	out <- counter(secondsDesc, seconds)
	out <- histogram(delayDesc, c.Delay.FineBuckets(), c.Delay.Seconds)
	out <- histogram(stalenessDesc, c.Staleness.Buckets(), float64(c.Staleness.Steps))
	out <- histogram(ageDesc, c.Age.Buckets(), float64(c.Age.Steps))
}

// collectMeasures gives each cost a counter of its own. The rest, whose names may be a user's, share a gauge.
func collectMeasures(out chan<- prometheus.Metric, measures named.Numbers) {
	for m := range measures.All() {
		if meaning := named.MeaningOf(m.Name); meaning.Cost {
			out <- counter(describe(m.Name+"_total", meaning.Help), m.Value)
		} else {
			out <- prometheus.MustNewConstMetric(measureDesc, prometheus.GaugeValue, m.Value, strings.ToValidUTF8(m.Name, "?"))
		}
	}
}

type number interface{ int | int64 | float64 }

func counter[T number](desc *prometheus.Desc, value T, labels ...string) prometheus.Metric {
	return prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(value), labels...)
}

func gauge[T number](desc *prometheus.Desc, value T) prometheus.Metric {
	return prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, float64(value))
}

func histogram(desc *prometheus.Desc, buckets iter.Seq2[float64, int64], sum float64) prometheus.Metric {
	var total uint64
	cumulative := map[float64]uint64{}
	for bound, count := range buckets {
		total += uint64(count)
		if !math.IsInf(bound, 1) {
			cumulative[bound] = total
		}
	}
	return prometheus.MustNewConstHistogram(desc, total, sum, cumulative)
}
