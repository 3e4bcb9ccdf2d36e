package report

import (
	"image/color"
	"maps"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/spec"
)

// curve is a series with its looks.
type curve struct {
	Series
	line   draw.LineStyle
	shape  shape
	joined bool
	shift  float64               // along x, so that whiskers stand side by side
	nudges map[float64]vg.Length // the same for the arrow at each x
}

// colorAt is the colour of the k-th point's marker and whisker.
func (c curve) colorAt(k int) color.Color {
	if c.pointColors != nil {
		return c.pointColors[k]
	}
	return c.line.Color
}

// There are 5 dashes and 8 shapes, so 40 curves in a row differ without their colours.
var dashes = [][]vg.Length{nil, {5, 2}, {1.2, 1.5}, {5, 1.5, 1.2, 1.5}, {2.5, 2.5}}

// look is a dash and a shape, by their indices.
type look struct{ dash, shape int }

// firstNotIn tries the other dashes, and then the other shapes.
func (l look) firstNotIn(taken map[look]bool) look {
	for k := range len(dashes) * len(shapes) {
		if next := (look{(l.dash + k) % len(dashes), (l.shape + k/len(dashes)) % len(shapes)}); !taken[next] {
			return next
		}
	}
	return l
}

// newCurves chooses looks that tell the series apart, in grey too. Series of one colour
// share a marker and differ in their dashes, as far as they have lines and the dashes last.
func newCurves(series []Series, joined bool) []curve {
	swatches := swatchesOf(series)
	ofColor := map[int]int{} // the number of series, by their swatch
	for _, swatch := range swatches {
		ofColor[swatch.Index]++
	}
	shared := len(ofColor) < len(series)
	hasBound := slices.ContainsFunc(series, func(s Series) bool { return s.dashed })

	curves := make([]curve, len(series))
	before := map[int]int{} // as ofColor, so far
	taken := map[look]bool{}
	for i, s := range series {
		group := swatches[i].Index
		dash, marker := group, group
		if shared || hasBound {
			dash = before[group]
		}
		if shared && (len(ofColor) == 1 || !joined || slices.Max(slices.Collect(maps.Values(ofColor))) > len(dashes)) {
			marker = i
		}
		free := look{dash % len(dashes), marker % len(shapes)}.firstNotIn(taken)
		taken[free] = true

		c := curve{Series: s, shape: shapes[free.shape], joined: joined}
		c.line = draw.LineStyle{Color: swatches[i].Color, Width: 1.2, Dashes: dashes[free.dash]}
		if s.dashed {
			c.line.Dashes = []vg.Length{4, 3}
			c.line.Width = 1
		} else {
			before[group]++
		}
		if !joined {
			c.Markers = true
			c.shift = 0.7 * ((float64(i)+0.5)/float64(len(series)) - 0.5)
		}
		curves[i] = c
	}
	markLookalikes(curves)
	return curves
}

// markLookalikes gives markers to the lines that would otherwise differ only in colour.
func markLookalikes(curves []curve) {
	for i, c := range curves {
		for j, other := range curves {
			if i != j && !c.Markers && slices.Equal(c.line.Dashes, other.line.Dashes) {
				curves[i].sparseMarkers = true
			}
		}
	}
}

// swatchesOf gives a method's series its colour, and each of the others one that is left.
func swatchesOf(series []Series) []palette.Swatch {
	var ofMethods []color.NRGBA
	for _, s := range series {
		if s.Method != "" {
			ofMethods = append(ofMethods, palette.Method(s.Method))
		}
	}
	free := append(palette.Besides(ofMethods...), muted)
	swatches := make([]palette.Swatch, len(series))
	others := 0
	for i, s := range series {
		switch {
		case s.swatch != nil:
			swatches[i] = *s.swatch
		case s.Method != "":
			first := slices.IndexFunc(series, func(o Series) bool { return spec.NameOf(o.Method) == spec.NameOf(s.Method) })
			swatches[i] = palette.Swatch{Color: palette.Method(s.Method), Index: first}
		default:
			swatches[i] = palette.Swatch{Color: free[others%len(free)], Index: i}
			others++
		}
	}
	return swatches
}
