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
	u.Frames, u.Airtime = 0, 0
	listened := u.Energy // in seconds, until it is turned into energy below
	clear(listened)
	var everyones float64
	for i := range r.stations {
		frames, airtime := r.stations[i].sentBefore(now)
		u.Frames += frames
		u.Airtime += airtime.Seconds()
		if r.Collides() {
			listened[i] = (now - airtime).Seconds() // it never sleeps
			continue
		}
		attention := (airtime + r.idleListening(int32(i), frames, now)).Seconds()
		if r.hearers == nil {
			everyones += attention
			listened[i] = -attention
			continue
		}
		for _, j := range r.hearers[i] {
			listened[j] += attention
		}
	}
	for i := range r.stations {
		_, airtime := r.stations[i].sentBefore(now)
		sending, listening := airtime.Seconds(), listened[i]+everyones
		u.Energy[i] = (r.Sending*sending + r.Listening*listening + r.asleep*(now.Seconds()-sending-listening)) / 1000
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
