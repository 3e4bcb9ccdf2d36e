package radio

import (
	"math/rand/v2"
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
)

// Links is the link layer, as a radio sees it.
type Links interface {
	// Settle is called once for each message: it has been received, or is lost for that cause.
	Settle(m Message, cause faults.Cause, now time.Duration)
	// Deaf reports whether an agent is down, and receives nothing.
	Deaf(agent int32) bool
}

// Radio is the radios of all the agents of one run, and the air between them.
type Radio struct {
	*Plan
	links    Links
	stations []station
	places   []place
	held     int // messages that wait or have begun
	air      air
	random   *rand.Rand
	waits    waits

	// Events of one instant are taken in this order. So a frame that begins overlaps none that ends, and
	// is too late for an agent whose listening ends. Most ends and beginnings come in order, and need no heap.
	endings, timers, beginnings agenda.Agenda[event]
}

// station is one agent's radio.
type station struct {
	queue
	working bool          // it has a frame, or will look for one at a time that is set
	readyAt time.Duration // for its next frame

	hasFrame               bool // it has been cut, which under CSMA is at the first listening
	failedListens, retried int
	listensUntil           time.Duration // 0 unless it is backing off or listening
	ackTo                  int32

	frames           int64
	airtime          time.Duration
	sentFrom, sentTo time.Duration // its latest frame
}

type event struct {
	agent int32
	kind  eventKind
}

type eventKind uint8

const (
	slotBegins eventKind = iota
	listened
	frameBegins
	frameEnds
	ackBegins
	ackEnds
	ackMissed
)

// NewRadio starts a run in which messages wait in so many places.
func (p *Plan) NewRadio(links Links, places int) *Radio {
	const stream = 0x802154
	random := rand.New(rand.NewPCG(p.seed, stream))
	return &Radio{
		Plan: p, links: links, stations: make([]station, p.agents), places: make([]place, places),
		air: newAir(p, random), random: random, waits: p.newWaits(),
	}
}

// Busy reports whether some agent has a message that it has not finished with.
func (r *Radio) Busy() bool { return r.held > 0 }

// Next is when something next happens, or [agenda.Never].
func (r *Radio) Next() time.Duration {
	return min(r.endings.Next(), r.beginnings.Next(), r.timers.Next())
}

// Advance does all that is due. now must not be later than [Radio.Next].
func (r *Radio) Advance(now time.Duration) {
	for r.endings.Next() <= now {
		r.handle(r.endings.Pop(), now)
	}
	for r.timers.Next() <= now {
		r.handle(r.timers.Pop(), now)
	}
	for r.beginnings.Next() <= now {
		r.handle(r.beginnings.Pop(), now)
	}
}

func (r *Radio) handle(e event, now time.Duration) {
	switch agent, st := e.agent, &r.stations[e.agent]; e.kind {
	case slotBegins:
		r.cutFrame(st)
		r.transmit(agent, overhead+st.payload(), frameEnds, now)
	case listened:
		r.afterListening(agent, now)
	case frameBegins:
		r.transmit(agent, overhead+st.payload(), frameEnds, now)
	case frameEnds:
		r.afterFrame(agent, now)
	case ackBegins:
		r.transmit(agent, ackBytes, ackEnds, now)
	case ackEnds:
		r.afterAck(agent, now)
	case ackMissed:
		r.retry(agent, now)
	}
}

// wake has an agent look for its next frame as soon as it may.
func (r *Radio) wake(agent int32, now time.Duration) {
	st := &r.stations[agent]
	st.working = true
	if r.Collides() {
		st.hasFrame, st.retried = false, 0
		r.contend(agent, max(now, st.readyAt))
	} else {
		r.timers.Push(r.nextSlot(agent, now), event{agent, slotBegins})
	}
}

// transmit puts a frame on the air.
func (r *Radio) transmit(agent int32, bytes int, ends eventKind, now time.Duration) {
	st, length := &r.stations[agent], r.span(float64(bytes))
	st.frames++
	st.airtime += length
	st.sentFrom, st.sentTo = now, now+length
	if r.Collides() {
		r.air.carry(frame{agent, now, now + length})
	}
	r.endings.Push(now+length, event{agent, ends})
}

// reception says why an agent has not got the frame that another has just ended, if it has not.
func (r *Radio) reception(from, to int32) faults.Cause {
	switch st := &r.stations[from]; {
	case r.links.Deaf(to):
		return faults.CauseCrash
	case r.Collides() && !r.air.heard(frame{from, st.sentFrom, st.sentTo}, to):
		return faults.CauseCollision
	}
	return faults.NotDropped
}

func (r *Radio) afterFrame(agent int32, now time.Duration) {
	st := &r.stations[agent]
	if r.retries > 0 && st.unicast() {
		r.awaitAck(agent, now)
		return
	}
	for i := range st.parts {
		p := &st.parts[i]
		p.missed = r.reception(agent, p.To)
	}
	r.finishFrame(agent, now, now+r.waits.spacing)
}

// finishFrame ends an agent's work on a frame. It turns to the next at readyAt.
func (r *Radio) finishFrame(agent int32, now, readyAt time.Duration) {
	st := &r.stations[agent]
	r.settleParts(st, now)
	st.working, st.readyAt = false, readyAt
	if !st.empty() {
		r.wake(agent, now)
	}
}
