package channel

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/contain"
)

const pipeLimit = 1024

// Pipe is one link, from agent "0" to agent "1", in real time. It takes messages
// from in, and gives each copy that the faults let through to out when it is due.
// So they may be missing, repeated or out of order; Step numbers them from 1. The
// seed decides each one's fate. At most 1,024 are in flight or unread.
//
// Pipe returns, and closes out, when in is closed and the last message has been
// read, or when ctx is done.
func Pipe(ctx context.Context, in <-chan Message, out chan<- Message, seed uint64, list ...faults.Fault) error {
	defer close(out)
	return contain.Call("the pipe", func() error {
		stack, err := faults.NewStack(faults.Network{Agents: 2}, seed, list...)
		if err != nil {
			return err
		}
		if stack.OutageSources() > 0 || stack.Outlook().MeanStep > 0 {
			return errors.New("a pipe has no agents to slow or take down; use a fault of links, such as link-down")
		}
		return (&pipe{faults: stack}).run(ctx, in, out)
	})
}

type pipe struct {
	faults   *faults.Stack
	sent     int
	inFlight agenda.Agenda[Message]
}

func (p *pipe) run(ctx context.Context, in <-chan Message, out chan<- Message) error {
	inFlight, start := &p.inFlight, time.Now()
	var arrived Message
	var reader chan<- Message // out, while arrived waits to be read
	for in != nil || reader != nil || inFlight.Len() > 0 {
		var due <-chan time.Time
		if reader == nil && inFlight.Len() > 0 {
			due = time.After(inFlight.Next() - time.Since(start))
		}
		select {
		case m, open := <-in:
			if !open {
				in = nil
				continue
			}
			p.send(m, time.Since(start))
		case <-due:
			arrived, reader = inFlight.Pop(), out
		case reader <- arrived:
			reader = nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// send has the faults decide a message's fate, and puts in flight each copy that they let through.
func (p *pipe) send(m Message, now time.Duration) {
	p.sent++
	batch := []faults.Transmission{{To: 1, Count: uint64(p.sent - 1), Step: p.sent, Now: now}}
	t := &batch[0]
	t.Carry(slices.Clone(m.Payload), len(m.Header), int(m.Bytes))
	p.faults.Transmit(batch)
	if t.Dropped != faults.NotDropped {
		return
	}
	queueing := t.Delay
	for copyNumber := max(t.Copies, 0); copyNumber >= 0 && p.inFlight.Len() < pipeLimit; copyNumber-- {
		t.Delay = queueing
		p.faults.Travel(t, copyNumber)
		p.inFlight.Push(now+t.Delay, Message{slices.Clone(t.Payload), slices.Clone(m.Header), int32(t.Bytes), int32(p.sent)})
	}
}
