package cluster

import (
	"encoding/json"
	"syscall"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

// These benchmarks give the figures of docs/cluster.md. Each does the same work
// in this process and then through a server, and compares the two. Processor
// time includes the few milliseconds in which a child starts.

func ownTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// spent kills processes, and returns the processor time that they used.
func spent(processes ...*process) (total time.Duration) {
	for _, p := range processes {
		p.kill()
		total += p.cmd.ProcessState.UserTime() + p.cmd.ProcessState.SystemTime()
	}
	return total
}

func reportEach(b *testing.B, total time.Duration, count float64, unit string) {
	b.ReportMetric(total.Seconds()*1e6/count, unit)
	b.ReportMetric(0, "ns/op")
}

// BenchmarkRunOfASweep has one worker with one slot do tiny runs with full rows.
func BenchmarkRunOfASweep(b *testing.B) {
	jobs := make([]work.Job, 4000*b.N)
	for i := range jobs {
		jobs[i] = work.Job{Index: i, Experiment: bench.Experiment{Agents: 2, Graph: "path", Rounds: 128, Tol: new(0.0), Seed: new(uint64(i))}}
	}
	count, began := float64(len(jobs)), time.Now()
	for _, job := range jobs {
		check(job.Run(b.Context(), nil))
	}
	local := time.Since(began)

	s := startServer(b, "")
	s.startWorkers(1, role{})
	c := s.connect(Options{Workers: 1})
	began, before := time.Now(), ownTime(b)
	must(b, c.Execute(b.Context(), "overhead", jobs, nil, func(work.Row) error { return nil }))
	reportEach(b, time.Since(began)-local, count, "added-wall-µs/run")
	reportEach(b, ownTime(b)-before, count, "submitter-µs/run")
	reportEach(b, spent(s.process), count, "server-µs/run")
	b.ReportMetric(float64(len(check(json.Marshal(check(jobs[0].Run(b.Context(), nil)))))), "B/row")
}

// BenchmarkMessageOfARun spreads 200 agents over three workers.
func BenchmarkMessageOfARun(b *testing.B) {
	e := bench.Experiment{Agents: 200, Scheduler: "async:tau=1,timeout=10s", Clock: "real", Rounds: 1000 * b.N, Tol: new(0.0)}
	setup, before := check(bench.Prepare(e, nil)), ownTime(b)
	local := check(setup.Run(b.Context()))
	localTime := ownTime(b) - before

	s := startServer(b, "")
	workers, c := s.startWorkers(3, role{}), s.connect(Options{Workers: 3})
	before = ownTime(b)
	spread := check(runSpread(b.Context(), c, e))
	submitterTime, serverTime := ownTime(b)-before, spent(s.process)

	cut, rounds := cutEdges(setup.Network, partition(setup.Network, 3)), float64(e.Rounds)
	crossing := 2 * float64(cut) * rounds
	b.ReportMetric(crossing/float64(spread.Messages.Sent), "share-crossing")
	b.ReportMetric(2*float64(cut), "crossing/round")
	reportEach(b, submitterTime+serverTime+spent(workers...)-localTime, crossing, "added-µs/crossing")
	reportEach(b, serverTime, crossing, "server-µs/crossing")
	reportEach(b, submitterTime, float64(e.Agents)*rounds, "submitter-µs/step")
	b.ReportMetric(1e3*local.WallSeconds/rounds, "local-ms/round")
	b.ReportMetric(1e3*spread.WallSeconds/rounds, "spread-ms/round")
}
