package bench

// Point is the state of a run after one round. Counts are totals so far.
type Point struct {
	Round                          int
	SimSeconds                     float64
	Error, Disagreement, Violation float64
	Sent, Delivered, Dropped       int64
	SentBytes                      int64
	AgentsUp                       int
}

const maxTracePoints = 2048

// trace keeps every stride-th point, and doubles the stride whenever it is
// full, so that its memory does not grow with the rounds.
type trace struct {
	points []Point
	stride int
}

func (t *trace) add(p Point) {
	if len(t.points) == maxTracePoints {
		for i := range maxTracePoints / 2 {
			t.points[i] = t.points[2*i]
		}
		t.points, t.stride = t.points[:maxTracePoints/2], 2*t.stride
	}
	if p.Round >= len(t.points)*t.stride {
		t.points = append(t.points, p)
	}
}

// close returns the points, ending with the last.
func (t *trace) close(last Point) []Point {
	if n := len(t.points); n > 0 && t.points[n-1].Round == last.Round {
		t.points = t.points[:n-1]
	}
	return append(t.points, last)
}
