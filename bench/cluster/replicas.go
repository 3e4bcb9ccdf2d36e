package cluster

import (
	"errors"

	"github.com/nats-io/nats.go/jetstream"
)

// wantedReplicas is the fewest that outlive the loss of a node: a majority must be left.
const wantedReplicas = 3

// openOrCreate returns the stream or bucket that is there, or else makes it on three
// nodes, or on one if the server refuses that. Asking is the only way to know, as a
// cluster need not tell clients of its nodes. It is limited to size bytes only if
// the account requires a limit, as the server then sets that much aside.
func openOrCreate[T any](c *Cluster, size int, open func() (T, error), createWith func(replicas int, maxBytes int64) (T, error)) (T, error) {
	store, err := open()
	if !errors.Is(err, jetstream.ErrStreamNotFound) && !errors.Is(err, jetstream.ErrBucketNotFound) {
		return store, err
	}
	create := func(replicas int) (T, error) {
		store, err := createWith(replicas, 0)
		if code, _ := codeOf(err); code == codeMaxBytesRequired {
			return createWith(replicas, int64(size))
		}
		return store, err
	}
	store, refusal := create(wantedReplicas)
	if _, refused := codeOf(refusal); !refused || c.unanswered(refusal) {
		return store, refusal
	}
	store, err = create(1)
	if err == nil && c.conn.ConnectedClusterName() != "" {
		c.noteOnce("the NATS cluster will not keep three replicas (" + refusal.Error() + "), so the work waits whenever the one node that holds it is down")
	}
	return store, err
}
