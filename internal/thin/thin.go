// Package thin keeps some of a run's rounds, so that a long run does not fill the memory.
package thin

// Trace holds a point for some rounds, and always one for the latest.
type Trace[P any] struct {
	points []P
	latest int  // the round of the last point
	keep   bool // the last point is to stay when a later one comes

	onGrid       func(round int) bool // nil if the points are evenly spaced
	most, stride int
}

// OnGrid returns a trace that keeps the rounds of a fixed grid.
func OnGrid[P any](onGrid func(round int) bool) *Trace[P] { return &Trace[P]{onGrid: onGrid} }

// Evenly returns a trace that keeps every round at first. Whenever it has the most
// points, which must be an even number, it drops every second one and doubles its stride.
func Evenly[P any](most int) *Trace[P] { return &Trace[P]{most: most, stride: 1} }

// Add takes the rounds in order. A round that comes again replaces its earlier point.
func (t *Trace[P]) Add(round int, point P) {
	if len(t.points) > 0 && (!t.keep || round == t.latest) {
		t.points = t.points[:len(t.points)-1]
	}
	if t.onGrid != nil {
		t.keep = t.onGrid(round)
	} else {
		t.halveIfFull()
		t.keep = round >= len(t.points)*t.stride
	}
	t.points = append(t.points, point)
	t.latest = round
}

func (t *Trace[P]) halveIfFull() {
	if len(t.points) < t.most {
		return
	}
	for i := range t.most / 2 {
		t.points[i] = t.points[2*i]
	}
	t.points = t.points[:t.most/2]
	t.stride *= 2
}

// Points returns the trace's own slice, which the next Add may change.
func (t *Trace[P]) Points() []P { return t.points }
