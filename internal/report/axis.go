package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/internal/floating"
)

// axis is a range of places. On a log axis a value's place is its logarithm, so
// that no value can make the drawing overflow or panic.
type axis struct {
	log       bool
	low, high float64
	fractions bool // among its values; without any, ticks are whole numbers too
	empty     bool // no value has a place on it, so its range means nothing
	limits    limits
}

// limits are the ends of an axis that a user has chosen, as values. Nil leaves an end to the data.
type limits struct{ low, high *float64 }

// excludeAll reports whether all the values lie beyond one of the limits.
func (l limits) excludeAll(values []float64) bool {
	if len(values) == 0 {
		return false
	}
	return l.low != nil && slices.Max(values) < *l.low || l.high != nil && slices.Min(values) > *l.high
}

func newAxis(log bool) axis { return axis{log: log, low: math.Inf(1), high: math.Inf(-1)} }

// place is ±Inf for a value that lies off the axis whatever its range.
func (a *axis) place(value float64) float64 {
	const largest = 1e300
	switch {
	case a.log:
		return math.Log10(max(value, 0))
	case math.Abs(value) > largest:
		return value * math.Inf(1)
	}
	return value
}

// cover widens the range to hold the values.
func (a *axis) cover(values ...float64) {
	for _, value := range values {
		if place := a.place(value); floating.Finite(place) {
			a.low, a.high = min(a.low, place), max(a.high, place)
			a.fractions = a.fractions || value != math.Trunc(value)
		}
	}
}

// settle gives the range a width, and a share of that as room at each end.
func (a *axis) settle(room float64) {
	if a.low > a.high {
		a.low, a.high = 0, 1
		a.empty = a.limits == limits{}
	}
	pad := (a.high - a.low) * room
	if size := max(math.Abs(a.low), math.Abs(a.high)); a.high-a.low <= max(1e-9*size, 1e-300) || a.log && a.high-a.low < 1e-6 {
		pad = size / 2
		if a.log || size < 1e-290 {
			pad = 1
		}
	}
	a.low, a.high = a.low-pad, a.high+pad
}

// share is how far along the axis a value lies, from 0 to 1.
func (a *axis) share(value float64) float64 {
	return min(max((a.place(value)-a.low)/(a.high-a.low), 0), 1)
}

// reach is as share, but goes on past the ends for a value that has a place there.
func (a *axis) reach(value float64) float64 {
	const furthest = 1e6
	if place := a.place(value); floating.Finite(place) {
		return min(max((place-a.low)/(a.high-a.low), -furthest), furthest)
	}
	return a.share(value)
}

// beyond is 1 for a value above the axis whatever its range, or above its limits,
// −1 for one below, and otherwise 0.
func (a *axis) beyond(value float64) int {
	switch place := a.place(value); {
	case math.IsInf(place, 1), a.limits.high != nil && value > *a.limits.high:
		return 1
	case math.IsInf(place, -1), a.limits.low != nil && value < *a.limits.low:
		return -1
	}
	return 0
}

// applyLimits moves the ends of a settled range.
func (a *axis) applyLimits() {
	width := a.high - a.low
	if low := a.limits.low; low != nil {
		a.low = a.place(*low)
		a.fractions = a.fractions || *low != math.Trunc(*low)
	}
	if high := a.limits.high; high != nil {
		a.high = a.place(*high)
		a.fractions = a.fractions || *high != math.Trunc(*high)
	}
	switch { // if no data lies within a single limit
	case a.low < a.high:
	case a.limits.high == nil:
		a.high = a.low + max(width, math.Abs(a.low))
	default:
		a.low = a.high - max(width, math.Abs(a.high))
	}
}

const maxTicks = 9

// ticksUpTo returns about so many round values or fewer, with labels for the handler [powers].
func (a *axis) ticksUpTo(most int) []plot.Tick {
	var ticks []plot.Tick
	add := func(place float64, label string) {
		if a.holds(place) {
			place = min(max(place, a.low), a.high)
			ticks = append(ticks, plot.Tick{Value: place, Label: strings.ReplaceAll(label, "-", "−")})
		}
	}
	var values []float64
	switch decades := a.high - a.low; {
	case a.empty:
	case !a.log:
		values = roundValues(a.low, a.high, min(most, 7))
		values = slices.DeleteFunc(values, func(value float64) bool { return !a.fractions && math.Abs(value-math.Round(value)) >= 1e-9 })
	case decades < 0.8:
		values = roundValues(math.Pow(10, a.low), math.Pow(10, a.high), min(most, 7))
	case decades < 2.5 && (3*decades <= float64(most) || decades < 1.5):
		for power := math.Floor(a.low); power <= a.high; power++ {
			for _, digit := range []float64{1, 2, 5} {
				values = append(values, digit*math.Pow(10, power))
			}
		}
	default:
		step := math.Ceil(decades / float64(most))
		for k := math.Floor(a.low / step); (k-1)*step < a.high; k++ {
			add(k*step, "10^"+strconv.Itoa(int(k*step)))
		}
	}
	values = slices.DeleteFunc(values, func(value float64) bool { return !a.holds(a.place(value)) })
	label := tickLabel
	if slices.ContainsFunc(values, needsPower) { // one axis has one notation
		label = powerLabel
	}
	for _, value := range values {
		add(a.place(value), label(value))
	}
	return ticks
}

// holds reports whether a place lies in the range, to within rounding.
func (a *axis) holds(place float64) bool {
	slack := 1e-9 * (a.high - a.low)
	return a.low-slack <= place && place <= a.high+slack
}

// roundValues returns multiples of 1, 2 or 5 times a power of ten, with at most so many steps between them.
func roundValues(low, high float64, most int) []float64 {
	least := (high - low) / float64(most)
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < least {
			step *= factor
		}
	}
	var values []float64
	for k := math.Ceil(low/step - 1e-9); (k-1e-9)*step <= high && len(values) < 8; k++ {
		values = append(values, k*step)
	}
	return values
}

func needsPower(value float64) bool {
	size := math.Abs(value)
	return value != 0 && (size < 1e-3 || size >= 1e6)
}

func tickLabel(value float64) string {
	if value == 0 || needsPower(value) {
		return powerLabel(value)
	}
	return strconv.FormatFloat(value, 'g', 11, 64)
}

func powerLabel(value float64) string {
	if value == 0 {
		return "0"
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', 10, 64), "e")
	power, _ := strconv.Atoi(exponent) // what was just formatted parses
	digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	return strings.TrimPrefix(digits+"×10^", "1×") + strconv.Itoa(power)
}

// About what the axes take from a chart's width and height, with their labels.
const (
	yAxisRoom vg.Length = 42
	xAxisRoom vg.Length = 28
)

// newPlot returns empty axes in our style, for a chart of that size.
func newPlot(xLabel, yLabel string, size vg.Point) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text = strings.Join(wrap(xLabel, labelStyle, size.X-yAxisRoom-10), "\n")
	p.Y.Label.Text = strings.Join(wrap(yLabel, labelStyle, size.Y-xAxisRoom-10), "\n")
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Label.TextStyle.Font = labelStyle.Font
		a.Label.TextStyle.Color = ink
		a.Label.TextStyle.Handler, a.Tick.Label.Handler = labelStyle.Handler, tickStyle.Handler
		a.Label.Padding = 4
		a.Tick.Label.Font, a.Tick.Label.Color = tickStyle.Font, ink
		a.Color = muted
		a.Tick.Color = muted
		a.Tick.Length = 3
		a.Padding = 0
	}
	p.X.Tick.Label.YAlign = -1.2 // clear of the ticks
	return p
}

// applyUp makes this the vertical axis of a plot, about so long.
func (a *axis) applyUp(drawn *plot.Axis, length vg.Length) {
	a.apply(drawn, a.ticksUpTo(min(max(int(length/14), 3), maxTicks)))
}

// applyAcross makes this the horizontal axis, with as many ticks as have room for their labels.
func (a *axis) applyAcross(drawn *plot.Axis, length vg.Length) {
	collide := func(ticks []plot.Tick) bool {
		for i := 1; i < len(ticks); i++ {
			apart := length * vg.Length((ticks[i].Value-ticks[i-1].Value)/(a.high-a.low))
			if (numberStyle.Width(ticks[i].Label)+numberStyle.Width(ticks[i-1].Label))/2+6 > apart {
				return true
			}
		}
		return false
	}
	ticks := a.ticksUpTo(maxTicks)
	for most := maxTicks - 1; most >= 2 && collide(ticks); most-- {
		ticks = a.ticksUpTo(most)
	}
	a.apply(drawn, ticks)
}

func (a *axis) apply(drawn *plot.Axis, ticks []plot.Tick) {
	drawn.Min, drawn.Max = a.low, a.high
	drawn.Tick.Marker, drawn.Tick.Label.Handler = plot.ConstantTicks(ticks), numberStyle.Handler
}

// nameTicks puts names at 0, 1, 2, … along an axis about so long. Where they
// would collide it leaves some out, or slants them.
func nameTicks(drawn *plot.Axis, names []string, length vg.Length, horizontal bool) {
	room, widest := length/vg.Length(len(names)), vg.Length(100)
	if horizontal {
		widest = max(widest, room-4)
	}
	every := int(math.Ceil(float64(lineHeight / room)))
	var ticks []plot.Tick
	for i := 0; i < len(names); i += every {
		label := shorten(names[i], tickStyle, widest)
		if horizontal && tickStyle.Width(label)+4 > room*vg.Length(every) {
			s := &drawn.Tick.Label
			s.Rotation = math.Pi / 4
			s.XAlign = draw.XRight
			s.YAlign = draw.YCenter
		}
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: label})
	}
	drawn.Min = -0.5
	drawn.Max = float64(len(names)) - 0.5
	drawn.Tick.Marker = plot.ConstantTicks(ticks)
}

// slantRoom is the height that slanted names take from a plot.
func slantRoom(drawn *plot.Axis) vg.Length {
	var room vg.Length
	for _, tick := range drawn.Tick.Marker.Ticks(drawn.Min, drawn.Max) {
		room = max(room, drawn.Tick.Label.Width(tick.Label)*vg.Length(math.Sin(drawn.Tick.Label.Rotation)))
	}
	return room
}
