package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// shape is a marker: a regular polygon, or a star.
type shape struct {
	corners int
	turn    float64 // of the first corner, in corners
	radius  vg.Length
	star    bool // every second corner lies further in
}

var shapes = []shape{
	{16, 0, 2.1, false}, {4, 0.5, 2.7, false}, {3, 0.75, 2.9, false}, {4, 0, 2.7, false},
	{3, 0.25, 2.9, false}, {10, 2.5, 3.3, true}, {3, 0, 2.9, false}, {8, 1, 3.4, true},
}

func (s shape) outline(at vg.Point) (outline vg.Path) {
	for k := range s.corners {
		radius := s.radius
		if s.star && k%2 == 1 {
			radius *= 0.38
		}
		sin, cos := math.Sincos(2 * math.Pi * (float64(k) + s.turn) / float64(s.corners))
		outline.Line(at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius)))
	}
	outline[0].Type = vg.MoveComp
	outline.Close()
	return outline
}

func (s shape) draw(c draw.Canvas, paint color.Color, at vg.Point, hollow bool) {
	outline := s.outline(at)
	c.SetColor(paint)
	if hollow {
		c.SetColor(color.White)
	}
	c.Fill(outline)
	c.SetLineStyle(draw.LineStyle{Color: paint, Width: 0.7})
	c.Stroke(outline)
}

const arrowLength vg.Length = 8

// arrow marks a value beyond the edge of a chart. Its direction has length 1.
func arrow(c draw.Canvas, paint color.Color, tip, direction vg.Point) {
	across := vg.Point{X: -direction.Y, Y: direction.X}
	back := func(along, aside vg.Length) vg.Point { return tip.Sub(direction.Scale(along)).Add(across.Scale(aside)) }
	c.StrokeLines(draw.LineStyle{Color: paint, Width: 1}, []vg.Point{back(3.5, -2.5), tip, back(3.5, 2.5)}, []vg.Point{tip, back(arrowLength, 0)})
}
