package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

// study is a worker's side of one study.
type study struct {
	announcement
	worker    *worker
	announced bool
	silence   time.Duration      // since the last announcement
	cancel    context.CancelFunc // nil unless it is being served
	wakeups   chan struct{}

	fetching sync.Mutex
	files    inputs
	shared   bench.Shared

	reporting sync.Mutex // held until a status is sent, so that none overtakes a later one
	running   []string   // keys of jobs
}

// wake makes pull look at the queue again, if it was empty.
func (s *study) wake() {
	select {
	case s.wakeups <- struct{}{}:
	default:
	}
}

// pull takes a job only when it has a slot for it, and never holds a slot while
// it waits for one. So no job sits idle in a worker, and studies take turns.
func (s *study) pull(ctx context.Context) {
	w, exists := s.worker, false
	defer s.report(ctx) // that it is leaving, without waiting for runs that are slow to stop
	for w.slots.Acquire(ctx, 1) == nil {
		if !exists {
			_, err := w.js.Consumer(ctx, queuePrefix+s.Study, jobKind)
			exists = err == nil
		}
		var m *nats.Msg
		if exists {
			m = s.next(ctx)
		}
		if m == nil {
			w.slots.Release(1)
			select {
			case <-ctx.Done():
			case <-s.wakeups:
			}
			continue
		}
		w.running.Go(func() { s.do(ctx, m) })
		// Another job would come behind the files, perhaps too late to be claimed.
		_, _ = s.inputs(ctx) // the job reports a failure
	}
}

// next returns nil if there is no job, or no way to the server. It waits for the
// answer as long as the server waits for us. The client's FetchNoWait would give
// up after a second and drop the job that came later.
func (s *study) next(ctx context.Context) *nats.Msg {
	conn := s.worker.conn
	answer, err := conn.SubscribeSync(conn.NewInbox())
	if err != nil {
		return nil
	}
	defer unsubscribe(answer)
	subject := jetstream.DefaultAPIPrefix + "CONSUMER.MSG.NEXT." + queuePrefix + s.Study + "." + jobKind
	if conn.PublishRequest(subject, answer.Subject, []byte(`{"batch": 1, "no_wait": true}`)) != nil {
		return nil
	}
	// Even when ctx ends it waits for one heartbeat, so that a job on its way is handed back.
	for range maxMissedHeartbeats {
		m, err := answer.NextMsg(s.heartbeat())
		if err == nil && m.Reply != "" { // a mere status has no subject for an acknowledgement
			return m
		}
		if !errors.Is(err, nats.ErrTimeout) || ctx.Err() != nil {
			break
		}
	}
	return nil
}

func (s *study) heartbeat() time.Duration {
	return max(s.Patience, leastPatience) / maxMissedHeartbeats
}

// do takes over the slot that pull acquired. It ignores acknowledgements that
// fail: at worst the job is handed out again.
func (s *study) do(ctx context.Context, m *nats.Msg) {
	w := s.worker
	// Each of these starts the server's wait for an acknowledgement afresh.
	stop := every(ctx, s.heartbeat(), func() { _ = m.InProgress() })
	answer, finished := s.attempt(ctx, m, false)
	if answer == notNow {
		sleep(ctx, s.heartbeat()/20) // or the slot would race through all the jobs that must wait
	}
	w.slots.Release(1)
	if answer == onlyAlone && w.slots.Acquire(ctx, w.slotCount) == nil {
		_, finished = s.attempt(ctx, m, true)
		w.slots.Release(w.slotCount)
	}
	stop()
	switch {
	case finished:
		_ = m.Ack()
	case ctx.Err() != nil:
		s.report(ctx) // or the next worker would be told that this one still has the job
		_ = m.Nak()
	default:
		_ = m.NakWithDelay(s.heartbeat())
	}
}

// attempt does a job if the submitter permits it. The job is finished once its outcome is stored.
func (s *study) attempt(ctx context.Context, m *nats.Msg, alone bool) (answer permission, finished bool) {
	w, key := s.worker, keyOf(m.Subject)
	if !s.addRunning(key) {
		return notNow, false
	}
	defer s.removeRunning(key)
	answer = s.askPermission(ctx, m, alone)
	if answer != mayBegin {
		return answer, answer == isRecorded
	}
	row, err := s.run(ctx, m)
	if ctx.Err() != nil || errors.Is(err, errServerLost) { // neither is the job's fault
		return answer, false
	}
	data := s.describe(row, err)
	err = w.retry(ctx, func(ctx context.Context) error {
		_, err := w.js.Publish(ctx, studySubject(s.Study, rowKind, key), data)
		return err
	})
	if err != nil && ctx.Err() == nil {
		w.notef("study %s: could not store a row: %v", s.Study, err)
	}
	return answer, err == nil
}

func (s *study) run(ctx context.Context, m *nats.Msg) (row work.Row, err error) {
	defer recoverAsError(&err)
	var job work.Job
	if err := json.Unmarshal(m.Data, &job); err != nil {
		return row, fmt.Errorf("the job is malformed (%w)", err)
	}
	files, err := s.inputs(ctx)
	if err != nil {
		return row, err
	}
	job.Shared = &s.shared
	return job.Run(ctx, files.read)
}

func (s *study) inputs(ctx context.Context) (_ inputs, err error) {
	s.fetching.Lock()
	defer s.fetching.Unlock()
	if s.files == nil {
		s.files, err = s.worker.fetchInputs(ctx, s.Study, s.Inputs)
	}
	return s.files, err
}

// describe writes the outcome of a job, in a way that the server will carry.
func (s *study) describe(row work.Row, err error) []byte {
	w := s.worker
	if err == nil {
		var data []byte
		data, err = json.Marshal(outcome{Worker: w.self.Name, Build: w.build, Row: &row, Counts: row.Counts})
		if len(data) > w.maxMessageBytes() {
			err = w.oversized("its row", len(data))
		} else if err == nil {
			return data
		}
	}
	failure := fmt.Sprintf("%.*s", w.maxMessageBytes()/8, err) // JSON may take six bytes for one
	w.notef("study %s: a job failed: %s", s.Study, failure)
	var input *bench.InputError
	data, _ := json.Marshal(outcome{Worker: w.self.Name, Failure: failure, BadInput: errors.As(err, &input)}) // it has nothing that can fail
	return data
}
