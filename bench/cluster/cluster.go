// Package cluster uses many machines through a NATS server with JetStream.
//
// Every process calls [Connect]. A worker then calls [Cluster.Work], and a
// submitter one of these:
//
//   - [Cluster.Execute] puts the runs of a sweep on a work queue.
//   - [Cluster.Engine] spreads the agents of one run over the workers.
//
// The subjects, all under "admmsim.", are
//
//	workers                       a request that every worker answers
//	worker.ID                     an invitation to serve agents
//	run.ID.SITE.{orders,reports}  acknowledged streams between submitter and worker
//	run.ID.SITE.packets           batches of messages for the site's agents
//	studies                       announcements of the studies under way
//	study.ID.{job,row}.KEY        the work queue, and what comes of it
//	submitter.ID                  workers say what they run, and ask before each job
package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/natsauth"
)

// The defaults of [Options].
const (
	DefaultPatience = 10 * time.Second
	DefaultGrace    = 5 * time.Minute
)

const (
	maxMissedHeartbeats = 10 // heartbeats that may go missing
	leastPatience       = 100 * time.Millisecond
	headroom            = 1024 // left in a message for headers
)

// Options says how to reach the server, and how long to wait for others.
type Options struct {
	// URL names a server, or several with commas between. It may hold a token,
	// or a user and a password.
	URL string
	// Credentials are those of the flags --creds, --nkey, --tlsca and so on.
	Credentials natsauth.Credentials

	// Patience is how long a worker may be silent before it counts as lost, and
	// how long a submitter waits for its first workers. The submitter's applies.
	Patience time.Duration
	// Grace is how long a study outlives the loss of its submitter or the server.
	Grace time.Duration
	// Workers is how many workers a submitter waits for, and the number that a
	// run is spread over. With 0 it takes all that answer, and needs one.
	Workers int
	// MixedBuilds lets a submitter use workers of another build, or on another kind
	// of processor. Their numbers may not replay, so each result records them.
	MixedBuilds bool

	// Note, if set, gets lines for the user, one at a time. None holds a secret.
	Note func(string)
}

// Cluster is a connection to the server. It is safe for concurrent use.
type Cluster struct {
	options Options
	hosts   string // the URL without its secrets
	conn    *nats.Conn
	js      jetstream.JetStream
	build   build
	stalled atomic.Bool // the user knows that the server does not answer

	noting sync.Mutex
	noted  map[string]bool // the lines of noteOnce
	closed bool
}

// Connect reaches the server, and checks that it has JetStream. A connection
// that breaks later is made again for as long as it takes.
func Connect(ctx context.Context, o Options) (*Cluster, error) {
	o.Patience, o.Grace = cmp.Or(o.Patience, DefaultPatience), cmp.Or(o.Grace, DefaultGrace)
	own, err := thisBuild()
	if err != nil {
		return nil, err
	}
	c := &Cluster{options: o, build: own, noted: map[string]bool{}}
	settings, err := c.settings()
	if err != nil {
		return nil, &bench.InputError{Err: err}
	}
	c.conn, err = nats.Connect(o.URL, settings...)
	if err != nil {
		return nil, c.explainRefusal(err)
	}
	c.js, err = jetstream.New(c.conn, jetstream.WithPublishAsyncTimeout(o.Patience))
	if err == nil {
		ctx, cancel := context.WithTimeout(ctx, o.Patience)
		defer cancel()
		_, err = c.js.AccountInfo(ctx)
	}
	switch {
	case err == nil:
		return c, nil
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled):
		err = fmt.Errorf("the NATS server at %s has no JetStream; start it with nats-server -js", c.hosts)
	case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		err = fmt.Errorf("the NATS server at %s has no JetStream for this account; start it with nats-server -js, and enable it for the account", c.hosts)
	default:
		err = fmt.Errorf("JetStream at %s does not answer: %w; may this user publish to $JS.API.>?", c.hosts, err)
	}
	c.Close()
	return nil, err
}

func (c *Cluster) settings() ([]nats.Option, error) {
	o := &c.options
	switch {
	case o.Patience < leastPatience:
		return nil, fmt.Errorf("--nats-patience %v: give at least %v", o.Patience, leastPatience)
	case o.Grace < o.Patience:
		return nil, fmt.Errorf("--nats-grace %v: give at least the patience, %v", o.Grace, o.Patience)
	case o.Workers < 0 || o.Workers > maxSites:
		return nil, fmt.Errorf("--nats-workers %d: give a number from 1 to %d", o.Workers, maxSites)
	}
	var err error
	c.hosts, err = hostsOf(o.URL)
	if err != nil {
		return nil, err
	}
	settings, err := o.Credentials.Options()
	var last string // a refusal comes again with every heartbeat
	return append(settings,
		nats.Name("admmsim"), nats.Timeout(o.Patience), nats.FlusherTimeout(o.Patience), nats.PingInterval(o.Patience),
		nats.MaxReconnects(-1), nats.ReconnectWait(c.heartbeat()/2), nats.ReconnectJitter(c.heartbeat()/2, c.heartbeat()/2),
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { c.notef("lost the NATS server at %s; trying again", c.hosts) }),
		nats.ReconnectHandler(func(*nats.Conn) { c.notef("the NATS server is back") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if !errors.Is(err, nats.ErrSlowConsumer) && err.Error() != last { // the bridge counts a slow consumer's drops
				last = err.Error()
				c.notef("%s", last)
			}
		}),
	), err
}

// Close sends what is left to send, and ends the connection.
func (c *Cluster) Close() {
	c.noting.Lock()
	c.closed = true
	c.noting.Unlock()
	if c.conn.IsConnected() {
		_ = c.conn.FlushTimeout(c.heartbeat()) // the last messages only save others a wait
	}
	c.conn.Close()
}

func (c *Cluster) notef(format string, args ...any) {
	c.noting.Lock()
	defer c.noting.Unlock()
	if c.options.Note != nil && !c.closed {
		c.options.Note(fmt.Sprintf(format, args...))
	}
}

func (c *Cluster) noteOnce(line string) {
	c.noting.Lock()
	repeat := c.noted[line]
	c.noted[line] = true
	c.noting.Unlock()
	if !repeat {
		c.notef("%s", line)
	}
}

// heartbeat is the time between two heartbeats.
func (c *Cluster) heartbeat() time.Duration { return c.options.Patience / maxMissedHeartbeats }

// maxMessageBytes is the most bytes that one message may carry.
func (c *Cluster) maxMessageBytes() int {
	limit := int(c.conn.MaxPayload())
	return max(limit-headroom, limit/2)
}

func (c *Cluster) oversized(what string, size int) error {
	return fmt.Errorf("%s takes %d bytes, and the NATS server carries %d at most; raise its max_payload", what, size, c.maxMessageBytes())
}

// sleep returns false if ctx ended first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return ctx.Err() == nil
	}
}

// every calls f now and after each interval, until ctx ends or stop is called.
func every(ctx context.Context, interval time.Duration, f func()) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() {
		f()
		for sleep(ctx, interval) {
			f()
		}
	})
	return func() {
		cancel()
		running.Wait()
	}
}

// put sends on a channel, unless ctx ends first.
func put[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-ctx.Done():
		return false
	}
}

// recoverAsError turns a panic into an error, so that a worker outlives a bad job.
func recoverAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v", cause)
	}
}

func newID() string { return rand.Text()[:16] }
