package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"al.essio.dev/pkg/shellescape"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/work"
)

// Execute is a [work.Executor] that has the workers do the jobs. It calls done
// once for each. However it returns, it takes the study off the server; if the
// process is killed instead, the next call for that study carries on there.
func (c *Cluster) Execute(ctx context.Context, studyID string, jobs []work.Job, files map[string][]byte, done func(work.Row) error) error {
	q, err := c.newQueue(jobs, files)
	if err != nil {
		return &bench.InputError{Err: err}
	}
	workers, err := c.findWorkers(ctx, q.needs.Code)
	if err != nil {
		return err
	}
	for _, w := range workers {
		q.workers.update(&status{Worker: w})
	}
	claim, err := q.claim(ctx, digest(fmt.Appendf(nil, "%s %v %t", studyID, c.build, c.options.MixedBuilds), q.packed))
	if err != nil {
		return err
	}
	defer unsubscribe(claim)
	defer c.remove(ctx, q.id)
	defer q.announce(true)
	defer every(ctx, c.heartbeat(), func() { q.announce(false) })()
	defer every(ctx, c.heartbeat(), func() {
		if c.serverAnswers() {
			q.workers.countHeartbeat()
		}
	})()

	err = q.create(ctx)
	if err == nil {
		q.announce(false)
	}
	for err == nil && len(q.left) > 0 {
		before := len(q.left)
		err = q.collect(ctx, done)
		if err == nil {
			err = q.workers.fatalJob(!q.desertedAt.IsZero() && time.Since(q.desertedAt) > c.options.Grace)
		}
		if err == nil && len(q.left) == before {
			err = q.inspect(ctx)
		}
	}
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// queue is the submitter's side of a study.
type queue struct {
	*Cluster
	id         string
	packed     []byte
	needs      requirements
	keys       []string             // every point's first job, then every point's second, and so on
	left       map[string]queuedJob // by key; those with no row yet
	jobs       jetstream.Consumer
	rows       jetstream.Consumer
	rowsAtOnce int
	workers    *workerTracker

	desertedAt time.Time // when the user was told that no worker is left; zero while one is
}

type queuedJob struct {
	*work.Job
	data     []byte
	pointKey string // the same for jobs that differ only in their seeds
}

func (j queuedJob) String() string {
	return "the run of " + shellescape.QuoteCommand(j.Experiment.Flags())
}

func (c *Cluster) newQueue(jobs []work.Job, files inputs) (q *queue, err error) {
	q = &queue{Cluster: c, needs: c.requirementsFor(nil), left: map[string]queuedJob{}}
	var turns [][]string
	queued := map[string]int{} // by point
	for i := range jobs {
		data, err := json.Marshal(jobs[i])
		if err != nil {
			return nil, err
		}
		if len(data) > c.maxMessageBytes() {
			return nil, c.oversized(fmt.Sprintf("job %d", jobs[i].Index), len(data))
		}
		q.needs.Code = q.needs.Code.Join(jobs[i].Code)
		key, point := digest(data), pointKey(jobs[i].Experiment)
		q.left[key] = queuedJob{&jobs[i], data, point}
		if queued[point] == len(turns) {
			turns = append(turns, nil)
		}
		turns[queued[point]] = append(turns[queued[point]], key)
		queued[point]++
	}
	q.keys = slices.Concat(turns...) // so that few jobs have to wait while their point is tried
	q.workers = newWorkerTracker(c, q.needs, q.left)
	q.packed, err = files.pack()
	return q, err
}

func pointKey(e bench.Experiment) string {
	e.Seed = nil
	data, _ := json.Marshal(e) // as part of its job it has been written already
	return digest(data)
}

// claim takes the study's own name, under which a killed submitter would have
// left its queue, unless somebody is submitting the very same study now.
func (q *queue) claim(ctx context.Context, id string) (*nats.Subscription, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*q.heartbeat())
	defer cancel()
	if _, err := q.conn.RequestWithContext(ctx, submitterPrefix+id, nil); err == nil {
		id += newID()
	}
	q.id = id
	return q.conn.Subscribe(submitterPrefix+id, q.workers.handle)
}

func (q *queue) announce(ended bool) {
	data, _ := json.Marshal(announcement{q.needs, q.id, len(q.packed), q.options.Patience, ended}) // it has nothing that can fail
	_ = q.conn.Publish(studiesSubject, data)                                                       // another follows, or the grace runs out
}

// collect records the rows that come within one heartbeat.
func (q *queue) collect(ctx context.Context, done func(work.Row) error) error {
	pause := time.After(q.heartbeat())
	rows, err := q.rows.Fetch(q.rowsAtOnce, jetstream.FetchMaxWait(q.heartbeat()))
	if err != nil {
		sleep(ctx, q.heartbeat())
		return ctx.Err() // inspect finds out what is wrong
	}
	for len(q.left) > 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case m, open := <-rows.Messages():
			if !open {
				return afterFetch(rows.Error(), pause)
			}
			if err := q.record(m, done); err != nil {
				return err
			}
			_ = m.Ack() // or it comes again, and is ignored
		}
	}
	return nil
}

// afterFetch returns the server's refusal of a fetch, for which the client has no name.
// Any other error may pass, and inspect looks into it after the pause.
func afterFetch(err error, pause <-chan time.Time) error {
	switch {
	case err == nil:
	case strings.Contains(err.Error(), "Exceeded Max"):
		return fmt.Errorf("the NATS server will not hand over the rows: %w; raise that limit, or repeat the command if it has just been set", err)
	default:
		<-pause
	}
	return nil
}

func (q *queue) record(m jetstream.Msg, done func(work.Row) error) error {
	key := keyOf(m.Subject())
	job, left := q.left[key]
	if !left {
		return nil
	}
	var o outcome
	err := json.Unmarshal(m.Data(), &o)
	switch {
	case err == nil && o.Failure != "":
		err = fmt.Errorf("%v, on worker %s: %s", job, phrase.Quote(o.Worker), o.Failure)
		if o.BadInput {
			return &bench.InputError{Err: err}
		}
		return err
	case err != nil || o.Row == nil || o.Row.Index != job.Index:
		return fmt.Errorf("a malformed row came for job %d; does anything but admmsim publish to admmsim.>?", job.Index)
	}
	delete(q.left, key)
	q.desertedAt = time.Time{}
	q.workers.markRecorded(key)
	if o.Build != q.build {
		o.Row.OtherBuild = o.Build.String()
	}
	o.Row.Counts = o.Counts
	return done(*o.Row)
}

// inspect is for when no row has come. The server may have come back without
// some or all of its store, which it syncs only every two minutes, or workers may
// have cleared a study that seemed abandoned. Once nothing is waiting or under way,
// the queue is made afresh.
func (q *queue) inspect(ctx context.Context) error {
	var busy bool
	err := q.retry(ctx, func(ctx context.Context) error {
		// Jobs first, so that one that is done between the two looks is not missed.
		for _, consumer := range []jetstream.Consumer{q.jobs, q.rows} {
			info, err := consumer.Info(ctx)
			if errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrConsumerNotFound) {
				busy = false
				break
			} else if err != nil {
				return err
			}
			busy = busy || info.NumPending > 0 || info.NumAckPending > 0
		}
		if busy {
			return nil
		}
		return q.deleteStream(ctx, queuePrefix+q.id)
	})
	if err != nil {
		return err
	}
	if !busy {
		q.notef("sending %s again, which the server no longer has", phrase.Count(len(q.left), "job"))
		return q.create(ctx)
	}
	switch {
	case q.workers.anyPresent():
		q.desertedAt = time.Time{}
	case q.desertedAt.IsZero():
		q.desertedAt = time.Now()
		q.notef("no worker is left; waiting for one, with %s to do", phrase.Count(len(q.left), "job"))
	}
	return nil
}
