package cluster

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	maxLetter   = 256 << 20 // bytes of one value on a line
	numberBytes = 8
	goodbye     = "bye"
)

// The ends of a line that are nobody's mistake.
var (
	errSilent = errors.New("it fell silent")
	errHungUp = errors.New("it left")
)

// line carries values both ways between a submitter and a worker, once and in
// order, which core NATS alone does not promise. Each chunk has a number and is
// repeated until acknowledged, so a slow reader holds the writer back. Each end
// also sends a pulse, and gives the other up when it misses too many.
type line struct {
	cluster *Cluster
	ctx     context.Context // its cause is why the line ended
	end     context.CancelCauseFunc
	close   func()
	there   string
	beat    time.Duration

	writer  *bufio.Writer
	encoder *gob.Encoder
	written uint64 // chunks

	chunks   chan []byte
	accepted uint64
	unread   []byte
	budget   io.LimitedReader
	decoder  *gob.Decoder
}

// openLine listens on the subject here, and writes to the one there.
func (c *Cluster) openLine(ctx context.Context, here, there string, patience time.Duration) (*line, error) {
	l := &line{cluster: c, there: there, beat: patience / beatsOfPatience, chunks: make(chan []byte, 1)}
	l.ctx, l.end = context.WithCancelCause(ctx)
	l.writer, l.budget.R = bufio.NewWriterSize(l, 64<<10), l
	l.encoder, l.decoder = gob.NewEncoder(l.writer), gob.NewDecoder(&l.budget)

	// Beats are counted, not timed, so a process that was itself held up blames nobody.
	var missed atomic.Int32
	data, dataErr := c.conn.Subscribe(here, l.accept)
	pulses, pulseErr := c.conn.Subscribe(here+".pulse", func(m *nats.Msg) {
		if missed.Store(0); string(m.Data) == goodbye {
			l.end(errHungUp)
		}
	})
	stop := every(l.ctx, l.beat, func() {
		if missed.Add(1) > beatsOfPatience {
			l.end(errSilent)
		}
		_ = c.conn.Publish(there+".pulse", nil) // a failure shows as silence
	})
	l.close = func() {
		l.end(nil)
		stop()
		unsubscribe(data, pulses)
		_ = c.conn.Publish(there+".pulse", []byte(goodbye))
	}
	if err := errors.Join(dataErr, pulseErr); err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

// send returns once the other end has the value.
func send[T any](l *line, value *T) error {
	if err := l.encoder.Encode(value); err != nil {
		return err
	}
	return l.writer.Flush()
}

// receive waits for the next value.
func receive[T any](l *line) (value T, err error) {
	l.budget.N = maxLetter
	switch err = l.decoder.Decode(&value); {
	case err == nil:
		return value, nil
	case l.ctx.Err() != nil:
		return value, context.Cause(l.ctx)
	case l.budget.N == 0:
		return value, fmt.Errorf("an oversized message, of more than %d bytes", maxLetter)
	}
	return value, fmt.Errorf("a malformed message (%w)", err)
}

func (l *line) Write(p []byte) (n int, err error) {
	for n < len(p) {
		size := min(len(p)-n, l.cluster.room()-numberBytes)
		chunk := append(binary.LittleEndian.AppendUint64(make([]byte, 0, numberBytes+size), l.written), p[n:n+size]...)
		for !l.offer(chunk) {
			if !sleep(l.ctx, l.beat/10) {
				return n, context.Cause(l.ctx)
			}
		}
		l.written++
		n += size
	}
	return n, nil
}

func (l *line) offer(chunk []byte) (acknowledged bool) {
	ctx, cancel := context.WithTimeout(l.ctx, 2*l.beat)
	defer cancel()
	_, err := l.cluster.conn.RequestWithContext(ctx, l.there, chunk)
	return err == nil
}

func (l *line) accept(m *nats.Msg) {
	if len(m.Data) <= numberBytes || binary.LittleEndian.Uint64(m.Data) > l.accepted {
		l.end(errors.New("a malformed message (a chunk that is empty or out of turn)"))
		return
	}
	if binary.LittleEndian.Uint64(m.Data) == l.accepted {
		if !put(l.ctx, l.chunks, m.Data[numberBytes:]) {
			return
		}
		l.accepted++
	}
	_ = m.Respond(nil) // or it comes again
}

// Read gives all that was acknowledged, even once the line has ended.
func (l *line) Read(p []byte) (int, error) {
	for len(l.unread) == 0 {
		select {
		case l.unread = <-l.chunks:
		case <-l.ctx.Done():
			if len(l.chunks) == 0 {
				return 0, context.Cause(l.ctx)
			}
		}
	}
	n := copy(p, l.unread)
	l.unread = l.unread[n:]
	return n, nil
}
