package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/internal/palette"
)

var (
	ink    = palette.RGB(0x1c2330)
	muted  = palette.RGB(0x5a6475)
	absent = palette.RGB(0xb9bfc9)
	faint  = palette.RGB(0xe4e7ec)
	stripe = palette.RGB(0xf4f5f7)

	barColor = palette.RGB(0x0072b2)

	// ramp runs from Okabe and Ito's yellow through their green and blue to
	// navy. It darkens all the way, so it reads in grey too.
	ramp = []color.NRGBA{palette.RGB(0xe6d632), palette.RGB(0x7fbf5a), palette.RGB(0x009e73), palette.RGB(0x0072b2), palette.RGB(0x1b2560)}
)

func translucent(c color.Color, opacity float64) color.Color {
	paint := color.NRGBAModel.Convert(c).(color.NRGBA)
	paint.A = uint8(255 * opacity)
	return paint
}

// shades is the number of steps in a scale: few enough that a large network can
// be drawn as one path for each.
const shades = 32

func shadeColor(shade int) color.NRGBA {
	whole, part := math.Modf((float64(shade) + 0.5) / shades * float64(len(ramp)-1))
	from, to := ramp[int(whole)], ramp[int(whole)+1]
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + part*(float64(b)-float64(a))) }
	return color.NRGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B), A: 255}
}

// colorScale maps values to shades, and paints itself as a bar.
type colorScale struct {
	axis
	label string
}

func newColorScale(label string, log bool, values []float64) *colorScale {
	s := &colorScale{newAxis(log), label}
	s.cover(values...)
	s.settle(0)
	return s
}

// shade must not be given a NaN.
func (s *colorScale) shade(value float64) int { return min(int(s.share(value)*shades), shades-1) }

func (s *colorScale) height() vg.Length { return 40 }

func (s *colorScale) paint(c draw.Canvas) {
	width := c.Size().X
	inset := min(45, width/7)
	c = draw.Crop(c, inset, -inset, 0, -6)
	step, y := c.Size().X/shades, c.Max.Y-7
	for shade := range shades {
		x := c.Min.X + vg.Length(shade)*step
		fill(c, shadeColor(shade), rectangle(x, y, c.Max.X-x, 7)) // overlapping, so that no seams show
	}
	for _, tick := range s.ticksUpTo(min(max(int(c.Size().X/25), 2), maxTicks)) {
		x := c.X((tick.Value - s.low) / (s.high - s.low))
		c.StrokeLine2(draw.LineStyle{Color: muted, Width: 0.5}, x, y, x, y-2)
		write(c, numberStyle, draw.XCenter, x, y-9, tick.Label)
	}
	write(c, labelStyle, draw.XCenter, c.Center().X, y-21, shorten(s.label, labelStyle, width))
}
