package radio

import (
	"math"
	"math/rand/v2"
	"time"
)

// This file decides who hears a frame under CSMA. A receiver that is neither deaf nor receiving
// locks on to a frame when it begins, and loses all that begin during it. Frames are equally
// strong, so among k others the locked one has a ratio of signal to interference of 1/k.

type frame struct {
	sender     int32
	start, end time.Duration
}

const nobody = -1

// mostOthers is how many frames another can be made out among. With more the ratio is below −5 dB.
const mostOthers = 3

// harm is −log of the chance that a byte survives among so many other frames. The standard's formula
// for the rate of bit errors gives 1.66% among two, and 6.58% among three. One is taken to do no harm.
var harm = [mostOthers + 1]float64{2: -8 * math.Log(1-0.0166), 3: -8 * math.Log(1-0.0658)}

// ear is what reaches one receiver.
type ear struct {
	ends     [mostOthers + 1]time.Duration // the latest of the frames that have begun, latest first
	freeAt   time.Duration                 // from when it can lock on to a frame
	lockedTo int32                         // the sender, unless that frame is drowned
	damage   float64                       // to that frame: harm times nanoseconds
}

// hear takes a frame that begins, and reports whether too many are on the air to make out any.
func (e *ear) hear(f frame) (drowned bool) {
	drowned = e.ends[mostOthers] > f.start
	locks := e.freeAt <= f.start && !drowned
	if locks {
		e.freeAt, e.lockedTo, e.damage = f.end, f.sender, 0
	} else if drowned {
		e.lockedTo = nobody
	}
	// Insert its end. Until the k-th end, counting from 0, the locked frame lies among k others.
	end := f.end
	for k := 0; k < len(e.ends) && end > f.start; k++ {
		before := e.ends[k]
		e.ends[k], end = max(before, end), min(before, end)
		if k >= 2 {
			counted := f.start // until when that has been allowed for
			if !locks {
				counted = max(before, f.start)
			}
			e.damage += (harm[k] - harm[k-1]) * float64(max(min(e.ends[k], e.freeAt)-counted, 0))
		}
	}
	return drowned
}

// air takes each frame to the ears in its range. Where all hear all that would be a step for
// every agent, so there it keeps the frames instead, and works out an ear only when asked.
type air struct {
	hearers   [][]int32
	ears      []ear
	deafUntil []time.Duration
	byteTime  float64 // in nanoseconds
	random    *rand.Rand

	common    ear
	drownedAt time.Duration // when a frame last began among too many
	recent    []frame       // since the air was last silent
}

func newAir(p *Plan, random *rand.Rand) air {
	return air{
		hearers: p.hearers, ears: make([]ear, p.agents), deafUntil: make([]time.Duration, p.agents),
		byteTime: p.byteTime, random: random,
	}
}

func (a *air) carry(f frame) {
	if a.hearers != nil {
		for _, j := range a.hearers[f.sender] {
			a.ears[j].hear(f)
		}
		return
	}
	if a.common.ends[0] <= f.start {
		a.recent = a.recent[:0]
	}
	a.recent = append(a.recent, f)
	if a.common.hear(f) {
		a.drownedAt = f.start
	}
}

// deafen makes an agent lose any frame that it is receiving, and miss those that begin before a time.
func (a *air) deafen(agent int32, until time.Duration) {
	a.deafUntil[agent] = until
	a.ears[agent].freeAt, a.ears[agent].lockedTo = until, nobody
}

// clear reports whether no frame is on the air around an agent.
func (a *air) clear(agent int32, now time.Duration) bool {
	return max(a.ears[agent].ends[0], a.common.ends[0]) <= now
}

// heard draws whether an agent has got a frame that has just ended.
func (a *air) heard(f frame, agent int32) bool {
	e := &a.ears[agent]
	if a.hearers == nil {
		if a.drownedAt >= f.start {
			return false
		}
		e = &ear{freeAt: a.deafUntil[agent], lockedTo: nobody}
		for _, other := range a.recent {
			e.hear(other)
		}
	}
	locked := e.lockedTo == f.sender && e.freeAt == f.end
	return locked && (e.damage == 0 || a.random.ExpFloat64() > e.damage/a.byteTime)
}
