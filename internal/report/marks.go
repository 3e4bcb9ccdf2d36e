package report

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/sketch"
)

// This file draws a run's faults: as marks on its network, and as shades behind its curves.

func paintMark(c draw.Canvas, m sketch.Mark, radius vg.Length, places ...vg.Point) {
	var path vg.Path
	for _, place := range places {
		path = append(path, shape{m.Corners, m.Turn, radius * vg.Length(m.Size), m.Star}.outline(place)...)
	}
	switch {
	case m.Solid:
		c.SetLineStyle(draw.LineStyle{Color: color.White, Width: 1.5}) // sets it off in a crowd
		c.Stroke(path)
		c.SetColor(palette.RGB(m.Color))
		c.Fill(path)
		return
	case m.Hides:
		c.SetColor(color.White)
		c.Fill(path)
	}
	c.SetLineStyle(draw.LineStyle{Color: palette.RGB(m.Color), Width: min(radius/4, 1.1)})
	c.Stroke(path)
}

// paintCuts draws lines between pairs of points.
func paintCuts(c draw.Canvas, width vg.Length, ends ...vg.Point) {
	var path vg.Path
	for pair := range slices.Chunk(ends, 2) {
		path.Move(pair[0])
		path.Line(pair[1])
	}
	c.SetLineStyle(draw.LineStyle{Color: palette.RGB(sketch.CutColor), Width: width, Dashes: []vg.Length{2 * width, width}})
	c.Stroke(path)
}

// sceneKey explains the marks of a network, a row for each.
type sceneKey struct{ sketch.Scene }

const keyRow vg.Length = 13

func (k sceneKey) height() vg.Length { return keyRow * vg.Length(len(k.Marks)+min(len(k.Cut), 1)) }

func (k sceneKey) paint(c draw.Canvas) {
	at := vg.Point{X: c.Min.X + 52, Y: c.Max.Y - keyRow/2}
	label := func(words string) {
		write(c, tickStyle, draw.XLeft, at.X+12, at.Y, shorten(words, tickStyle, c.Max.X-at.X-12))
		at.Y -= keyRow
	}
	for _, m := range k.Marks {
		paintMark(c, m, min(3.5, 5/vg.Length(m.Size)), at)
		label(m.Key)
	}
	if len(k.Cut) > 0 {
		paintCuts(c, 1.6, at.Sub(vg.Point{X: 7}), at.Add(vg.Point{X: 7}))
		label(k.CutKey)
	}
}

var shadeTint = palette.RGB(0xe69f00)

// shadeRoom is the share of the y axis that is added on top, for the shades' names.
func (ch *chart) shadeRoom() float64 {
	return float64(vg.Length(min(len(ch.shades), maxShadeRows)) * lineHeight / (ch.size.Y - xAxisRoom))
}

const maxShadeRows = 4

// paintShades names each in the first row that has room, if one has.
func (ch *chart) paintShades(c draw.Canvas) {
	taken := slices.Repeat([]vg.Length{vg.Length(math.Inf(-1))}, maxShadeRows) // up to where, in each row
	opacity := min(0.15, 0.33/float64(len(ch.shades)))                         // many must not hide the lines
	for _, s := range ch.shades {
		from, to := c.X(ch.x.share(s.From)), c.X(ch.x.share(s.To))
		fill(c, translucent(shadeTint, opacity), rectangle(from, c.Min.Y, to-from, c.Size().Y))
		c.StrokeLine2(draw.LineStyle{Color: shadeTint, Width: 0.6}, from, c.Min.Y, from, c.Max.Y)
		name := shorten(s.Name, tickStyle, c.Size().X/2)
		x := min(from+2, c.Max.X-tickStyle.Width(name))
		if row := slices.IndexFunc(taken, func(end vg.Length) bool { return end < x }); row >= 0 {
			taken[row] = x + tickStyle.Width(name) + 3
			write(c, tickStyle, draw.XLeft, x, c.Max.Y-lineHeight*(vg.Length(row)+0.5), name)
		}
	}
}
