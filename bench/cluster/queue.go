package cluster

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/work"
)

// A study has one work-queue stream, for its jobs and their outcomes. A worker
// stores the outcome before it acknowledges the job, and the submitter records
// the row before it acknowledges the outcome. So until a row is recorded, the
// stream holds the one or the other.
const (
	queuePrefix     = "admmsim-study-"
	studiesSubject  = "admmsim.studies"
	submitterPrefix = "admmsim.submitter."
	jobKind         = "job" // in subjects, and the name of the consumer
	rowKind         = "row"
	window          = 256 // messages published or fetched at a time
)

// studySubject ends in a key, which is the digest of the job.
func studySubject(id, kind, key string) string {
	return "admmsim.study." + id + "." + kind + "." + key
}

func keyOf(subject string) string { return subject[strings.LastIndex(subject, ".")+1:] }

// announcement goes to all workers at every heartbeat of a study, and at its end.
type announcement struct {
	requirements
	Study    string        `json:"study"`
	Inputs   int           `json:"inputs"` // their size in the object store
	Patience time.Duration `json:"patience"`
	Ended    bool          `json:"ended"`
}

// outcome is a job's row, or why it has none.
type outcome struct {
	Worker   string          `json:"worker"`
	Build    build           `json:"build"`
	Row      *work.Row       `json:"row,omitempty"`
	Counts   *channel.Counts `json:"counts,omitempty"` // of the row, whose JSON lacks them
	Failure  string          `json:"failure,omitempty"`
	BadInput bool            `json:"bad_input,omitempty"`
}

// create puts on the server whatever is not there: the queue, the files, and each
// job that is left.
func (q *queue) create(ctx context.Context) error {
	var stream jetstream.Stream
	err := q.retry(ctx, func(ctx context.Context) (err error) {
		name := queuePrefix + q.id
		stream, err = openOrCreate(q.Cluster, q.size(),
			func() (jetstream.Stream, error) { return q.js.Stream(ctx, name) },
			func(replicas int, maxBytes int64) (jetstream.Stream, error) {
				return q.js.CreateStream(ctx, jetstream.StreamConfig{
					Name: name, Subjects: []string{studySubject(q.id, "*", "*")}, Retention: jetstream.WorkQueuePolicy,
					Replicas: replicas, MaxBytes: maxBytes, Discard: jetstream.DiscardNew,
				})
			})
		consumer := func(kind string) (c jetstream.Consumer) {
			if err == nil {
				c, err = stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
					Durable: kind, FilterSubject: studySubject(q.id, kind, "*"),
					AckPolicy: jetstream.AckExplicitPolicy, AckWait: q.options.Patience,
					MaxAckPending: -1, // the default of 1,000 would cap the slots in use
				})
			}
			return c
		}
		q.jobs, q.rows = consumer(jobKind), consumer(rowKind)
		return err
	})
	if err != nil {
		return fmt.Errorf("making the work queue: %w", err)
	}
	q.rowsAtOnce = min(window, cmp.Or(q.rows.CachedInfo().Config.MaxRequestBatch, window)) // the server's max_request_batch
	if err := q.storeInputs(ctx, q.id, q.packed, 0); err != nil {
		return err
	}
	const bytesOfJob = 1024 // about, for the time allowed
	err = q.transfer(ctx, bytesOfJob*len(q.left), func(ctx context.Context) error { return q.fill(ctx, stream) })
	if err != nil {
		return fmt.Errorf("filling the work queue: %w", err)
	}
	return nil
}

// size is the bytes that the queue needs: for all its jobs, and for some rows. When those
// fill it, as they may while the submitter is away, workers wait.
func (q *queue) size() int {
	const bytesBesideJob, bytesOfRows = 256, 2 << 20
	size := max(bytesOfRows, 2*q.maxMessageBytes())
	for _, job := range q.left {
		size += len(job.data) + bytesBesideJob
	}
	return size
}

func (q *queue) fill(ctx context.Context, stream jetstream.Stream) error {
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(studySubject(q.id, "*", "*")))
	if err != nil {
		return err
	}
	present := map[string]bool{}
	for subject := range info.State.Subjects {
		present[keyOf(subject)] = true
	}
	for keys := range slices.Chunk(q.keys, window) {
		var acks []jetstream.PubAckFuture
		for _, key := range keys {
			if job, left := q.left[key]; left && !present[key] {
				ack, err := q.js.PublishAsync(studySubject(q.id, jobKind, key), job.data)
				if err != nil {
					return err
				}
				acks = append(acks, ack)
			}
		}
		for _, ack := range acks {
			select {
			case <-ack.Ok():
			case err := <-ack.Err():
				return err
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	}
	return nil
}
