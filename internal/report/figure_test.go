package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/floating"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// drawn is what an SVG holds.
type drawn struct {
	texts  []string
	places map[string][2]float64 // of the texts, with y up
	spans  [][3]float64          // of the texts that are not turned: left, right and y
	curves [][][2]float64        // the lines of the first colour
}

var coordinates = regexp.MustCompile(`[ML]([^,]+),([^MLZ]+)`)

// inspect fails the test unless the figure is well-formed XML of harmless
// elements, with every coordinate finite.
func inspect(t *testing.T, f Figure) drawn {
	t.Helper()
	d, inText := drawn{places: map[string][2]float64{}}, false
	number := func(s string) float64 {
		x, err := strconv.ParseFloat(s, 64)
		if err != nil || !floating.Finite(x) {
			t.Fatalf("%s has the coordinate %q", f.Name, s)
		}
		return x
	}
	var place [2]float64
	for decoder := xml.NewDecoder(bytes.NewReader(must(SVG(f)))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return d
		} else if err != nil {
			t.Fatalf("%s: %v", f.Name, err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) && (token.Name.Local != "style" || f.layout.width == 0) {
				t.Fatalf("%s has the element %s", f.Name, token.Name.Local)
			}
			attributes := map[string]string{}
			for _, a := range token.Attr {
				attributes[a.Name.Local] = a.Value
			}
			inText = token.Name.Local == "text"
			if inText {
				place = [2]float64{number(attributes["x"]) + number(attributes["textLength"])/2, -number(attributes["y"])}
				if left := number(attributes["x"]); place[1] > 0 { // a turned one has y below 0
					d.spans = append(d.spans, [3]float64{left, left + number(attributes["textLength"]), place[1]})
				}
			}
			var points [][2]float64
			for _, m := range coordinates.FindAllStringSubmatch(attributes["d"], -1) {
				points = append(points, [2]float64{number(m[1]), number(m[2])})
			}
			if strings.Contains(attributes["style"], "stroke:#0072B2") {
				d.curves = append(d.curves, points)
			}
		case xml.CharData:
			if inText {
				d.texts = append(d.texts, string(token))
				d.places[string(token)] = place
				inText = false
			}
		}
	}
}

func TestPointsLieAtTheTicksOfTheirValues(t *testing.T) {
	d := inspect(t, Figure{LogY: true, Series: []Series{{X: []float64{200, 400, 800}, Y: []float64{1, 50, 5}}}})
	curve := d.curves[0]
	baseline := curve[0][1] - d.places["1"][1] // of a label, below its tick
	for i, ticks := range [][2]string{{"200", "1"}, {"400", "50"}, {"800", "5"}} {
		x, y := d.places[ticks[0]][0], d.places[ticks[1]][1]+baseline
		if !floating.Near(math.Hypot(curve[i][0]-x, curve[i][1]-y), 0, 0.2) || !floating.Near(baseline, 0, 4) {
			t.Errorf("point %d is at %v, and the ticks %v at %g, %g", i, curve[i], ticks, x, y)
		}
	}
	if share := (curve[2][1] - curve[0][1]) / (curve[1][1] - curve[0][1]); !floating.Near(share, math.Log(5)/math.Log(50), 1e-3) {
		t.Errorf("5 lies %g of the way from 1 to 50, which is no log axis", share)
	}
}

func TestWholeNumbersGetWholeTicks(t *testing.T) {
	if d := inspect(t, Figure{Series: []Series{{X: []float64{0, 1}, Y: []float64{7, 9}}}}); strings.Join(d.texts, " ") != "0 1 7 8 9" {
		t.Errorf("the ticks are %q", d.texts)
	}
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	awkward := []float64{0, 1, -1, 1 + 1e-15, 1e-6, 5e-324, 1e300, math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}
	random := rand.New(rand.NewPCG(1, 1))
	some := func(n int) (values []float64) {
		for range n {
			values = append(values, awkward[random.IntN(len(awkward))])
		}
		return values
	}
	for trial := range 40 {
		n := trial % 5
		logX := trial&1 == 0
		logY := trial&2 == 0
		v := some(3)
		inspect(t, Figure{Name: "curves", LogX: logX, LogY: logY, levels: []level{{"level", v[2]}}, Series: []Series{
			{X: some(n), Y: some(n), low: some(n), high: some(n), Markers: trial&4 == 0},
		}})
		inspect(t, Figure{Name: "heat", heat: &Heat{Columns: []string{"a", "b"}, Rows: []string{"c"}, Log: logY, Cells: []Cell{{Value: v[0]}, {Value: v[1]}}}})
	}
}

func TestColumnsOfUnequalLengthAreAnError(t *testing.T) {
	if _, err := SVG(Figure{Series: []Series{{X: []float64{1}}}}); err == nil {
		t.Error("an X without its Y was drawn")
	}
}

func TestTheSameFigureGivesTheSamePDF(t *testing.T) {
	f := Figure{Title: "μ 東京 (\\", Series: []Series{{X: []float64{1, 2}, Y: []float64{3, 4}, low: []float64{2, 3}, high: []float64{4, 5}}}}
	first := must(PDF(f))
	if !bytes.HasPrefix(first, []byte("%PDF-")) || !bytes.Contains(first, []byte("/FontFile2")) {
		t.Error("it is no PDF with an embedded font")
	}
	if !bytes.Equal(first, must(PDF(f))) {
		t.Error("the second differs")
	}
}

func TestAnAxisHasOneNotationAndNoTicksWithoutValues(t *testing.T) {
	for want, y := range map[string][]float64{
		"0 1 2×10 5 5×10 5 10 6 2×10 6": {2e5, 2e6},
		"0 1":                           {math.Inf(1), math.Inf(1)},
	} {
		if d := inspect(t, Figure{Note: " ", LogY: true, Series: []Series{{X: []float64{0, 1}, Y: y}}}); strings.Join(d.texts, " ") != want {
			t.Errorf("the ticks for %v are %q", y, d.texts)
		}
	}
}

func TestShortLinesAndArrowsCarryTheirMarkers(t *testing.T) {
	long := Series{Method: "extra", X: []float64{0, 1000}, Y: []float64{1, 1000}}
	for name, s := range map[string]Series{
		"a short line": {Method: "mb-adm", X: []float64{0, 1}, Y: []float64{1, 2}, sparseMarkers: true},
		"an arrow":     {Method: "mb-adm", X: []float64{0}, Y: []float64{math.Inf(1)}, Markers: true},
	} {
		d := inspect(t, Figure{Series: []Series{s, long}})
		if !slices.ContainsFunc(d.curves, func(path [][2]float64) bool { return len(path) == shapes[0].corners }) {
			t.Errorf("%s has no marker", name)
		}
	}
}

func TestTextInAPNGHasItsTrueWidthAtAnyResolution(t *testing.T) {
	const kerned = "AVAVAVAVAVAVAVAV"
	for _, dpi := range []int{72, 600} {
		picture := must(png.Decode(bytes.NewReader(must(PNG(Figure{Title: kerned}, dpi)))))
		right := 0
		for y := range 22 * dpi / 72 { // the title's rows
			for x := range picture.Bounds().Dx() {
				if red, _, _, _ := picture.At(x, y).RGBA(); red < 0xc000 {
					right = max(right, x+1)
				}
			}
		}
		if got, want := float64(right)*72/float64(dpi), (margin + titleStyle.Width(kerned)).Points(); !floating.Near(got-want, 0, 1.5) {
			t.Errorf("at %d pixels to the inch the title ends at %g points, want %g", dpi, got, want)
		}
	}
}

func TestLinesWithTheSameDashesGetMarkers(t *testing.T) {
	curves := newCurves([]Series{{Method: "extra"}, {Method: "nids"}, {Name: "a bound", dashed: true}}, true)
	if !curves[0].sparseMarkers || !curves[1].sparseMarkers || curves[0].shape == curves[1].shape || curves[2].sparseMarkers {
		t.Errorf("%+v", curves)
	}
}
