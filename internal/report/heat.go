package report

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Heat is a grid of values, shown as colours.
type Heat struct {
	Columns, Rows []string // from the left, and from the bottom
	Cells         []Cell   // row by row
	Label         string   // of the colour scale, with its unit
	Log           bool
}

// Cell is one square of a [Heat].
type Cell struct {
	Value  float64 // NaN is grey
	Text   string  // shown if there is room
	Marked bool    // with a triangle in its corner
}

// HeatMap returns a figure that shows a grid of values in place of curves.
func HeatMap(f Figure, h *Heat) Figure {
	f.heat = h
	return f
}

type heatMap struct {
	*Heat
	plot  *plot.Plot
	scale *colorScale
	size  vg.Point
}

// A heat map grows to give each row this height, unless it has so many rows that they are better seen as a picture.
const (
	heatRowHeight = 12
	maxNamedRows  = 24
)

// newHeatMap returns one of about that size. If it may grow, it makes room for its names.
func newHeatMap(f Figure, size vg.Point, mayGrow bool) *heatMap {
	values := slices.Clone(f.scaleHolds)
	for _, cell := range f.heat.Cells {
		values = append(values, cell.Value)
	}
	const axisHeight, axisWidth = 35, 60
	h := &heatMap{Heat: f.heat, scale: newColorScale(f.heat.Label, f.heat.Log, values), size: size}
	if mayGrow && len(h.Rows) <= maxNamedRows {
		h.size.Y = max(size.Y, heatRowHeight*vg.Length(len(h.Rows))+axisHeight)
	}
	h.plot = newPlot(f.XLabel, f.YLabel, h.size)
	nameTicks(&h.plot.X, h.Columns, size.X-axisWidth, true)
	nameTicks(&h.plot.Y, h.Rows, h.size.Y-axisHeight, false)
	if mayGrow {
		h.size.Y += slantRoom(&h.plot.X)
	}
	h.plot.Add(h)
	return h
}

func (h *heatMap) height() vg.Length { return h.size.Y }

func (h *heatMap) paint(c draw.Canvas) { h.plot.Draw(c) }

// Plot draws the cells.
func (h *heatMap) Plot(c draw.Canvas, _ *plot.Plot) {
	width, height := c.Size().X/vg.Length(len(h.Columns)), c.Size().Y/vg.Length(len(h.Rows))
	gap := min(width, height, 20) / 20
	for i, cell := range h.Cells {
		x, y := c.Min.X+vg.Length(i%len(h.Columns))*width, c.Min.Y+vg.Length(i/len(h.Columns))*height
		box := rectangle(x+gap, y+gap, width-gap, height-gap)
		paint := faint
		words := tickStyle
		if !math.IsNaN(cell.Value) {
			shade := h.scale.shade(cell.Value)
			paint = shadeColor(shade)
			if shade >= shades/2 {
				words.Color = color.White
			}
		}
		fill(c, paint, box)
		if side := min(width/2, height/2, 7); cell.Marked {
			c.FillPolygon(words.Color, []vg.Point{box.Max, box.Max.Sub(vg.Point{X: side}), box.Max.Sub(vg.Point{Y: side})})
		}
		if line := printable(cell.Text); words.Width(line) < width-2 && height > 9 {
			write(c, words, draw.XCenter, x+(width+gap)/2, y+(height+gap)/2, line)
		}
	}
}
