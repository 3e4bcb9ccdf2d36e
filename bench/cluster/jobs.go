package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
)

// mostAttempts stops a job that kills its workers, say by using all their
// memory, before it has killed them all.
const mostAttempts = 8

// study is a worker's side of one study.
type study struct {
	announcement
	worker    *worker
	announced bool
	silence   time.Duration      // since the last announcement
	cancel    context.CancelFunc // nil unless it is being served
	nudges    chan struct{}

	fetching sync.Mutex
	files    inputs
}

// nudge has the queue looked at again, if it was empty.
func (s *study) nudge() {
	select {
	case s.nudges <- struct{}{}:
	default:
	}
}

// pull takes a job only when it has a slot for it, and never holds a slot while
// it waits for one. So no job sits idle in a worker, and studies take turns.
func (s *study) pull(ctx context.Context) {
	w := s.worker
	var queue jetstream.Consumer
	for put(ctx, w.slots, struct{}{}) {
		if queue == nil {
			queue, _ = w.js.Consumer(ctx, queuePrefix+s.Study, jobKind) // it may not be there yet
		}
		if m := next(queue); m != nil {
			w.running.Go(func() {
				defer func() { <-w.slots }()
				s.do(ctx, m)
			})
			continue
		}
		<-w.slots
		select {
		case <-ctx.Done():
			return
		case <-s.nudges:
		}
	}
}

// next returns nil if there is no job, or no way to the server.
func next(queue jetstream.Consumer) jetstream.Msg {
	if queue == nil {
		return nil
	}
	jobs, err := queue.FetchNoWait(1)
	if err != nil {
		return nil
	}
	return <-jobs.Messages()
}

// do ignores acknowledgements that fail: at worst the job is done again.
func (s *study) do(ctx context.Context, m jetstream.Msg) {
	w := s.worker
	// Each of these starts the server's wait for an acknowledgement afresh.
	stop := every(ctx, max(s.Patience, leastPatience)/beatsOfPatience, func() { _ = m.InProgress() })
	row, err := s.run(ctx, m)
	if ctx.Err() == nil {
		data := s.describe(row, err)
		err = w.retry(ctx, func(ctx context.Context) error {
			_, err := w.js.Publish(ctx, studySubject(s.Study, rowKind, keyOf(m.Subject())), data)
			return err
		})
	} else {
		err = ctx.Err()
	}
	stop()
	if err == nil {
		_ = m.Ack()
		return
	}
	if ctx.Err() == nil {
		w.notef("study %s: could not store a row: %v", s.Study, err)
	}
	_ = m.Nak()
}

func (s *study) run(ctx context.Context, m jetstream.Msg) (row sweep.Row, err error) {
	defer rescue(&err)
	var job sweep.Job
	if err := json.Unmarshal(m.Data(), &job); err != nil {
		return row, fmt.Errorf("the job is malformed (%w)", err)
	}
	if meta, err := m.Metadata(); err == nil && meta.NumDelivered > mostAttempts {
		return row, fmt.Errorf("%d workers took it, and none stored its row; see their logs, and whether it needs more memory than they have", mostAttempts)
	}
	files, err := s.inputs(ctx)
	if err != nil {
		return row, err
	}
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
func (s *study) describe(row sweep.Row, err error) []byte {
	w := s.worker
	if err == nil {
		var data []byte
		if data, err = json.Marshal(outcome{Worker: w.self.Name, Row: &row}); len(data) > w.room() {
			err = w.oversized("its row", len(data))
		} else if err == nil {
			return data
		}
	}
	failure := fmt.Sprintf("%.*s", w.room()/8, err) // JSON may take six bytes for one
	w.notef("study %s: a job failed: %s", s.Study, failure)
	var input *bench.InputError
	data, _ := json.Marshal(outcome{Worker: w.self.Name, Failure: failure, BadInput: errors.As(err, &input)}) // it has nothing that can fail
	return data
}
