package report

import (
	"image/color"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

var (
	titleStyle = style(11, ink)
	labelStyle = style(9, ink)
	tickStyle  = style(8, ink)
	levelStyle = style(8, muted)
	noteStyle  = style(7.5, muted)
	smallStyle = style(6.5, ink)

	// numberStyle is for the labels of ticks, which may have exponents.
	numberStyle = text.Style{Color: ink, Font: tickStyle.Font, YAlign: draw.YCenter, Handler: powers{plot.DefaultTextHandler}}
)

func style(size vg.Length, paint color.Color) text.Style {
	return text.Style{Color: paint, Font: font.From(sans, size), YAlign: draw.YCenter, Handler: scripts{plot.DefaultTextHandler}}
}

// write draws one line of text, centred on y, and aligned on x as asked.
func write(c draw.Canvas, s text.Style, align text.XAlignment, x, y vg.Length, line string) {
	s.XAlign = align
	c.FillText(s, vg.Point{X: x, Y: y}, line)
}

// printable makes text one line, without the characters that XML forbids.
func printable(line string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, line)
}

// shorten makes text printable, and cuts out its middle until it fits: names
// often differ only at one end.
func shorten(line string, s text.Style, width vg.Length) string {
	line = printable(line)
	runes := []rune(line)
	for keep := min(len(runes)/2, int(width/4)); keep >= 0 && s.Width(line) > width; keep-- {
		line = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return line
}

func widest(lines []string, s text.Style) (width vg.Length) {
	for _, line := range lines {
		width = max(width, s.Width(printable(line)))
	}
	return width
}

// wrap breaks a name into lines, where it can after a space or a mark. Only a name
// of more than about five lines is shortened.
func wrap(name string, s text.Style, width vg.Length) []string {
	var lines []string
	for rest := []rune(shorten(name, s, 5*width)); len(rest) > 0; {
		fits := 1
		for fits < len(rest) && s.Width(strings.TrimRight(string(rest[:fits+1]), " ")) <= width {
			fits++
		}
		if fits < len(rest) {
			fits = breakAt(rest[:fits])
		}
		lines = append(lines, strings.TrimSpace(string(rest[:fits])))
		rest = rest[fits:]
	}
	return lines
}

// breakAt returns how much of a full line to keep.
func breakAt(line []rune) int {
	for _, marks := range []string{" ,:;/", "-_="} {
		for i, r := range slices.Backward(line) {
			if strings.ContainsRune(marks, r) && 3*i >= len(line) {
				return i + 1
			}
		}
	}
	return len(line)
}

// paragraph is text wrapped to the width of a figure.
type paragraph struct {
	lines []string
	style text.Style
}

func newParagraph(words string, s text.Style, width vg.Length) paragraph {
	p := paragraph{style: s}
	for word := range strings.FieldsSeq(words) {
		word = shorten(word, s, width)
		if last := len(p.lines) - 1; last >= 0 && s.Width(p.lines[last]+" "+word) <= width {
			p.lines[last] += " " + word
		} else {
			p.lines = append(p.lines, word)
		}
	}
	return p
}

const leading = 1.25

func (p paragraph) height() vg.Length {
	if p.lines == nil {
		return 0
	}
	return (vg.Length(len(p.lines)) + 0.8) * leading * p.style.Font.Size
}

func (p paragraph) paint(c draw.Canvas) {
	for i, line := range p.lines {
		write(c, p.style, draw.XLeft, c.Min.X, c.Max.Y-(vg.Length(i)+0.8)*leading*p.style.Font.Size, line)
	}
}

// powers is a text handler for our own tick labels, which raises what follows a caret.
type powers struct{ text.Handler }

const exponentScale = 0.75

func (h powers) Box(label string, f font.Font) (width, height, depth vg.Length) {
	base, exponent, _ := strings.Cut(label, "^")
	width, height, depth = h.Handler.Box(base, f)
	extra, _, _ := h.Handler.Box(exponent, f)
	return width + extra*exponentScale, height, depth
}

func (h powers) Draw(c vg.Canvas, label string, s text.Style, at vg.Point) {
	base, exponent, _ := strings.Cut(label, "^")
	at.X += vg.Length(s.XAlign) * s.Width(label)
	s.XAlign, s.Handler = draw.XLeft, h.Handler
	h.Handler.Draw(c, base, s, at)
	at = at.Add(vg.Point{X: s.Width(base), Y: s.Font.Size * (0.35 + vg.Length(s.YAlign+0.5)*0.3)})
	s.Font.Size *= exponentScale
	h.Handler.Draw(c, exponent, s, at)
}
