package radio

import (
	"cmp"
	"slices"
	"time"

	"github.com/admmsim/admmsim/channel/topology"
)

// TDMA's times, in those of a byte.
const (
	slotBytes  = 156.25 // 5 ms, which holds the longest frame
	guardBytes = 12.5   // 0.4 ms, for which an agent listens to a neighbour's slot that stays empty
)

// assignSlots colours the agents so that none within two hops share a colour. It is
// greedy, and takes those with most neighbours first.
func (p *Plan) assignSlots(g *topology.Graph) {
	order := make([]int, p.agents)
	for i := range order {
		order[i] = i
	}
	if p.hearers == nil {
		p.Slots, p.slotCount = order, p.agents
		return
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(g.Degree(j), g.Degree(i)) })

	// Two agents are within two hops if both are in the circle of some agent: itself and its neighbours.
	type use struct{ circle, slot int32 }
	used := make(map[use]bool, p.agents+2*g.EdgeCount())
	firstFree := make([]int32, p.agents) // in each circle
	p.Slots = make([]int, p.agents)
	for _, i := range order {
		circles := append(slices.Clip(g.Neighbors(i)), i)
		var slot int32
		for _, c := range circles {
			slot = max(slot, firstFree[c])
		}
		for slices.ContainsFunc(circles, func(c int) bool { return used[use{int32(c), slot}] }) {
			slot++
		}
		for _, c := range circles {
			used[use{int32(c), slot}] = true
			for used[use{int32(c), firstFree[c]}] {
				firstFree[c]++
			}
		}
		p.Slots[i], p.slotCount = int(slot), max(p.slotCount, int(slot)+1)
	}
}

// slotsBefore counts an agent's slots that begin before a time, and says when the next one does.
func (p *Plan) slotsBefore(agent int32, t time.Duration) (count int64, next time.Duration) {
	slot := p.span(slotBytes)
	first, cycle := slot*time.Duration(p.Slots[agent]), slot*time.Duration(p.slotCount)
	cycles := (t - first + cycle - 1) / cycle
	return int64(cycles), first + cycles*cycle
}

// nextSlot is the start of an agent's first slot from a time on.
func (p *Plan) nextSlot(agent int32, t time.Duration) time.Duration {
	_, next := p.slotsBefore(agent, t)
	return next
}

// idleListening is how long each of an agent's neighbours has by now listened to slots that it left empty.
func (r *Radio) idleListening(agent int32, frames int64, now time.Duration) time.Duration {
	slots, next := r.slotsBefore(agent, now)
	guard := r.span(guardBytes)
	idle := time.Duration(slots-frames) * guard
	latest := next - r.span(slotBytes)*time.Duration(r.slotCount)
	if st := &r.stations[agent]; slots > 0 && st.sentTo <= latest { // they may still be listening to that one
		idle -= max(latest+guard-now, 0)
	}
	return idle
}
