package report

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/sketch"
	"github.com/admmsim/admmsim/internal/work"
)

// Figure is one chart. It draws its Series above a legend, unless it is a heat map or has a body of its own.
//
// The exported fields and methods of Figure, [Series] and [Page] are public, by package bench/report.
// So what only this program needs is set by functions, such as [Dashed].
type Figure struct {
	Name           string // the stem of its files
	Title          string
	Note           string // small print at the foot: how to read it
	XLabel, YLabel string // with their units
	LogX, LogY     bool
	Series         []Series

	levels []level
	shades []sketch.Shade
	// categories makes the x axis one of names, which lie at 0, 1, 2, …
	// Series then show as markers with whiskers.
	categories []string
	scaleHolds []float64 // values that the y axis or the colour scale has room for, besides those drawn
	heat       *Heat
	body       []painter
	wide       bool // takes a whole row of the page
	layout     layout
}

// layout is what a [Plot] sets. With a width, the figure is for a paper: it has
// hardly any margin, and its fonts are embedded in SVG too.
type layout struct {
	width, height    vg.Length // of the page; a height of 0 suits the width
	xLimits, yLimits limits
}

// Series is one curve. A NaN leaves a gap in it. A Y that the axis cannot hold,
// such as +Inf or a zero on a log axis, is shown as an arrow at the edge. Such an
// X is left out.
type Series struct {
	Name    string // in the legend, unless empty
	X, Y    []float64
	Markers bool
	// Method gives the curve the colour that an algorithm has in every figure.
	Method string

	low, high     []float64 // a band about Y, or nil
	hollow        []bool    // markers to leave unfilled, or nil
	dashed        bool
	swatch        *palette.Swatch // in place of Method, for a study's curves
	pointColors   []color.Color   // where each point is of another method
	sparseMarkers bool
}

// AddQuartiles adds a point to a series that is a median with a band about it.
func AddQuartiles(s *Series, x float64, q work.Quartiles) {
	s.X, s.Y = append(s.X, x), append(s.Y, q.Median)
	s.low, s.high = append(s.low, q.Low), append(s.high, q.High)
}

// Dashed marks a series as a bound or a prediction.
func Dashed(s Series) Series {
	s.dashed = true
	return s
}

// level is a named horizontal line, such as a tolerance.
type level struct {
	name string
	y    float64
}

// AddLevel adds a named horizontal line to a figure.
func AddLevel(f *Figure, name string, y float64) { f.levels = append(f.levels, level{name, y}) }

// painter draws the body of a figure, between its title and its note.
type painter interface {
	height() vg.Length
	paint(draw.Canvas)
}

// A figure is five inches wide. Its text is still legible in one column of a paper.
const (
	figureWidth vg.Length = 360
	margin      vg.Length = 8
	bodyWidth             = figureWidth - 2*margin
	bodyHeight  vg.Length = 205
)

// stack is painters one below another, on white.
type stack struct {
	painters      []painter
	width, margin vg.Length
}

func (f Figure) compose() (stack, error) {
	for _, s := range f.Series {
		if len(s.X) != len(s.Y) {
			return stack{}, fmt.Errorf("figure %q: series %q has %d X and %d Y; give as many of each", f.Name, s.Name, len(s.X), len(s.Y))
		}
	}
	if f.layout.width != 0 {
		return f.composeForPaper()
	}
	s := []painter{newParagraph(f.Title, titleStyle, bodyWidth)}
	switch {
	case f.body != nil:
		s = append(s, f.body...)
	case f.heat != nil:
		heat := newHeatMap(f, vg.Point{X: bodyWidth, Y: bodyHeight - 25}, true)
		s = append(s, heat, heat.scale)
	default:
		curves := newCurves(f.Series, len(f.categories) == 0)
		chart := newChart(f, curves, vg.Point{X: bodyWidth, Y: bodyHeight}, true)
		s = append(s, chart, newLegend(curves, bodyWidth))
		if f.Note == "" && chart.arrows {
			f.Note = "Arrow: a value that the axis cannot hold, being zero or not finite."
		}
	}
	return stack{append(s, newParagraph(f.Note, noteStyle, bodyWidth)), figureWidth, margin}, nil
}

func (f Figure) composeForPaper() (stack, error) {
	const paperMargin, leastHeight = 2, 72
	width := f.layout.width - 2*paperMargin
	curves := newCurves(f.Series, len(f.categories) == 0)
	title, legend, note := newParagraph(f.Title, labelStyle, width), newLegend(curves, width), newParagraph(f.Note, levelStyle, width)
	size := vg.Point{X: width, Y: min(0.5*width+40, 216)}
	if f.layout.height != 0 {
		rest := 2*paperMargin + title.height() + legend.height() + note.height()
		if f.heat != nil {
			rest += new(colorScale).height()
		}
		if size.Y = f.layout.height - rest; size.Y < leastHeight {
			return stack{}, fmt.Errorf("--height leaves the axes too little room; give at least %.0fpt, or shorter labels", float64(rest+leastHeight)+0.5)
		}
	}
	if f.heat != nil {
		heat := newHeatMap(f, size, f.layout.height == 0)
		return stack{[]painter{title, heat, heat.scale, note}, f.layout.width, paperMargin}, nil
	}
	chart := newChart(f, curves, size, f.layout.height == 0)
	return stack{[]painter{title, chart, legend, note}, f.layout.width, paperMargin}, nil
}

func (s stack) height() vg.Length {
	total := 2 * s.margin
	for _, p := range s.painters {
		total += p.height()
	}
	return total
}

func (s stack) paint(c draw.Canvas) {
	fill(c, color.White, c.Rectangle)
	c = draw.Crop(c, s.margin, -s.margin, s.margin, -s.margin)
	for _, p := range s.painters {
		c.Min.Y = c.Max.Y - p.height()
		p.paint(c)
		c.Max.Y = c.Min.Y
	}
}

func fill(c draw.Canvas, paint color.Color, r vg.Rectangle) {
	c.SetColor(paint)
	c.Fill(r.Path())
}

func rectangle(x, y, width, height vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: x, Y: y}, Max: vg.Point{X: x + width, Y: y + height}}
}
