package report

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/sketch"
)

// networkMap is a sketch with its nodes or its links in colour. A NaN is grey.
type networkMap struct {
	*sketch.Sketch
	nodes []float64    // nil leaves them plain
	links [][2]float64 // of each edge, from its first end and from its second; nil leaves them plain
	scale *colorScale
}

func networkFigures(s *bench.Setup, r *bench.Result) []Figure {
	drawn := sketch.New(s)
	agents := Figure{Name: "network-error", Title: "The network", Note: drawn.Omitted, body: []painter{&networkMap{Sketch: drawn}}}
	if errors := agentErrors(s, r, drawn); slices.ContainsFunc(errors, func(x float64) bool { return !math.IsNaN(x) }) {
		agents.Title += ", by each agent’s final error"
		scale := newColorScale(ergodic(r.Experiment.Ergodic)+"relative error", true, atLeastADecade(errors))
		agents.body = []painter{&networkMap{Sketch: drawn, nodes: errors, scale: scale}, scale}
		if len(r.Gone) > 0 {
			agents.Note += " Grey agents are down for good."
		}
	}
	if s.Algorithm.Hub {
		agents.Note += " The square is the hub, which holds no data."
	}
	figures, lostTo := []Figure{agents}, "a fault"
	if r.Radio != nil {
		figures, lostTo = append(figures, energyMap(s, r.Radio, drawn)), "a fault or the medium"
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
		body: []painter{&networkMap{Sketch: drawn, links: losses, scale: scale}, scale},
	})
}

func agentErrors(s *bench.Setup, r *bench.Result, drawn *sketch.Sketch) []float64 {
	gone := map[string]bool{}
	for _, name := range r.Gone {
		gone[name] = true
	}
	errors := slices.Repeat([]float64{math.NaN()}, len(drawn.Nodes))
	for i, node := range drawn.Nodes {
		if !node.Hub && !gone[s.Graph.Name(node.Agent)] {
			errors[i] = r.AgentErrors[node.Agent]
		}
	}
	return errors
}

// atLeastADecade keeps a scale from making much of agents that all but agree.
func atLeastADecade(values []float64) []float64 {
	a := newAxis(true)
	a.cover(values...)
	middle := (a.low + a.high) / 2
	return append(slices.Clip(values), math.Pow(10, middle-0.5), math.Pow(10, middle+0.5))
}

// linkLosses returns percentages.
func linkLosses(s *bench.Setup, r *bench.Result, drawn *sketch.Sketch) (losses [][2]float64, worst float64) {
	g := s.Network
	if len(r.Traffic) != 2*g.EdgeCount() {
		return nil, 0
	}
	first := make([]int, g.Len()+1) // each sender's first link
	for i := range g.Len() {
		first[i+1] = first[i] + g.Degree(i)
	}
	losses = make([][2]float64, len(drawn.Edges))
	for e, ends := range drawn.Edges {
		for side := range ends {
			from, to := drawn.Nodes[ends[side]].Agent, drawn.Nodes[ends[1-side]].Agent
			k, _ := slices.BinarySearch(g.Neighbors(from), to)
			link := r.Traffic[first[from]+k]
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
	if m.nodes == nil {
		radius, plain = radius*0.4, ink
	}
	dot := shape{corners: min(6+int(radius*3), 24), radius: radius}
	var dots layers
	for i, place := range places {
		path := &dots[0]
		if m.nodes != nil {
			path = dots.of(m.scale, m.nodes[i])
		}
		*path = append(*path, dot.outline(place)...)
	}
	if m.links == nil || len(places) <= maxDotted {
		dots.draw(c, plain, c.Fill)
	}
	if last := len(places) - 1; m.Nodes[last].Hub {
		radius = max(radius, 3.5)
		fill(c, ink, rectangle(places[last].X-radius, places[last].Y-radius, 2*radius, 2*radius))
	}
	if len(places) <= maxLabelled {
		m.label(c, places, max(radius, 2))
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
