package report

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/palette"
)

// laneChart paints a [Timeline]: a lane for each agent, a time axis and a legend.
type laneChart struct {
	network  *topology.Graph
	spans    []actor.Span
	packets  []channel.Event
	end      time.Duration
	timeName string
}

const (
	timeAxisHeight vg.Length = 28
	laneKeyHeight  vg.Length = 26
	// minSlant keeps messages that take no time from lying on one another.
	minSlant vg.Length = 7
)

var (
	stepColor = palette.RGB(0xbcd9ee)
	heldColor = palette.RGB(0xe69f00)
	lostColor = palette.RGB(0xd55e00)
)

func (l *laneChart) laneHeight() vg.Length { return min(max(230/vg.Length(l.network.Len()), 13), 34) }

func (l *laneChart) height() vg.Length {
	return vg.Length(l.network.Len())*l.laneHeight() + timeAxisHeight + laneKeyHeight
}

// laneArea is where the lanes lie.
type laneArea struct {
	draw.Canvas
	end        time.Duration
	lane, half vg.Length // the height of a lane, and half that of a bar
}

func (a laneArea) x(at time.Duration) vg.Length { return a.X(float64(min(at, a.end)) / float64(a.end)) }

func (a laneArea) y(agent int) vg.Length { return a.Max.Y - (vg.Length(agent)+0.5)*a.lane }

func (l *laneChart) paint(c draw.Canvas) {
	names := make([]string, l.network.Len())
	for agent := range names {
		names[agent] = shorten(l.network.Name(agent), tickStyle, 60)
	}
	area := laneArea{
		Canvas: draw.Crop(c, widest(names, tickStyle)+5, -6, timeAxisHeight+laneKeyHeight, 0),
		end:    l.end, lane: l.laneHeight(), half: min(l.laneHeight()/4+0.5, 4.5),
	}
	for agent, name := range names {
		write(c, tickStyle, draw.XRight, area.Min.X-5, area.y(agent), name)
		paintWait(c, area.Min.X, area.Max.X, area.y(agent))
	}
	// A step that has begun is finished, even in an outage, so steps lie on top.
	for _, kind := range []actor.SpanKind{actor.Held, actor.Down, actor.Stepping} {
		for _, s := range l.spans {
			if s.Kind == kind {
				paintSpan(c, kind, area.x(s.From), area.x(s.To), area.y(s.Agent), area.half)
			}
		}
	}
	l.paintPackets(area)
	l.paintFreshCounts(area)
	l.nameAwaited(area, names)
	l.paintTimeAxis(area)
	l.paintKey(draw.Crop(c, 0, 0, 0, laneKeyHeight-c.Size().Y))
}

func paintWait(c draw.Canvas, from, to, y vg.Length) {
	c.StrokeLine2(draw.LineStyle{Color: absent, Width: 0.9, Dashes: []vg.Length{1, 1.5}}, from, y, to, y)
}

func paintSpan(c draw.Canvas, kind actor.SpanKind, from, to, y, half vg.Length) {
	switch kind {
	case actor.Held:
		fill(c, heldColor, rectangle(from, y-1.4, to-from, 2.8))
	case actor.Down:
		fill(c, muted, rectangle(from, y-half, to-from, 2*half))
	case actor.Stepping:
		bar := rectangle(from, y-half, max(to-from, 0.6), 2*half)
		fill(c, stepColor, bar)
		c.SetLineStyle(draw.LineStyle{Color: barColor, Width: 0.5})
		c.Stroke(bar.Path())
	}
}

func (l *laneChart) paintFreshCounts(area laneArea) {
	for _, s := range l.spans {
		from, to, count := area.x(s.From), area.x(s.To), strconv.Itoa(s.Fresh)
		switch width := smallStyle.Width(count); {
		case s.Kind != actor.Stepping || s.From == 0 || l.network.Degree(s.Agent) == 1 && s.Fresh == 1:
		case to-from > width+0.5:
			write(area.Canvas, smallStyle, draw.XCenter, (from+to)/2, area.y(s.Agent), count)
		case l.idleAfter(s, area) > width+2:
			write(area.Canvas, smallStyle, draw.XLeft, to+1, area.y(s.Agent)+3.5, count)
		}
	}
}

// nameAwaited writes on each wait for τ whom it is for, if there is room.
func (l *laneChart) nameAwaited(area laneArea, names []string) {
	for _, s := range l.spans {
		if s.Kind != actor.Held {
			continue
		}
		from, to := area.x(s.From), area.x(s.To)
		for _, words := range []string{"for " + names[s.Awaited], names[s.Awaited]} {
			if width := smallStyle.Width(words) + 2; width <= to-from {
				fill(area.Canvas, heldColor, rectangle((from+to-width)/2, area.y(s.Agent)-3.7, width, 7.4))
				write(area.Canvas, smallStyle, draw.XCenter, (from+to)/2, area.y(s.Agent), words)
				break
			}
		}
	}
}

// idleAfter is the room between a step and the agent's next.
func (l *laneChart) idleAfter(step actor.Span, area laneArea) vg.Length {
	next := l.end
	for _, s := range l.spans {
		if s.Agent == step.Agent && s.Kind == actor.Stepping && s.Step > step.Step {
			next = min(next, s.From)
		}
	}
	return area.x(next) - area.x(step.To)
}

// isLost is false for a packet that arrived, and was only no longer new.
func isLost(e channel.Event) bool { return e.Fate == channel.Dropped && e.Cause != faults.CauseStale }

func (l *laneChart) paintPackets(area laneArea) {
	opacity := min(max(8/math.Sqrt(float64(len(l.packets)+1)), 0.35), 0.9)
	usual := l.medianDelay()
	for _, lost := range []bool{false, true} { // losses on top
		for _, e := range l.packets {
			if isLost(e) != lost {
				continue
			}
			if lost && e.At == e.SentAt { // drawn to where it would have arrived, about
				e.At = min(e.SentAt+usual, l.end)
			}
			edge := vg.Length(math.Copysign(float64(area.half), float64(e.From-e.To)))
			from := vg.Point{X: area.x(e.SentAt), Y: area.y(e.From) + edge}
			to := vg.Point{X: area.x(e.At), Y: area.y(e.To) - edge}
			if e.At > l.end { // cut it where it leaves the figure
				to.Y = from.Y + (to.Y-from.Y)*vg.Length(float64(l.end-e.SentAt)/float64(e.At-e.SentAt))
			} else if e.Resend == 0 {
				from.X = min(from.X, max(to.X-minSlant, area.x(l.middleOfStep(e))))
			}
			paintPacket(area.Canvas, from, to, packetLook{lost: lost, resent: e.Resend > 0, ends: e.At <= l.end, opacity: opacity})
		}
	}
}

func (l *laneChart) medianDelay() time.Duration {
	var delays []time.Duration
	for _, e := range l.packets {
		if !isLost(e) {
			delays = append(delays, e.At-e.SentAt)
		}
	}
	if len(delays) == 0 {
		return 0
	}
	slices.Sort(delays)
	return delays[len(delays)/2]
}

// middleOfStep is of the step that made a packet, which its arrow may not start before.
func (l *laneChart) middleOfStep(e channel.Event) time.Duration {
	for _, s := range l.spans {
		if s.Kind == actor.Stepping && s.Agent == e.From && s.Step == e.Step {
			return (s.From + s.To) / 2
		}
	}
	return e.SentAt
}

type packetLook struct {
	lost, resent, ends bool
	opacity            float64
}

func paintPacket(c draw.Canvas, from, to vg.Point, look packetLook) {
	line := draw.LineStyle{Color: translucent(ink, look.opacity), Width: 0.35}
	if look.lost {
		line = draw.LineStyle{Color: lostColor, Width: 0.5}
	}
	if look.resent {
		line.Dashes = []vg.Length{2, 1.2}
	}
	c.StrokeLine2(line, from.X, from.Y, to.X, to.Y)
	switch {
	case !look.ends:
	case look.lost:
		const arm = 1.7
		cross := draw.LineStyle{Color: lostColor, Width: 0.9}
		c.StrokeLine2(cross, to.X-arm, to.Y-arm, to.X+arm, to.Y+arm)
		c.StrokeLine2(cross, to.X-arm, to.Y+arm, to.X+arm, to.Y-arm)
	default:
		paintArrowhead(c, line.Color, from, to, 1)
	}
}

func paintArrowhead(c draw.Canvas, paint color.Color, from, tip vg.Point, size vg.Length) {
	way := tip.Sub(from)
	along := way.Scale(size / vg.Length(math.Hypot(float64(way.X), float64(way.Y))))
	base, across := tip.Sub(along.Scale(2.8)), vg.Point{X: -along.Y, Y: along.X}
	c.FillPolygon(paint, []vg.Point{tip, base.Add(across), base.Sub(across)})
}

func (l *laneChart) paintTimeAxis(area laneArea) {
	unit, symbol := time.Millisecond, "ms"
	if l.end > 5*time.Second {
		unit, symbol = time.Second, "s"
	}
	line, y := draw.LineStyle{Color: muted, Width: 0.5}, area.Min.Y-1
	area.StrokeLine2(line, area.Min.X, y, area.Max.X, y)
	for _, value := range roundValues(0, float64(l.end)/float64(unit), 7) {
		x := area.x(time.Duration(value * float64(unit)))
		area.StrokeLine2(line, x, y, x, y-2.5)
		write(area.Canvas, numberStyle, draw.XCenter, x, y-8, tickLabel(value))
	}
	write(area.Canvas, labelStyle, draw.XCenter, area.Center().X, y-19, l.timeName+" ("+symbol+")")
}

// paintKey explains the marks that the figure has: of agents in one row, and of messages in the next.
func (l *laneChart) paintKey(c draw.Canvas) {
	const sample = 15
	x, y := c.Min.X, c.Max.Y-7
	label := func(name string) {
		write(c, tickStyle, draw.XLeft, x+sample+4, y, name)
		x += sample + 15 + tickStyle.Width(name)
	}
	span := func(kind actor.SpanKind, name string) {
		if slices.ContainsFunc(l.spans, func(s actor.Span) bool { return s.Kind == kind }) {
			paintSpan(c, kind, x, x+sample, y, 3.5)
			label(name)
		}
	}
	span(actor.Stepping, "steps")
	paintWait(c, x, x+sample, y)
	label("waits")
	span(actor.Held, "has S, but waits for τ, for the agent named")
	span(actor.Down, "is down")

	x, y = c.Min.X, y-12
	packet := func(look packetLook, name string, is func(channel.Event) bool) {
		if slices.ContainsFunc(l.packets, is) {
			look.ends, look.opacity = true, 0.9
			paintPacket(c, vg.Point{X: x, Y: y}, vg.Point{X: x + sample, Y: y}, look)
			label(name)
		}
	}
	packet(packetLook{}, "message", func(e channel.Event) bool { return !isLost(e) })
	packet(packetLook{lost: true}, "lost", isLost)
	packet(packetLook{resent: true}, "sent again", func(e channel.Event) bool { return e.Resend > 0 })
}
