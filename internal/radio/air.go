package radio

import "time"

// This file decides who hears a frame under CSMA. A receiver that is neither deaf nor receiving
// locks on to a frame when it begins. That frame survives one other at a time, and not two, as
// it does in ns-3 when all are equally strong. Every other frame is lost to that receiver.

type frame struct {
	sender     int32
	start, end time.Duration
}

const nobody = -1

// ear is what reaches one receiver.
type ear struct {
	last, lastButOne time.Duration // the two latest ends of the frames that have begun
	freeAt           time.Duration // from when it can lock on to a frame
	lockedTo         int32         // the sender, unless that frame is spoilt
}

// hear takes a frame that begins, and reports whether two others are on the air.
func (e *ear) hear(f frame) (crowded bool) {
	if e.freeAt <= f.start {
		e.freeAt, e.lockedTo = f.end, f.sender
	}
	crowded = e.lastButOne > f.start
	if crowded {
		e.lockedTo = nobody
	}
	e.last, e.lastButOne = max(e.last, f.end), max(e.lastButOne, min(e.last, f.end))
	return crowded
}

// air takes each frame to the ears in its range. Where all hear all that would be a step for
// every agent, so there it keeps the frames instead, and works out an ear only when asked.
type air struct {
	hearers   [][]int32
	ears      []ear
	deafUntil []time.Duration

	common    ear
	crowdedAt time.Duration // when a frame last began over two others
	recent    []frame       // since the air was last silent
}

func newAir(p *Plan) air {
	a := air{hearers: p.hearers, ears: make([]ear, p.agents), deafUntil: make([]time.Duration, p.agents), crowdedAt: -1}
	for i := range a.ears {
		a.ears[i].lockedTo = nobody
	}
	return a
}

func (a *air) carry(f frame) {
	if a.hearers != nil {
		for _, j := range a.hearers[f.sender] {
			a.ears[j].hear(f)
		}
		return
	}
	if a.common.last <= f.start {
		a.recent = a.recent[:0]
	}
	a.recent = append(a.recent, f)
	if a.common.hear(f) {
		a.crowdedAt = f.start
	}
}

// deafen makes an agent lose any frame that it is receiving, and miss those that begin before a time.
func (a *air) deafen(agent int32, until time.Duration) {
	a.deafUntil[agent] = until
	a.ears[agent].freeAt, a.ears[agent].lockedTo = until, nobody
}

// clearSince reports whether an agent has been listening since a time, and has heard nothing.
func (a *air) clearSince(since time.Duration, agent int32) bool {
	return max(a.ears[agent].last, a.common.last, a.deafUntil[agent]) <= since
}

// heard reports whether an agent has got a frame that has just ended.
func (a *air) heard(f frame, agent int32) bool {
	if a.hearers != nil {
		e := &a.ears[agent]
		return e.lockedTo == f.sender && e.freeAt == f.end
	}
	if a.crowdedAt >= f.start {
		return false
	}
	e := ear{freeAt: a.deafUntil[agent], lockedTo: nobody}
	for _, other := range a.recent {
		e.hear(other)
	}
	return e.lockedTo == f.sender && e.freeAt == f.end
}
