package report

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend lies below a chart, where it can cover no data. It has as many columns as
// fit, and a name that is too long for one is wrapped.
type legend struct {
	entries []legendEntry
	size    vg.Point
}

type legendEntry struct {
	curve
	lines []string
	width vg.Length
	x, y  vg.Length // from the legend's top left corner
}

const (
	sampleWidth vg.Length = 22
	nameIndent            = sampleWidth + 3
	columnGap   vg.Length = 9
	lineHeight  vg.Length = 9.5
	legendGap   vg.Length = 4 // above it
)

func newLegend(curves []curve, width vg.Length) legend {
	var l legend
	for _, c := range curves {
		if c.Name != "" {
			lines := wrap(c.Name, tickStyle, width-nameIndent)
			l.entries = append(l.entries, legendEntry{curve: c, lines: lines, width: nameIndent + widest(lines, tickStyle)})
		}
	}
	for rows := 1; rows <= len(l.entries); rows++ {
		if l.arrange(rows); l.size.X <= width {
			break
		}
	}
	return l
}

// arrange fills columns of so many entries, from the left.
func (l *legend) arrange(rows int) {
	l.size = vg.Point{X: -columnGap}
	for column := range slices.Chunk(l.entries, rows) {
		left, y := l.size.X+columnGap, legendGap
		for i, e := range column {
			column[i].x = left
			column[i].y = y
			y += vg.Length(len(e.lines))*lineHeight + 1.5
			l.size = vg.Point{X: max(l.size.X, left+e.width), Y: max(l.size.Y, y)}
		}
	}
}

func (l legend) height() vg.Length { return l.size.Y }

func (l legend) paint(c draw.Canvas) {
	left := c.Center().X - l.size.X/2
	for _, e := range l.entries {
		x, y := left+e.x, c.Max.Y-e.y-lineHeight/2
		if e.joined {
			c.StrokeLine2(e.line, x, y, x+sampleWidth, y)
		}
		if e.Markers || e.sparseMarkers || len(e.X) == 1 {
			paint := e.line.Color
			if e.pointColors != nil {
				paint = ink
			}
			e.shape.draw(c, paint, vg.Point{X: x + sampleWidth/2, Y: y}, false)
		}
		for i, line := range e.lines {
			write(c, tickStyle, draw.XLeft, x+nameIndent, y-vg.Length(i)*lineHeight, line)
		}
	}
}
