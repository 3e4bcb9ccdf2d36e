package report

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/sketch"
)

// networkMap is a sketch with its nodes or its links in colour. A NaN is grey.
type networkMap struct {
	*sketch.Sketch
	nodes []float64    // nil leaves them plain
	links [][2]float64 // of each edge, from its first end and from its second; nil leaves them plain
	scale *colorScale
	scene sketch.Scene
}

func networkFigures(s *bench.Setup, r *bench.Result, drawn *sketch.Run) []Figure {
	figures := faultFigures(r, drawn) // first, as moments come in order of time
	end := drawn.At(r.SimSeconds, r.Rounds, drawn.ReadEnd(r))
	m := &networkMap{Sketch: drawn.Sketch, scene: end}
	agents := Figure{Name: "network-error", Title: "The network at the end", Note: drawn.Omitted, body: []painter{m, sceneKey{end}}}
	if slices.ContainsFunc(end.Errors, func(x float64) bool { return !math.IsNaN(x) }) {
		agents.Title = "The network, by each agent’s final error"
		m.nodes, m.scale = end.Errors, newColorScale(ergodic(r.Experiment.Ergodic)+"relative error", true, atLeastADecade(end.Errors))
		agents.body = []painter{m, m.scale, sceneKey{end}}
	}
	if s.Algorithm.Hub {
		agents.Note += " The square is the hub, which holds no data."
	}
	figures = append(figures, agents)
	lostTo := "a fault"
	if r.Radio != nil {
		figures, lostTo = append(figures, energyMap(s, r.Radio, drawn.Sketch)), "a fault or the medium"
	}
	losses, worst := linkLosses(s, r, drawn)
	if worst == 0 {
		return figures
	}
	note := "Each half of an edge is the link that leaves that end. "
	if slices.ContainsFunc(losses, func(edge [2]float64) bool { return math.IsNaN(edge[0] + edge[1]) }) {
		note += "Grey links sent nothing. "
	}
	scale := newColorScale("transmissions dropped by "+lostTo+" (%)", false, []float64{0, worst})
	return append(figures, Figure{
		Name: "network-loss", Title: "The network, by each link’s loss", Note: note + drawn.Omitted,
		body: []painter{&networkMap{Sketch: drawn.Sketch, links: losses, scale: scale}, scale},
	})
}

// faultFigures show the network in the middle of each of the first few faults that are over by the end.
func faultFigures(r *bench.Result, drawn *sketch.Run) (figures []Figure) {
	const most = 6
	middle := func(w faults.Window) time.Duration { return w.From + (w.To-w.From)/2 }
	over := slices.DeleteFunc(slices.Clone(drawn.Windows), func(w faults.Window) bool { return w.To.Seconds() > r.SimSeconds })
	slices.SortStableFunc(over, func(a, b faults.Window) int { return cmp.Compare(middle(a), middle(b)) })
	for _, at := range slices.CompactFunc(over, func(a, b faults.Window) bool { return middle(a) == middle(b) }) {
		now := middle(at)
		next := slices.IndexFunc(r.Trace, func(p bench.Point) bool { return p.SimSeconds >= now.Seconds() })
		scene := drawn.At(now.Seconds(), r.Trace[next].Round, nil)
		if len(scene.Marks)+len(scene.Cut) == 0 {
			continue
		}
		if len(figures) == most {
			figures[most-1].Note += " Later faults are shown only on the curves."
			break
		}
		var names []string
		for _, w := range drawn.Windows {
			if w.From <= now && now < w.To && !slices.Contains(names, w.Name) {
				names = append(names, w.Name)
			}
		}
		figures = append(figures, Figure{
			Name: "network-" + at.Name, Title: fmt.Sprintf("The network at %v, during %s", now, strings.Join(names, " and ")), Note: drawn.Omitted,
			body: []painter{&networkMap{Sketch: drawn.Sketch, scene: scene}, sceneKey{scene}},
		})
	}
	return figures
}

// atLeastADecade keeps a scale from making much of agents that all but agree.
func atLeastADecade(values []float64) []float64 {
	a := newAxis(true)
	a.cover(values...)
	middle := (a.low + a.high) / 2
	return append(slices.Clip(values), math.Pow(10, middle-0.5), math.Pow(10, middle+0.5))
}

// linkLosses returns percentages.
func linkLosses(s *bench.Setup, r *bench.Result, drawn *sketch.Run) (losses [][2]float64, worst float64) {
	if len(r.Traffic) != 2*s.Network.EdgeCount() {
		return nil, 0
	}
	losses = make([][2]float64, len(drawn.Edges))
	for e, ends := range drawn.Edges {
		for side := range ends {
			link := r.Traffic[drawn.Link(ends[side], ends[1-side])]
			losses[e][side] = 100 * float64(link.Lost) / float64(link.Sent)
			if link.Sent > 0 {
				worst = max(worst, losses[e][side])
			}
		}
	}
	return losses, worst
}

const (
	maxLabelled           = 40
	maxDotted             = 500 // more nodes would hide the links
	networkPad  vg.Length = 18
)

func (m *networkMap) size() vg.Length {
	return min((bodyWidth-2*networkPad)/vg.Length(m.Width+1e-9), (bodyHeight-networkPad)/vg.Length(m.Height+1e-9))
}

func (m *networkMap) height() vg.Length { return m.size()*vg.Length(m.Height) + 2*networkPad }

// layers gathers what has one colour into one path, which keeps a large drawing small.
type layers [shades + 1]vg.Path

func (l *layers) of(scale *colorScale, value float64) *vg.Path {
	if math.IsNaN(value) {
		return &l[0]
	}
	return &l[1+scale.shade(value)]
}

func (l *layers) draw(c draw.Canvas, plain color.Color, put func(vg.Path)) {
	for i, path := range l {
		if len(path) == 0 {
			continue
		}
		c.SetColor(plain)
		if i > 0 {
			c.SetColor(shadeColor(i - 1))
		}
		put(path)
	}
}

func (m *networkMap) paint(c draw.Canvas) {
	places := make([]vg.Point, len(m.Nodes))
	for i, node := range m.Nodes {
		places[i] = c.Center().Add(vg.Point{X: vg.Length(node.X - m.Width/2), Y: vg.Length(node.Y - m.Height/2)}.Scale(m.size()))
	}
	m.paintEdges(c, places)

	radius, plain := min(max(m.size()*vg.Length(m.Spacing)*0.38, vg.Length(19/math.Sqrt(float64(len(places)))), 1.1), 6), absent
	dot := shape{corners: min(6+int(radius*3), 24), radius: radius}
	if m.nodes == nil {
		dot.radius, plain = radius*0.4, ink
	}
	hidden := make([]bool, len(places))
	for _, mark := range m.scene.Marks {
		for _, i := range mark.Nodes {
			hidden[i] = hidden[i] || mark.Hides
		}
	}
	var dots layers
	for i, place := range places {
		path := &dots[0]
		if m.nodes != nil {
			path = dots.of(m.scale, m.nodes[i])
		}
		if !hidden[i] {
			*path = append(*path, dot.outline(place)...)
		}
	}
	if m.links == nil || len(places) <= maxDotted {
		dots.draw(c, plain, c.Fill)
	}
	if last := len(places) - 1; m.Nodes[last].Hub && !hidden[last] {
		half := max(dot.radius, 3.5)
		fill(c, ink, rectangle(places[last].X-half, places[last].Y-half, 2*half, 2*half))
	}
	m.paintScene(c, places, radius)
	if len(places) <= maxLabelled {
		clearance := max(dot.radius, 3.5)
		for _, mark := range m.scene.Marks {
			clearance = max(clearance, radius*vg.Length(min(mark.Size, 1.3)))
		}
		m.label(c, places, clearance)
	}
}

// paintScene draws a mark larger than a small node if few have it, so that they can be found.
func (m *networkMap) paintScene(c draw.Canvas, places []vg.Point, radius vg.Length) {
	var cuts []vg.Point
	for _, link := range m.scene.Cut {
		from, to := places[link[0]], places[link[1]]
		way := to.Sub(from).Scale(0.5)
		start := min(radius/vg.Length(math.Hypot(float64(way.X), float64(way.Y))+1e-9), 0.5)
		cuts = append(cuts, from.Add(way.Scale(start)), from.Add(way))
	}
	if cuts != nil {
		paintCuts(c, vg.Length(min(max(16/math.Sqrt(float64(len(m.scene.Cut))), 0.8), 1.6)), cuts...)
	}
	for _, mark := range m.scene.Marks {
		var marked []vg.Point
		for _, i := range mark.Nodes {
			marked = append(marked, places[i])
		}
		paintMark(c, mark, max(radius, vg.Length(min(15/math.Sqrt(float64(len(marked))), 3))), marked...)
	}
}

func (m *networkMap) paintEdges(c draw.Canvas, places []vg.Point) {
	var lines layers
	add := func(path *vg.Path, from, to vg.Point) { path.Move(from); path.Line(to) }
	width := vg.Length(min(max(10/math.Sqrt(float64(len(m.Edges))), 0.2), 1))
	for e, ends := range m.Edges {
		a, b := places[ends[0]], places[ends[1]]
		if m.links == nil {
			add(&lines[0], a, b)
			continue
		}
		middle := a.Add(b).Scale(0.5)
		add(lines.of(m.scale, m.links[e][0]), a, middle)
		add(lines.of(m.scale, m.links[e][1]), b, middle)
	}
	if m.links != nil {
		width *= 1.6
	}
	c.SetLineStyle(draw.LineStyle{Color: absent, Width: width})
	lines.draw(c, absent, c.Stroke)
	for _, ends := range m.Arrows {
		from, to := places[ends[0]], places[ends[1]]
		if from != to {
			paintArrowhead(c, muted, from, from.Add(to.Sub(from).Scale(0.7)), min(2*width+0.3, 2))
		}
	}
}

// label names each node on the first side where the name covers no node and no
// other name. The white behind it keeps it legible over the edges.
func (m *networkMap) label(c draw.Canvas, places []vg.Point, radius vg.Length) {
	const height = 7
	var taken []vg.Rectangle
	for _, place := range places {
		taken = append(taken, rectangle(place.X-radius, place.Y-radius, 2*radius, 2*radius))
	}
	for i, node := range m.Nodes {
		name := shorten(node.Label, smallStyle, 70)
		width := smallStyle.Width(name) + 1
		dx, dy := radius+width/2+1, radius+height/2+1
		for _, side := range []vg.Point{{Y: dy}, {Y: -dy}, {X: dx}, {X: -dx}} {
			at := places[i].Add(side)
			at.X = min(max(at.X, c.Min.X+width/2), c.Max.X-width/2)
			box := rectangle(at.X-width/2, at.Y-height/2, width, height)
			if !slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
				return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
			}) {
				taken = append(taken, box)
				fill(c, translucent(color.White, 0.8), box)
				write(c, smallStyle, draw.XCenter, at.X, at.Y, name)
				break
			}
		}
	}
}
