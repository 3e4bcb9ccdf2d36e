package actor

import (
	"runtime"
	"time"
)

// worthALane is the work that pays for waking another thread.
const worthALane = 100 * time.Microsecond

// relay runs turns that are due together. Light steps follow one baton, since
// waking a thread costs more than they do; heavy ones are shared among several.
// Steps do not see each other, so the choice never shows in a result.
type relay struct {
	batons     []baton
	done, home chan struct{}
	perTurn    time.Duration // processor time, smoothed
}

func newRelay(agents int) *relay {
	lanes := min(runtime.GOMAXPROCS(0), agents)
	return &relay{batons: make([]baton, lanes), done: make(chan struct{}, agents), home: make(chan struct{}, lanes)}
}

func (r *relay) run(turns []*turn) {
	n := len(turns)
	if n < 2 || len(r.batons) == 1 {
		r.race(turns, 1)
		return
	}
	lanes := max(1, min(int(r.perTurn*time.Duration(n)/worthALane), len(r.batons), n))
	start := time.Now()
	r.race(turns, lanes)
	measured := time.Since(start) * time.Duration(lanes) / time.Duration(n)
	// One slow wave, as when the process was descheduled, should not count for much.
	r.perTurn += (min(measured, 4*r.perTurn+time.Microsecond) - r.perTurn) / 4
}

func (r *relay) race(turns []*turn, lanes int) {
	for lane := range lanes {
		b := &r.batons[lane]
		*b = baton{turns[lane*len(turns)/lanes : (lane+1)*len(turns)/lanes], r.done, r.home}
		b.turns[0].wake <- b
	}
	for range lanes {
		<-r.home
	}
	for range len(turns) - lanes {
		<-r.done
	}
}
