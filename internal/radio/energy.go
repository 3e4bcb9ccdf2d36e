package radio

import (
	"slices"
	"time"
)

// Use is what the radios have spent by some time.
type Use struct {
	Frames  int64     // that have begun, retries and acknowledgements included
	Airtime float64   // in seconds, summed over the agents
	Energy  []float64 // in joules, by agent
}

// Clone returns a copy that shares nothing. That of nil is nil.
func (u *Use) Clone() *Use {
	if u == nil {
		return nil
	}
	return &Use{u.Frames, u.Airtime, slices.Clone(u.Energy)}
}

// Measure fills in u, reusing its memory. The radio must have advanced to now, and no further.
func (r *Radio) Measure(u *Use, now time.Duration) {
	if u.Energy == nil {
		u.Energy = make([]float64, r.agents)
	}
	listened := u.Energy // in nanoseconds, until it is turned into energy below
	clear(listened)
	var everyones, airtimes float64
	u.Frames = 0
	for i := range r.stations {
		frames, airtime := r.stations[i].sentBefore(now)
		u.Frames += frames
		airtimes += float64(airtime)
		if r.Collides() {
			listened[i] = float64(now - airtime) // it never sleeps
			continue
		}
		attention := float64(airtime + r.idleListening(int32(i), frames, now)) // that each of its hearers pays it
		if r.hearers == nil {
			everyones += attention
			listened[i] = -attention
			continue
		}
		for _, j := range r.hearers[i] {
			listened[j] += attention
		}
	}
	u.Airtime = airtimes / 1e9
	for i := range r.stations {
		_, airtime := r.stations[i].sentBefore(now)
		sending, listening := float64(airtime), listened[i]+everyones
		picojoules := r.Sending*sending + r.Listening*listening + r.asleep*(float64(now)-sending-listening)
		u.Energy[i] = picojoules / 1e12
	}
}

// sentBefore leaves out what of the latest frame is still to come.
func (st *station) sentBefore(now time.Duration) (frames int64, airtime time.Duration) {
	frames = st.frames
	if frames > 0 && st.sentFrom == now {
		frames--
	}
	return frames, st.airtime - max(st.sentTo-now, 0)
}
