package radio

import (
	"cmp"
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Message is what a radio knows of one.
type Message struct {
	To     int32
	Place  int32  // where it waits; a link has one place, or two if it must keep order
	Number uint32 // on its link
	Bytes  int32
	Alike  int32 // a sender's messages that share a number above 0 here can go as one broadcast
	Packet int32 // for the link layer, to find its contents by
}

// place holds the message that waits for a link.
type place struct {
	Message
	waits bool
	held  bool // that message waits, or has begun and is not finished
}

// queue is what one agent has to send.
type queue struct {
	waiting []int32 // places, from head on
	head    int
	parts   []part // of the frame at hand
	packed  bool
}

// part is a message that has begun.
type part struct {
	Message
	end     int          // its last byte lies so far from the start of the frame at hand
	missed  faults.Cause // why the receiver lacks that frame
	lost    faults.Cause // or an earlier one
	settled bool
}

func (q *queue) empty() bool { return len(q.parts) == 0 && q.head == len(q.waiting) }

func (q *queue) payload() int { return min(q.parts[len(q.parts)-1].end, maxPayload) }

func (q *queue) unicast() bool { return len(q.parts) == 1 && !q.packed }

// Holds reports whether a message waits or has begun, so that a resend of it would add nothing.
func (r *Radio) Holds(place int32, number uint32) bool {
	p := &r.places[place]
	return p.held && p.Number == number
}

// Send queues a message. If an older one still waits in its place, it takes that one's turn.
func (r *Radio) Send(agent int32, m Message, now time.Duration) {
	st, p := &r.stations[agent], &r.places[m.Place]
	if p.waits {
		r.links.Settle(p.Message, faults.CauseStale, now)
	} else {
		if st.head > len(st.waiting)/2 { // reuse the front, rather than grow
			st.waiting, st.head = st.waiting[:copy(st.waiting, st.waiting[st.head:])], 0
		}
		st.waiting = append(st.waiting, m.Place)
		r.held++
	}
	*p = place{Message: m, waits: true, held: true}
	if !st.working {
		r.wake(agent, now)
	}
}

// cutFrame decides what an agent's next frame carries. What has begun goes first.
func (r *Radio) cutFrame(st *station) {
	if len(st.parts) == 0 {
		first := &r.places[st.waiting[st.head]]
		st.packed = r.Pack && first.Alike == 0
		switch {
		case first.Alike > 0:
			r.beginBroadcast(st, first.Alike)
		case st.packed:
			r.beginNext(st, address)
		default:
			r.beginNext(st, 0)
		}
	}
	for st.packed && st.payload() < maxPayload && st.head < len(st.waiting) && r.places[st.waiting[st.head]].Alike == 0 {
		r.beginNext(st, st.payload()+address)
	}
}

// beginNext begins the first message of the queue, so many bytes into the frame.
func (r *Radio) beginNext(st *station, offset int) {
	p := &r.places[st.waiting[st.head]]
	st.head++
	p.waits = false
	st.parts = append(st.parts, part{Message: p.Message, end: offset + int(p.Bytes)})
}

// beginBroadcast begins all the waiting messages that are alike, wherever they stand in the queue.
func (r *Radio) beginBroadcast(st *station, alike int32) {
	others, bytes := st.waiting[:0], 0
	for _, at := range st.waiting[st.head:] {
		if p := &r.places[at]; p.Alike == alike {
			p.waits = false
			st.parts = append(st.parts, part{Message: p.Message})
			bytes = max(bytes, int(p.Bytes)) // a fault on some links may have made theirs shorter
		} else {
			others = append(others, at)
		}
	}
	st.waiting, st.head = others, 0
	for i := range st.parts {
		st.parts[i].end = bytes
	}
}

// settle notes how the frame at hand has fared, and gives a message its fate if that was its last.
func (r *Radio) settle(p *part, now time.Duration) {
	p.lost = cmp.Or(p.lost, p.missed)
	if p.end <= maxPayload && !p.settled {
		p.settled = true
		r.links.Settle(p.Message, p.lost, now)
	}
}

// settleParts leaves in the parts only what the frame had no room for.
func (r *Radio) settleParts(st *station, now time.Duration) {
	rest := st.parts[:0]
	for i := range st.parts {
		p := &st.parts[i]
		r.settle(p, now)
		if p.end > maxPayload {
			p.end -= maxPayload
			rest = append(rest, *p)
			continue
		}
		r.held--
		if place := &r.places[p.Place]; !place.waits {
			place.held = false
		}
	}
	st.parts = rest
}
