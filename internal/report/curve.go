package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/internal/floating"
)

// stretches splits the indices of a curve at each gap in any of the columns.
func (ch *chart) stretches(s curve, columns ...[]float64) [][]int {
	var all [][]int
	open := false
	for k, x := range s.X {
		switch {
		case !floating.Finite(ch.x.place(x)) || slices.ContainsFunc(columns, func(y []float64) bool { return math.IsNaN(y[k]) }):
			open = false
		case open:
			all[len(all)-1] = append(all[len(all)-1], k)
		default:
			all, open = append(all, []int{k}), s.joined
		}
	}
	return all
}

// points may lie outside the chart, if an axis has limits.
func (ch *chart) points(c draw.Canvas, s curve, y []float64, stretch []int) []vg.Point {
	points := make([]vg.Point, len(stretch))
	for i, k := range stretch {
		points[i] = ch.at(c, ch.x.reach(s.X[k]+s.shift), ch.y.reach(y[k]))
	}
	return points
}

// band draws the spread: as an area, or as a whisker where a point stands alone.
func (ch *chart) band(c draw.Canvas, s curve) {
	opacity := max(min(0.18, 0.7/float64(len(ch.curves))), 0.08) // many bands must not hide the lines
	for _, stretch := range ch.stretches(s, s.low, s.high) {
		upper := ch.points(c, s, s.high, stretch)
		slices.Reverse(upper)
		if outline := append(ch.points(c, s, s.low, stretch), upper...); len(stretch) == 1 {
			c.StrokeLines(draw.LineStyle{Color: s.colorAt(stretch[0]), Width: 1}, c.ClipLinesXY(outline)...)
		} else {
			c.FillPolygon(translucent(s.line.Color, opacity), c.ClipPolygonXY(outline))
		}
	}
}

func (ch *chart) line(c draw.Canvas, s curve) {
	for _, stretch := range ch.stretches(s, s.Y) {
		points := ch.points(c, s, s.Y, stretch)
		// Markers are separate experiments, so no line leads from one to a value that is not finite.
		from := 0
		for i := range len(points) + 1 {
			if i == len(points) || s.Markers && !floating.Finite(ch.y.place(s.Y[stretch[i]])) {
				if i-from > 1 {
					c.StrokeLines(s.line, c.ClipLinesXY(points[from:i])...)
				}
				from = i + 1
			}
		}
	}
}

// marks draws a curve's markers and arrows.
func (ch *chart) marks(c draw.Canvas, s curve) {
	for _, stretch := range ch.stretches(s, s.Y) {
		lastArrow := vg.Length(math.Inf(-1))
		for _, k := range stretch {
			at := ch.at(c, ch.x.share(s.X[k]+s.shift), ch.y.share(s.Y[k]))
			hollow := len(s.hollow) > 0 && s.hollow[k]
			switch direction := vg.Length(ch.arrowFor(s, s.Y[k])); {
			case ch.x.beyond(s.X[k]) != 0:
			case direction != 0 && ch.rows > 0:
				s.arrowAt(c, k, at, vg.Point{X: direction})
			case direction != 0:
				if s.Markers || math.Abs(float64(at.X-lastArrow)) > 12 {
					s.arrowAt(c, k, at.Add(vg.Point{X: s.nudges[s.X[k]]}), vg.Point{Y: direction})
					lastArrow = at.X
				}
			case s.Markers || hollow || len(stretch) == 1:
				s.shape.draw(c, s.colorAt(k), at, hollow)
			}
		}
	}
}

// arrowAt stands for the k-th point. The marker on its tail says whose it is, in grey too.
func (s curve) arrowAt(c draw.Canvas, k int, tip, direction vg.Point) {
	arrow(c, s.colorAt(k), tip, direction)
	if s.Markers {
		s.shape.draw(c, s.colorAt(k), tip.Sub(direction.Scale(arrowLength+1)), len(s.hollow) > 0 && s.hollow[k])
	}
}

// sparseMarks puts a marker on a line here and there, so that it can be followed in
// grey. Lines that lie on one another have different phases, from 0 to 1.
func (ch *chart) sparseMarks(c draw.Canvas, s curve, phase float64) {
	spacing := float64(c.Size().X+c.Size().Y) / 6
	due := spacing * (0.3 + phase)
	var shown, marked []vg.Point
	for _, stretch := range ch.stretches(s, s.Y) {
		points := ch.points(c, s, s.Y, stretch)
		last := points[0]
		for i, at := range points {
			if !c.Contains(at) || ch.y.beyond(s.Y[stretch[i]]) != 0 {
				continue
			}
			shown = append(shown, at)
			if math.Hypot(float64(at.X-last.X), float64(at.Y-last.Y)) >= due {
				marked = append(marked, at)
				last, due = at, spacing
			}
		}
	}
	if marked == nil && shown != nil { // a short line has one at its end
		marked = shown[len(shown)-1:]
	}
	for _, at := range marked {
		s.shape.draw(c, s.line.Color, at, false)
	}
}
