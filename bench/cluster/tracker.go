package cluster

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/admmsim/admmsim/internal/phrase"
)

// status goes from a worker to a study's submitter: at every heartbeat, before
// each job, and when it leaves.
type status struct {
	Worker  workerInfo `json:"worker"`
	Running []string   `json:"running,omitempty"` // keys of jobs, Begins among them
	Begins  string     `json:"begins,omitempty"`  // the job for which it asks a permission
	Alone   bool       `json:"alone,omitempty"`   // that job has all of its slots
	Leaving bool       `json:"leaving,omitempty"` // it was stopped, and hands back its jobs
}

// permission is the submitter's answer to a worker that is about to begin a job.
type permission string

const (
	mayBegin   permission = "begin"
	onlyAlone  permission = "alone" // ask again with nothing else running
	notNow     permission = "later" // another worker may still be at it, or is trying its point
	isRecorded permission = "recorded"
)

// workerTracker is what a study's submitter knows of its workers.
type workerTracker struct {
	cluster *Cluster
	needs   requirements

	mutex      sync.Mutex
	jobs       map[string]*trackedJob    // by key
	workers    map[string]*trackedWorker // by ID; a lost worker stays, with the jobs that it had
	heartbeats int
}

type trackedJob struct {
	queuedJob
	point    *point
	recorded bool
	began    int // the heartbeat at which it was last permitted
}

type trackedWorker struct {
	name    string
	running []string
	alone   bool // the last job that it began had all of its slots
	missed  int  // heartbeats in a row
	lostAt  int  // the heartbeat at which it was given up
}

func (w *trackedWorker) lost() bool { return w.missed > maxMissedHeartbeats }

func newWorkerTracker(c *Cluster, needs requirements, jobs map[string]queuedJob) *workerTracker {
	t := &workerTracker{cluster: c, needs: needs, jobs: map[string]*trackedJob{}, workers: map[string]*trackedWorker{}}
	points := map[string]*point{}
	for key, job := range jobs {
		if points[job.pointKey] == nil {
			points[job.pointKey] = &point{}
		}
		t.jobs[key] = &trackedJob{queuedJob: job, point: points[job.pointKey]}
	}
	return t
}

// handle answers whatever comes to the submitter. An empty request only asks whether it is there.
func (t *workerTracker) handle(m *nats.Msg) {
	var s status
	var answer permission
	if json.Unmarshal(m.Data, &s) == nil {
		answer = t.update(&s)
	}
	if m.Reply != "" {
		_ = m.Respond([]byte(answer)) // a worker that hears nothing asks again
	}
}

func (t *workerTracker) update(s *status) permission {
	if err := t.needs.admit(&s.Worker); err != nil {
		t.cluster.noteLeftOut(s.Worker.describe(err))
		return notNow
	}
	t.cluster.noteOtherBuild(&s.Worker)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	before := cmp.Or(t.workers[s.Worker.ID], &trackedWorker{})
	if before.lost() {
		t.cluster.notef("worker %s is back", before.name)
	}
	delete(t.workers, s.Worker.ID)
	if s.Leaving {
		return notNow
	}
	answer := t.permit(s)
	if answer != mayBegin {
		s.Alone = before.alone
		s.Running = slices.DeleteFunc(s.Running, func(key string) bool { return key == s.Begins })
	}
	for _, key := range s.Running {
		if job := t.jobs[key]; job != nil && t.heartbeats-job.began > trialHeartbeats {
			job.point.lasts = true
		}
	}
	t.workers[s.Worker.ID] = &trackedWorker{name: phrase.Quote(s.Worker.Name), running: s.Running, alone: s.Alone}
	return answer
}

// countHeartbeat is called only while the server answers, so that its silence is not taken for the workers'.
func (t *workerTracker) countHeartbeat() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.heartbeats++
	for _, w := range t.workers {
		if w.lost() {
			continue
		}
		w.missed++
		if w.lost() {
			w.lostAt = t.heartbeats
			t.noteLoss(w)
		}
	}
}

func (t *workerTracker) noteLoss(w *trackedWorker) {
	var runs []string
	for _, key := range w.running {
		if job := t.jobs[key]; job != nil && !job.recorded {
			job.point.lasts = false
			runs = append(runs, job.String())
		}
	}
	line := fmt.Sprintf("worker %s has been silent for %v (frozen, killed or cut off)", w.name, t.cluster.options.Patience)
	if len(runs) > 0 {
		line += "; it had " + runs[0]
	}
	if len(runs) > 1 {
		line += fmt.Sprintf(", and %d more", len(runs)-1)
	}
	t.cluster.notef("%s", line)
}

func (t *workerTracker) anyPresent() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, w := range t.workers {
		if !w.lost() {
			return true
		}
	}
	return false
}
