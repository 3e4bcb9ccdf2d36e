package cluster

import (
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
)

// A point, which is an experiment at any seed, may kill its workers, say by using all
// their memory. This file keeps it from killing them all, and finds out which it is.
// The server's count of deliveries cannot: a stall or a hand-back adds to that too.
const (
	// mostDeaths is the workers that a point may cost: those that first try it, and one more.
	mostDeaths = 3
	// trialHeartbeats is how long a run must last for its point to be trusted before it ends.
	trialHeartbeats = 10 * maxMissedHeartbeats
)

// point is what the jobs that differ only in their seeds share.
type point struct {
	hasRow      bool
	excusedUpTo int  // workers lost up to this heartbeat count only against their own jobs
	lasts       bool // a run has outlived its trial since a worker was last lost with the point
}

// permit decides whether a worker may begin a job. A point is on two workers at most until
// it is trusted, and on one after a death. Its last try has a worker to itself, so that one
// that only shared workers with a fatal one, or that needs a whole machine, is not blamed.
func (t *workerTracker) permit(s *status) permission {
	key := s.Begins
	job := t.jobs[key]
	if job == nil || job.recorded {
		return isRecorded
	}
	others := 0 // workers that are at the point; the one that asks is not among t.workers
	for _, w := range t.workers {
		if w.lost() {
			continue
		}
		if slices.Contains(w.running, key) {
			return notNow
		}
		if len(t.jobsAt(job.point, w)) > 0 {
			others++
		}
	}
	dead := t.lostTo(job)
	suspect := slices.ContainsFunc(dead, func(w *trackedWorker) bool { return w.lostAt > job.point.excusedUpTo })
	switch {
	case t.isFatal(job):
		return notNow
	case job.point.lasts:
	case suspect && others > 0:
		return notNow
	case !job.point.hasRow && others >= mostDeaths-1:
		return notNow
	}
	if len(dead) >= mostDeaths-1 && !s.Alone {
		return onlyAlone
	}
	job.began = t.heartbeats
	return mayBegin
}

func (t *workerTracker) jobsAt(p *point, w *trackedWorker) (jobs []*trackedJob) {
	for _, key := range w.running {
		if job := t.jobs[key]; job != nil && job.point == p {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

// lostTo returns the workers that were lost with the job, or with another seed of a point that is not excused.
func (t *workerTracker) lostTo(job *trackedJob) (dead []*trackedWorker) {
	for _, w := range t.workers {
		if !w.lost() {
			continue
		}
		had := t.jobsAt(job.point, w)
		if slices.Contains(had, job) || len(had) > 0 && w.lostAt > job.point.excusedUpTo {
			dead = append(dead, w)
		}
	}
	return dead
}

// markRecorded excuses the job's point for the losses before the job began.
func (t *workerTracker) markRecorded(key string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	job := t.jobs[key]
	job.recorded, job.point.hasRow = true, true
	job.point.excusedUpTo = max(job.point.excusedUpTo, job.began)
}

// isFatal is true once the last try of the job or its point has failed.
func (t *workerTracker) isFatal(job *trackedJob) bool {
	dead := t.lostTo(job)
	return len(dead) >= mostDeaths && slices.ContainsFunc(dead, func(w *trackedWorker) bool { return w.alone })
}

// fatalJob returns an error that names a job whose last try has failed. If no worker
// can be expected to make that try, it names the job with which the most were lost.
func (t *workerTracker) fatalJob(noMoreWorkers bool) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	var worst *trackedJob
	for _, w := range t.workers {
		for _, key := range w.running {
			job := t.jobs[key]
			blamed := w.lost() && job != nil && !job.recorded && (noMoreWorkers || t.isFatal(job))
			if blamed && (worst == nil || len(t.lostTo(job)) > len(t.lostTo(worst))) {
				worst = job
			}
		}
	}
	if worst == nil {
		return nil
	}
	var names []string
	for _, w := range t.lostTo(worst) {
		names = append(names, w.name)
	}
	slices.Sort(names)
	return fmt.Errorf("%v: %s died or froze while at it or at another seed of it (%s); see their logs, and whether it needs more memory than they have",
		worst, phrase.Count(len(names), "worker"), strings.Join(names, ", "))
}
