package report

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/sketch"
)

// chart is the curves of a figure on their axes.
type chart struct {
	plot   *plot.Plot
	size   vg.Point
	x, y   axis
	curves []curve
	levels []level
	shades []sketch.Shade
	arrows bool // some value lies off the y axis

	// rows is the number of categories if their names are too long to stand side by
	// side. Then x runs down the page, and y to the right. Otherwise it is 0.
	rows int
}

// newChart lays out a chart of the size given, or taller if it has rows and may stretch.
func newChart(f Figure, curves []curve, size vg.Point, mayStretch bool) *chart {
	ch := &chart{size: size, curves: curves, levels: f.levels, shades: f.shades}
	ch.x, ch.y = newAxis(f.LogX && len(f.categories) == 0), newAxis(f.LogY)
	ch.x.limits, ch.y.limits = f.layout.xLimits, f.layout.yLimits
	ch.y.cover(f.scaleHolds...)
	ch.settleRanges()
	if len(f.categories) == 0 {
		ch.plot = newPlot(f.XLabel, f.YLabel, size)
		ch.x.applyAcross(&ch.plot.X, size.X-yAxisRoom)
		ch.y.applyUp(&ch.plot.Y, size.Y-xAxisRoom)
	} else {
		ch.nameCategories(f, mayStretch)
	}
	ch.plot.Add(ch)
	return ch
}

func (ch *chart) settleRanges() {
	for _, s := range ch.curves {
		ch.x.cover(s.X...)
		for k, x := range s.X {
			if ch.x.beyond(x) == 0 {
				ch.y.cover(s.Y[k])
				if len(s.low) > 0 {
					ch.y.cover(s.low[k], s.high[k])
				}
			}
		}
	}
	for _, level := range ch.levels {
		ch.y.cover(level.y)
	}
	ch.x.settle(0.03)
	ch.y.settle(0.06)
	ch.y.high += ch.shadeRoom() * (ch.y.high - ch.y.low)
	ch.makeRoomForArrows()
	ch.x.applyLimits()
	ch.y.applyLimits()
}

// maxRows keeps a chart with a row for each category to about a page.
const maxRows = 60

func (ch *chart) nameCategories(f Figure, mayStretch bool) {
	names := f.categories
	ch.x.low, ch.x.high = -0.5, float64(len(names))-0.5
	room := (ch.size.X - yAxisRoom) / vg.Length(len(names))
	if len(names) > maxRows || widest(names, tickStyle)+4 <= room && 4*vg.Length(len(ch.curves)) <= room {
		ch.plot = newPlot(f.XLabel, f.YLabel, ch.size)
		nameTicks(&ch.plot.X, names, ch.size.X-yAxisRoom, true)
		ch.y.applyUp(&ch.plot.Y, ch.size.Y-xAxisRoom)
		if mayStretch {
			ch.size.Y += slantRoom(&ch.plot.X)
		}
		return
	}

	ch.rows = len(names)
	rowHeight := max(13, 7.5*vg.Length(len(ch.curves)))
	var namesWidth vg.Length
	ticks := make([]plot.Tick, len(names))
	for i, name := range names {
		lines := wrap(name, tickStyle, 0.42*ch.size.X)
		ticks[i] = plot.Tick{Value: -float64(i), Label: strings.Join(lines, "\n")}
		rowHeight = max(rowHeight, vg.Length(len(lines))*lineHeight+4)
		namesWidth = max(namesWidth, widest(lines, tickStyle))
	}
	if len(ch.levels) > 0 {
		ch.x.low -= float64(lineHeight / rowHeight) // for their names
	}
	if mayStretch {
		ch.size.Y = max(vg.Length(ch.x.high-ch.x.low)*rowHeight+xAxisRoom, ch.size.Y/2)
	}
	across := ch.size.X - namesWidth - 25
	ch.plot = newPlot(f.YLabel, f.XLabel, vg.Point{X: across + yAxisRoom, Y: ch.size.Y})
	ch.plot.Y.Min, ch.plot.Y.Max = -ch.x.high, -ch.x.low
	ch.plot.Y.Tick.Marker = plot.ConstantTicks(ticks)
	ch.y.applyAcross(&ch.plot.X, across)
}

// makeRoomForArrows keeps them clear of the values on the axis, and of each other.
func (ch *chart) makeRoomForArrows() {
	low := ch.y.low
	high := ch.y.high
	room := 0.1 * (ch.y.high - ch.y.low)
	for _, s := range ch.curves {
		if slices.ContainsFunc(s.Y, func(y float64) bool { return ch.arrowFor(s, y) > 0 }) {
			ch.y.high, ch.arrows = high+room, true
		}
		if slices.ContainsFunc(s.Y, func(y float64) bool { return ch.arrowFor(s, y) < 0 }) {
			ch.y.low, ch.arrows = low-room, true
		}
	}
	aside := (ch.x.high - ch.x.low) * float64(ch.spreadArrows()/(ch.size.X-yAxisRoom))
	ch.x.low -= aside
	ch.x.high += aside
}

// spreadArrows sets side by side those that have the same x, and returns the furthest that it moves one.
func (ch *chart) spreadArrows() (furthest vg.Length) {
	crowds := map[float64][]int{} // the curves with an arrow, by x
	for i, s := range ch.curves {
		ch.curves[i].nudges = map[float64]vg.Length{}
		for k, x := range s.X {
			if s.Markers && s.joined && ch.arrowFor(s, s.Y[k]) != 0 {
				crowds[x] = append(crowds[x], i)
			}
		}
	}
	for x, crowd := range crowds {
		for n, i := range crowd {
			nudge := min(7, 35/vg.Length(len(crowd))) * vg.Length(2*n+1-len(crowd)) / 2
			ch.curves[i].nudges[x] = nudge
			furthest = max(furthest, nudge)
		}
	}
	return furthest
}

// arrowFor is the direction of the arrow that stands for a value, or 0 if none does.
// A line that leaves the limits needs none.
func (ch *chart) arrowFor(s curve, y float64) int {
	if !s.Markers && floating.Finite(ch.y.place(y)) {
		return 0
	}
	return ch.y.beyond(y)
}

func (ch *chart) height() vg.Length { return ch.size.Y }

func (ch *chart) paint(c draw.Canvas) { ch.plot.Draw(c) }

// at is the point that lies so far along each axis.
func (ch *chart) at(c draw.Canvas, xShare, yShare float64) vg.Point {
	if ch.rows > 0 {
		return vg.Point{X: c.X(yShare), Y: c.Y(1 - xShare)}
	}
	return vg.Point{X: c.X(xShare), Y: c.Y(yShare)}
}

// Plot draws from the back: the grid, the bands, and then the lines.
func (ch *chart) Plot(c draw.Canvas, p *plot.Plot) {
	values := &p.Y
	if ch.rows > 0 {
		values = &p.X
	}
	for i := 1; i < ch.rows; i += 2 {
		corners := vg.Rectangle{Min: ch.at(c, ch.x.share(float64(i)+0.5), 0), Max: ch.at(c, ch.x.share(float64(i)-0.5), 1)}
		fill(c, stripe, corners)
	}
	for _, tick := range values.Tick.Marker.Ticks(values.Min, values.Max) {
		share := values.Norm(tick.Value)
		c.StrokeLines(draw.LineStyle{Color: faint, Width: 0.5}, []vg.Point{ch.at(c, 0, share), ch.at(c, 1, share)})
	}
	ch.paintShades(c)
	for _, s := range ch.curves {
		if len(s.low) > 0 {
			ch.band(c, s)
		}
	}
	for _, level := range ch.levels {
		if !math.IsNaN(level.y) && ch.y.beyond(level.y) == 0 {
			ch.level(c, level)
		}
	}
	for _, s := range ch.curves {
		ch.line(c, s)
	}
	for i, s := range ch.curves {
		ch.marks(c, s)
		if s.sparseMarkers {
			ch.sparseMarks(c, s, (float64(i)+0.5)/float64(len(ch.curves)))
		}
	}
}

func (ch *chart) level(c draw.Canvas, level level) {
	from, to := ch.at(c, 0, ch.y.share(level.y)), ch.at(c, 1, ch.y.share(level.y))
	c.StrokeLines(draw.LineStyle{Color: muted, Width: 0.6, Dashes: []vg.Length{2, 2}}, []vg.Point{from, to})
	name := shorten(level.name, levelStyle, c.Size().X/2)
	switch {
	case ch.rows == 0:
		box := ch.clearPlace(c, from.Y, levelStyle.Width(name))
		write(c, levelStyle, draw.XLeft, box.Min.X, box.Min.Y+box.Size().Y/2, name)
	case from.X < c.Center().X:
		write(c, levelStyle, draw.XLeft, from.X+2, from.Y-lineHeight/2, name)
	default:
		write(c, levelStyle, draw.XRight, from.X-2, from.Y-lineHeight/2, name)
	}
}

// clearPlace returns the leftmost room for a label, above a level or else below it,
// that the fewest curves cross.
func (ch *chart) clearPlace(c draw.Canvas, level, width vg.Length) (best vg.Rectangle) {
	const height, tries, clearance = 8, 8, 3
	var lines [][]vg.Point
	for _, s := range ch.curves {
		for _, stretch := range ch.stretches(s, s.Y) {
			points := ch.points(c, s, s.Y, stretch)
			lines = append(lines, append(points, points[len(points)-1].Add(vg.Point{X: 1}))) // so that a lone marker counts
		}
	}
	fewest := math.MaxInt
	for _, y := range []vg.Length{level + 4, level - 2 - height} {
		for k := range tries {
			box := rectangle(c.Min.X+12+(c.Size().X-width-24)*vg.Length(k)/(tries-1), y, width, height)
			around := draw.Crop(draw.Canvas{Rectangle: box}, -clearance, clearance, 0, 0)
			if n := len(around.ClipLinesXY(lines...)); n < fewest {
				best, fewest = box, n
			}
		}
	}
	return best
}
