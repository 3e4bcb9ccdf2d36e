package radio

import (
	"time"

	"github.com/admmsim/admmsim/faults"
)

// This file is unslotted CSMA/CA. An agent backs off for a random time and then listens. If the
// air is then clear it turns its radio round and sends; if not it backs off again, for longer.

// The standard's times, in those of a byte.
const (
	backoffUnit = 10 // 320 µs
	listening   = 4  // 128 µs
	turn        = 6  // 192 µs, from receiving to sending or back
	spacing     = 20 // 640 µs, after a frame
	ackBytes    = 11
	ackWait     = 27 // 864 µs
)

const (
	firstExponent, lastExponent = 3, 5 // of two, in the longest backoff
	mostListens                 = 5
	meanFirstBackoff            = backoffUnit * (1<<firstExponent - 1) / 2
)

// waits is those times at a plan's rate. Under TDMA they are all 0.
type waits struct{ backoff, listening, turn, spacing, ack time.Duration }

func (p *Plan) newWaits() waits {
	if !p.Collides() {
		return waits{}
	}
	return waits{p.span(backoffUnit), p.span(listening), p.span(turn), p.span(spacing), p.span(ackWait)}
}

// Scatter returns, under CSMA, a random time between a half and one and a half of a timeout. Agents
// that cannot hear each other would otherwise resend in step, and collide in the same way for ever.
func (r *Radio) Scatter(timeout time.Duration) time.Duration {
	if !r.Collides() {
		return timeout
	}
	return (timeout+1)/2 + time.Duration(r.random.Int64N(int64(timeout)))
}

// contend begins one try at sending a frame.
func (r *Radio) contend(agent int32, now time.Duration) {
	r.stations[agent].failedListens = 0
	r.backOff(agent, now)
}

func (r *Radio) backOff(agent int32, now time.Duration) {
	st := &r.stations[agent]
	exponent := min(firstExponent+st.failedListens, lastExponent)
	units := time.Duration(r.random.Uint64() >> (64 - exponent))
	st.listensUntil = max(now, r.air.deafUntil[agent]) + units*r.waits.backoff + r.waits.listening
	r.timers.Push(st.listensUntil, event{agent, listened})
}

func (r *Radio) afterListening(agent int32, now time.Duration) {
	st := &r.stations[agent]
	if st.listensUntil != now { // it has begun anew since, after an acknowledgement
		return
	}
	st.listensUntil = 0
	if !st.hasFrame {
		st.hasFrame = true
		r.cutFrame(st)
		for i := range st.parts {
			st.parts[i].missed = faults.CauseBusy // until it has been on the air
		}
	}
	if r.air.clear(agent, now) {
		r.turnToSend(agent, overhead+st.payload(), frameBegins, now)
		return
	}
	st.failedListens++
	if st.failedListens < mostListens {
		r.backOff(agent, now)
	} else {
		r.finishFrame(agent, now, now)
	}
}

// turnToSend makes an agent deaf from now until it has sent so many bytes and turned back.
func (r *Radio) turnToSend(agent int32, bytes int, begins eventKind, now time.Duration) {
	r.air.deafen(agent, now+r.waits.turn+r.span(float64(bytes))+r.waits.turn)
	r.beginnings.Push(now+r.waits.turn, event{agent, begins})
}

// awaitAck follows a unicast. A receiver that has got it answers without listening first,
// and then begins anew any backing off that this has interrupted.
func (r *Radio) awaitAck(agent int32, now time.Duration) {
	p := &r.stations[agent].parts[0]
	cause := r.reception(agent, p.To)
	if p.missed != faults.NotDropped { // otherwise an earlier try got there, and its answer was lost
		p.missed = cause
	}
	if cause != faults.NotDropped {
		r.timers.Push(now+r.waits.ack, event{agent, ackMissed})
		return
	}
	r.settle(p, now)
	receiver := &r.stations[p.To]
	receiver.ackTo = agent
	r.turnToSend(p.To, ackBytes, ackBegins, now)
	if receiver.listensUntil > 0 {
		r.contend(p.To, now)
	}
}

func (r *Radio) afterAck(agent int32, now time.Duration) {
	sender := r.stations[agent].ackTo
	if r.reception(agent, sender) == faults.NotDropped {
		r.finishFrame(sender, now, now+r.waits.spacing)
	} else {
		r.timers.Push(r.stations[sender].sentTo+r.waits.ack, event{sender, ackMissed})
	}
}

func (r *Radio) retry(agent int32, now time.Duration) {
	if st := &r.stations[agent]; st.retried < r.retries {
		st.retried++
		r.contend(agent, now)
	} else {
		r.finishFrame(agent, now, now)
	}
}
