package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// JetStream's codes of error that the client has no names for.
const (
	codeUnavailable      jetstream.ErrorCode = 10008
	codeNotLeader        jetstream.ErrorCode = 10009
	codeMaxBytesRequired jetstream.ErrorCode = 10113
	codeStreamOffline    jetstream.ErrorCode = 10118
	codeConsumerOffline  jetstream.ErrorCode = 10119
)

var errServerLost = errors.New("lost the NATS server")

func (c *Cluster) errServerLost() error {
	return fmt.Errorf("%w at %s; start it again, and repeat the command", errServerLost, c.hosts)
}

// retry repeats a call to the server until it works. It gives up when the server
// has refused it for the patience, or has not answered for the grace.
func (c *Cluster) retry(ctx context.Context, call func(context.Context) error) error {
	began := time.Now()
	lastUnanswered := began
	for {
		attempt, cancel := context.WithTimeout(ctx, c.options.Patience)
		reconnects := c.conn.Stats().Reconnects
		err := call(attempt)
		cancel()
		if err == nil {
			c.noteAnswer()
			return nil
		}
		away := !c.conn.IsConnected() || c.conn.Stats().Reconnects != reconnects || c.unanswered(err)
		if away {
			lastUnanswered = time.Now()
		}
		switch {
		case c.conn.IsClosed() || away && time.Since(began) > c.options.Grace:
			return c.errServerLost()
		case time.Since(lastUnanswered) > c.options.Patience:
			return err
		case !sleep(ctx, c.heartbeat()):
			return ctx.Err()
		case away && time.Since(began) > c.options.Patience:
			c.noteNoAnswer()
		}
	}
}

// unanswered tells a server that is stalled, or is electing a leader, from one that
// refuses. The state of the connection cannot: it stays up through both.
func (c *Cluster) unanswered(err error) bool {
	if errors.Is(c.conn.LastError(), nats.ErrPermissionViolation) {
		return false // a request that is not permitted times out too
	}
	if code, ok := codeOf(err); ok {
		return slices.Contains([]jetstream.ErrorCode{codeUnavailable, codeNotLeader, codeStreamOffline, codeConsumerOffline}, code)
	}
	silences := []error{context.DeadlineExceeded, nats.ErrTimeout, nats.ErrNoResponders, jetstream.ErrNoStreamResponse, jetstream.ErrAsyncPublishTimeout}
	return slices.ContainsFunc(silences, func(silence error) bool { return errors.Is(err, silence) })
}

// codeOf returns the code of an error that JetStream itself gave.
func codeOf(err error) (code jetstream.ErrorCode, ok bool) {
	if answer, ok := errors.AsType[*jetstream.APIError](err); ok {
		return answer.ErrorCode, true
	}
	return 0, false
}

func (c *Cluster) noteNoAnswer() {
	if c.conn.IsConnected() && !c.stalled.Swap(true) { // a broken connection has a note of its own
		c.notef("the NATS server at %s does not answer; waiting for up to %v", c.hosts, c.options.Grace)
	}
}

func (c *Cluster) noteAnswer() {
	if c.stalled.Swap(false) {
		c.notef("the NATS server answers again")
	}
}

// serverAnswers sends the server a ping, and waits for a few heartbeats.
func (c *Cluster) serverAnswers() bool {
	return c.conn.IsConnected() && c.conn.FlushTimeout(c.options.Patience/2) == nil
}
