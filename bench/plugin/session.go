package plugin

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
)

// call is one request and its reply.
type call struct {
	request encoder
	reply   []byte
	costs   *costs // answers the questions that come before the reply
	where   place
	kind    origin.Kind // with name, the choice for which any file is read
	name    string
	done    chan error
}

// place says where an error happened.
type place struct {
	plugin, agent string
	round         int    // 0 before the first
	what          string // in place of those two, if it is not a method's
}

func (p place) wrap(err error) error {
	if p.what != "" {
		return fmt.Errorf("%s: %s: %w", p.plugin, p.what, err)
	}
	if p.round == 0 {
		return fmt.Errorf("%s, before round 1: %w", p.plugin, err) // the engine names the agent
	}
	return fmt.Errorf("%s: agent %s, round %d: %w", p.plugin, p.agent, p.round, err)
}

// session is a run's or a host's use of a process. Its goroutine alone talks to the process.
type session struct {
	plugin       *Plugin
	proc         *process
	calls        chan *call
	stopWatching func()
	buffer       encoder
	broken       error       // once set, it is the answer to every call
	failed       atomic.Bool // broken is set
}

func openSession(p *Plugin, proc *process) *session {
	const room = 1024 // an agent that finds none waits, and joins a later batch
	s := &session{plugin: p, proc: proc, calls: make(chan *call, room), stopWatching: proc.watch(p.ctx, p.timeout)}
	go s.serve()
	return s
}

// do waits for the reply to a call.
func (s *session) do(c *call) error {
	s.calls <- c
	return <-c.done
}

// close has the process forget the agents, and gives it back if it is sound.
func (s *session) close() {
	end := &call{done: make(chan error, 1)}
	end.write(requestEnd, 0, noFields)
	err := s.do(end)
	close(s.calls)
	s.stopWatching()
	if err != nil || s.proc.stopped.Load() != nil {
		s.plugin.discard(s.proc)
		return
	}
	s.plugin.giveBack(s.proc)
}

// write makes the call's request anew, with the fields that fill appends.
func (c *call) write(kind, agent int, fill func(*encoder)) {
	c.request = c.request[:0]
	c.request.integer(kind)
	c.request.sized(func(e *encoder) {
		e.integer(agent)
		fill(e)
	})
}

func noFields(*encoder) {}

// serve sends all the calls that are waiting as one batch, again and again.
func (s *session) serve() {
	var batch []*call
	for first := range s.calls {
		batch = append(batch[:0], first)
		// Let the other agents whose steps are due make their calls too.
		for runtime.Gosched(); len(s.calls) > 0; runtime.Gosched() {
			for range len(s.calls) {
				batch = append(batch, <-s.calls)
			}
		}
		unanswered := batch
		if s.broken == nil {
			unanswered = s.exchange(batch)
			s.failed.Store(s.broken != nil)
		}
		for _, c := range unanswered {
			c.done <- s.broken
		}
	}
}

// exchange sends a batch and hands out the replies. If the session breaks, it
// returns the calls that are left.
func (s *session) exchange(batch []*call) (unanswered []*call) {
	s.proc.waiting.Store(true)
	defer s.proc.waiting.Store(false)
	err := s.send(func(e *encoder) {
		for _, c := range batch {
			*e = append(*e, c.request...)
		}
	})
	for k, c := range batch {
		var failure error
		if err == nil {
			failure, err = s.awaitReply(c)
		}
		if err != nil {
			s.broken = c.where.wrap(unanswerable(err, len(batch)-k-1))
			return batch[k:]
		}
		if failure != nil {
			failure = c.where.wrap(failure)
		}
		if failure != nil && s.proc.stopped.Load() != nil {
			s.broken = failure
			return batch[k:]
		}
		s.proc.answered.Add(1)
		c.done <- failure
	}
	return nil
}

// unanswerable admits that a later call may be the one at fault, as a plug-in may
// hold its replies back until the end of a batch.
func unanswerable(err error, later int) error {
	if _, lost := errors.AsType[lostError](err); !lost || later == 0 {
		return err
	}
	return fmt.Errorf("in this step or one of the %d sent with it, %w", later, err)
}

// lostError is the loss of the process.
type lostError struct{ error }

func (e lostError) Unwrap() error { return e.error }

// send writes what fill appends, after its size.
func (s *session) send(fill func(*encoder)) error {
	s.buffer = s.buffer[:0]
	s.buffer.sized(fill)
	if _, err := s.proc.stdin.Write(s.buffer); err != nil {
		return lostError{s.proc.lost()}
	}
	return nil
}

// awaitReply answers questions until the call's reply comes. A failure is the
// plug-in's own report, after which it can go on. After an error it cannot.
func (s *session) awaitReply(c *call) (failure, err error) {
	for {
		kind, err := s.receive(c)
		switch {
		case err != nil:
			return nil, err
		case kind == replyDone:
			return nil, nil
		case kind == replyFailed:
			d := decoder{rest: c.reply}
			return s.proc.failure(d.text()), d.finish()
		case kind == noticeRead:
			if err := s.noteRead(c); err != nil {
				return nil, err
			}
			continue
		case c.costs == nil:
			return nil, errNoAgent
		}
		var answer encoder
		if err := contain.Call("its cost", func() error { return c.costs.answer(kind, c.reply, &answer) }); err != nil {
			return nil, err
		}
		if err := s.send(func(e *encoder) { *e = append(*e, answer...) }); err != nil {
			return nil, err
		}
	}
}

// noteRead records a file that the run reads. It fails if that has changed.
func (s *session) noteRead(c *call) error {
	d := decoder{rest: c.reply}
	path := d.text()
	if err := d.finish(); err != nil {
		return err
	}
	if c.name == "" {
		return nil // the run is over, and its numbers cannot depend on it
	}
	if !slices.Contains(s.plugin.files, path) {
		return origin.NoteRead(c.kind, c.name, path)
	}
	if digest, _ := build.Digest(s.plugin.files...); digest != s.plugin.digest { // a file that is gone has changed too
		return errChanged
	}
	return nil
}

// receive reads a reply or a question into c.reply.
func (s *session) receive(c *call) (kind int, err error) {
	replies := s.proc.replies
	// Text is known by its first word, though no second one may follow.
	opening, err := replies.Peek(word)
	if len(opening) > 0 && (opening[0] < replyDone || opening[0] > askRows || len(bytes.Trim(opening[1:], "\x00")) > 0) {
		stray, _ := replies.Peek(replies.Buffered()) // it asks for no more than there is
		stray, _, _ = bytes.Cut(stray, []byte("\n"))
		return 0, fmt.Errorf("it wrote %s where a reply should begin; standard output is for the protocol alone", phrase.Quote(string(stray)))
	}
	if err == nil {
		opening, err = replies.Peek(2 * word)
	}
	if err != nil {
		return 0, lostError{s.proc.lost()}
	}
	kind = int(opening[0])
	size := binary.LittleEndian.Uint64(opening[word:])
	if size > maxReplyBytes {
		return 0, phrase.LimitError("", "the size of a reply in bytes", maxReplyBytes)
	}
	_, _ = replies.Discard(2 * word) // they are in the buffer
	c.reply = slices.Grow(c.reply[:0], int(size))[:size]
	if _, err := io.ReadFull(replies, c.reply); err != nil {
		return 0, lostError{s.proc.lost()}
	}
	return kind, nil
}
