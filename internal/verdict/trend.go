package verdict

import "math"

// This file reads the shape of an error curve, in constant memory.

// restTest tells a fixed point from a slow approach to one. A slow run moves its
// error by a steady share a round, however small. At a fixed point the movement
// dies away, so it must be both tiny and shrinking.
type restTest struct {
	from       int     // the first round of the current window; 0 if none is open
	low, high  float64 // of the error in it
	lastSpread float64 // their relative distance in the window before
}

// shortestRest is the fewest rounds of a window.
const shortestRest = 50

// add reports, at the end of each window, whether the error has come to rest.
func (s *restTest) add(round int, err float64) bool {
	if s.from == 0 {
		s.from = round
		s.low = err
		s.high = err
	}
	s.low, s.high = min(s.low, err), max(s.high, err)
	window := round - s.from
	if window < max(shortestRest, round/10) {
		return false
	}
	spread, before := (s.high-s.low)/err, s.lastSpread
	s.from, s.lastSpread = 0, spread
	return spread < 1e-14+roundingJitter/err || spread < 1e-10*float64(window) && spread < before/2
}

// stretch sums up the errors of some rounds in a row.
type stretch struct {
	Band
	sum    float64
	rounds int
}

func (s stretch) mean() float64 { return s.sum / float64(s.rounds) }

func (s stretch) width() float64 { return s.High - s.Low }

func (s stretch) join(next stretch) stretch {
	if s.rounds == 0 {
		return next
	}
	return stretch{Band{min(s.Low, next.Low), max(s.High, next.High)}, s.sum + next.sum, s.rounds + next.rounds}
}

const (
	maxStretches = 128
	// fewestRounds are needed to tell a trend from the swings of a run's start.
	fewestRounds = 40
)

// history keeps a run's errors as stretches of one length, which doubles whenever
// there are too many.
type history struct {
	stretches []stretch
	doublings int
	rounds    int
}

func (h *history) add(err float64) {
	h.rounds++
	round := stretch{Band{err, err}, err, 1}
	if last := len(h.stretches) - 1; last >= 0 && h.stretches[last].rounds < 1<<h.doublings {
		h.stretches[last] = h.stretches[last].join(round)
		return
	}
	if len(h.stretches) == maxStretches {
		for i := range maxStretches / 2 {
			h.stretches[i] = h.stretches[2*i].join(h.stretches[2*i+1])
		}
		h.stretches = h.stretches[:maxStretches/2]
		h.doublings++
	}
	h.stretches = append(h.stretches, round)
}

// eighths joins the part of the history between two of its eighths: 4 to 8 is the second half.
func (h *history) eighths(from, to int) (joined stretch) {
	for _, s := range h.stretches[len(h.stretches)*from/8 : len(h.stretches)*to/8] {
		joined = joined.join(s)
	}
	return joined
}

// falling reports whether the error was still going down at the end.
func (h *history) falling() bool {
	return fell(h.eighths(4, 6), h.eighths(6, 8)) && h.eighths(7, 8).mean() < h.eighths(6, 7).mean()
}

// rising reports whether it was going up.
func (h *history) rising() bool { return fell(h.eighths(6, 8), h.eighths(4, 6)) }

func (h *history) trend() Trend {
	switch half := h.eighths(4, 8); {
	case h.falling():
		return Falling
	case h.rounds < fewestRounds:
		return ""
	case h.rising():
		return Rising
	case half.width() <= 1e-12*half.Low:
		return Frozen
	case h.eighths(7, 8).High < h.eighths(6, 7).Low && h.eighths(6, 7).High < h.eighths(5, 6).Low:
		return Falling // slowly, but at every step
	}
	return Level
}

// fell reports whether b lies below a by a hundredth, and by more than its swings explain.
func fell(a, b stretch) bool {
	return a.mean()-b.mean() > max(0.01*a.mean(), 0.3*b.width())
}

// level reports whether the second half shows no trend beside its swings. The
// quarter before must be no lower, as it is when errors add up like a random walk.
func (h *history) level() bool {
	half := h.eighths(4, 8)
	slack := max(0.2*half.width(), 0.001*half.mean())
	return h.rounds >= fewestRounds &&
		math.Abs(h.eighths(4, 6).mean()-h.eighths(6, 8).mean()) <= slack && h.eighths(2, 4).mean() >= half.mean()-slack
}
