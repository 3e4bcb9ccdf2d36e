package report

import (
	"bytes"
	"fmt"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/work"
)

const fifteenMethods = "algorithm=mb-adm,tb-adm,relaxed-admm,auto-admm,gradient-tracking,extra,diffusion,nids,subgradient," +
	"self-healing,robust-tracking,push-pull,newton-consensus,lt-admm,admm-tracking-gradient"

// byName takes ten rounds for each letter of the first value, and six more under loss.
func byName(values []string, _ int) work.Row {
	if values[1] == "0" {
		return converged(10 * len(values[0]))
	}
	return converged(10*len(values[0]) + 6)
}

func plotted(t *testing.T, p Plot, r *sweep.Results) Figure {
	t.Helper()
	f, _, err := p.Draw(r)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func seriesNames(f Figure) string {
	var names []string
	for _, s := range f.Series {
		names = append(names, s.Name)
	}
	return strings.Join(names, " | ")
}

func TestAPlotHasTheSizeThatWasAskedFor(t *testing.T) {
	r := madeUpResults(t, 1, byName, "algorithm=mb-adm,extra", "loss=0,0.2")
	f := plotted(t, Plot{Width: "8.89cm", Height: "2in"}, r)
	if pdf := must(PDF(f)); !bytes.Contains(pdf, []byte("/MediaBox [0 0 252.00 144.00]")) || !bytes.Contains(pdf, []byte("/FontFile2")) {
		t.Error("the PDF is not 252 by 144 points, with its font")
	}
	if svg := must(SVG(f)); !bytes.Contains(svg, []byte(`width="252pt" height="144pt"`)) || !bytes.Contains(svg, []byte("@font-face")) {
		t.Errorf("the SVG begins %.200s", svg)
	}
	file := must(PNG(f, 100))
	if size := must(png.Decode(bytes.NewReader(file))).Bounds().Size(); size.X != 350 || size.Y != 200 || !bytes.Contains(file, []byte("pHYs\x00\x00\x0f\x61")) {
		t.Errorf("the PNG has %v pixels, or not 3,937 to the metre", size)
	}
}

func TestAPlotNamesTheRunsThatWentOnAsRelaxedADMM(t *testing.T) {
	r := madeUpResults(t, 2, func(values []string, seed int) work.Row {
		row := byName(values, seed)
		if row.Algorithm = values[0]; values[0] == "mb-adm" && values[1] != "0" {
			row.RelaxedFromRound = 2
		}
		return row
	}, "algorithm=mb-adm,extra", "loss=0,0.2")
	for want, p := range map[string]Plot{
		"mb-adm | extra[]":                                    {Where: []string{"loss=0"}},
		"mb-adm (then relaxed ADMM)[]":                        {Where: []string{"loss=0.2", "algorithm=mb-adm"}},
		"Ours (then relaxed ADMM) | extra[]":                  {X: "loss", Label: []string{"mb-adm=Ours"}},
		"Ours, relaxed | extra[]":                             {X: "loss", Label: []string{"mb-adm=Ours, relaxed"}},
		"loss=0 | loss=0.2[mb-adm (then relaxed ADMM) extra]": {X: "algorithm"},
	} {
		f, notes, err := p.Draw(r)
		if got := fmt.Sprint(seriesNames(f), f.categories); err != nil || got != want {
			t.Fatalf("got %q and %v, want %q", got, err, want)
		}
		if said := strings.Contains(notes[0], "In 2 runs, mb-adm went on as relaxed ADMM"); said != strings.Contains(want, "relaxed") {
			t.Errorf("%s: %s", want, notes[0])
		}
	}
}

func TestAPlotDrawsTheChosenPointsUnderTheirLabels(t *testing.T) {
	r := madeUpResults(t, 3, byName, "algorithm=mb-adm;mb-adm:on-loss=hold;extra", "loss=0,0.07,0.2")
	for _, c := range []struct {
		plot Plot
		want string // the names, the x axis, and the first curve's last point
	}{
		{Plot{Where: []string{"loss=7%", "algorithm=extra,mb-adm"}}, "extra | mb-adm; rounds; 56 1e-06"},
		{Plot{X: "bytes", Where: []string{"loss=0"}, Label: []string{"mb-adm:on-loss=hold=μ=1", "mb-adm=Ours"}}, "Ours | μ=1 | extra; bytes sent (kB); 6 1e-06"},
		{Plot{Where: []string{"algorithm=extra", "loss=0..10%"}, Label: []string{"loss=0=no loss"}}, "no loss | loss=0.07; rounds; 50 1e-06"},
		{Plot{Where: []string{"algorithm=extra;mb-adm", "loss=0,0.2"}, Label: []string{"extra, loss=0=A", "0.2=lossy"}},
			"A | extra, lossy | mb-adm, loss=0 | mb-adm, lossy; rounds; 50 1e-06"},
		{Plot{X: "loss", Y: "rounds", Where: []string{"algorithm=extra"}, XLabel: "p"}, "; p; 20 56"},
		{Plot{X: "loss", Y: "bytes", Where: []string{"loss=0.2", "algorithm=extra"}}, "; message loss (%); 20 5.6"},
		{Plot{X: "algorithm", Y: "rounds", Where: []string{"algorithm=extra,mb-adm"}}, "loss=0 | loss=0.07 | loss=0.2; algorithm; 1 60"},
	} {
		f := plotted(t, c.plot, r)
		s, last := f.Series[0], len(f.Series[0].X)-1
		if got := fmt.Sprintf("%s; %s; %.6g %.6g", seriesNames(f), f.XLabel, s.X[last], s.Y[last]); got != c.want || f.Title+f.Note != "" {
			t.Errorf("%+v\ngives %s%s%s\nwant  %s", c.plot, got, f.Title, f.Note, c.want)
		}
	}
}

func TestAPlotThatCannotBeDrawnSaysWhy(t *testing.T) {
	r := madeUpResults(t, 1, byName, "algorithm=mb-adm,extra", "loss=0,0.2")
	for want, p := range map[string]Plot{
		"did you mean bytes?":          {X: "byte"},
		"did you mean error?":          {Y: "eror"},
		"only at the end of a run":     {Y: "converged"},
		"choose from algorithm, loss":  {Where: []string{"graph=ring"}},
		`unknown value "30%"`:          {Where: []string{"loss=30%"}},
		"did you mean extra?":          {Label: []string{"extre=E"}},
		"expected a length with its u": {Width: "3.5"},
		"too little room":              {Height: "1.3in"},
		"a log axis starts above 0":    {YScale: "log", YLim: "0..1"},
		"no place for loss=0":          {X: "loss", XScale: "log"},
		"a range must rise":            {XLim: "5..2"},
		"are not numbers":              {X: "algorithm", XLim: "0..1"},
	} {
		if _, _, err := p.Draw(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want %q", p, err, want)
		}
	}
}

func TestALineStopsAtTheLimits(t *testing.T) {
	r := madeUpResults(t, 1, byName, "algorithm=mb-adm", "loss=0") // a factor of ten in 10 rounds
	d := inspect(t, plotted(t, Plot{XLim: "0..50", YLim: "0.002..1"}, r))
	end := d.curves[0][len(d.curves[0])-1]
	if round := 20 + 30*(end[0]-d.places["20"][0])/(d.places["50"][0]-d.places["20"][0]); !(math.Abs(round-10*math.Log10(500)) < 0.1) {
		t.Errorf("the line leaves the chart in round %g", round)
	}
}

func TestAMethodHasOneColourInEveryFigure(t *testing.T) {
	r := madeUpResults(t, 1, byName, fifteenMethods, "loss=0,0.2")
	reversed := madeUpResults(t, 1, byName, "algorithm=extra,mb-adm", "loss=0")
	figures := sweepPage(r).Figures
	figures = append(figures, plotted(t, Plot{Where: []string{"algorithm=nids,extra"}}, r), plotted(t, Plot{}, reversed))
	for _, f := range figures {
		for _, c := range newCurves(f.Series, true) {
			if method, _, _ := strings.Cut(c.Name, ","); c.line.Color != palette.Method(method) {
				t.Errorf("%s has the colour %v in %s", c.Name, c.line.Color, f.Name)
			}
		}
	}
	dots := plotted(t, Plot{X: "algorithm"}, r)
	for k, method := range dots.categories {
		if got := newCurves(dots.Series, false)[1].colorAt(k); got != palette.Method(method) {
			t.Errorf("the dot of %s has the colour %v", method, got)
		}
	}
	page, _ := pageOf(t, "agents=3 algorithm=extra rounds=3", "")
	if got := newCurves(figure(t, page, "error-rounds").Series, true)[0].line.Color; got != palette.Method("extra") {
		t.Errorf("a run has the colour %v", got)
	}
}

func TestCurvesDifferWithoutTheirColours(t *testing.T) {
	r := madeUpResults(t, 1, byName, fifteenMethods, "loss=0,0.2")
	for _, p := range []Plot{{}, {Where: []string{"loss=0"}}, {Where: []string{"algorithm=mb-adm,subgradient"}}, {X: "loss"}} {
		seen := map[string]string{}
		for _, c := range newCurves(plotted(t, p, r).Series, true) {
			looks := fmt.Sprint(c.line.Dashes, c.shape)
			if seen[looks] != "" || !c.Markers && !c.sparseMarkers {
				t.Errorf("%s has no markers, or looks like %q", c.Name, seen[looks])
			}
			seen[looks] = c.Name
		}
	}
}

func TestTextsAreWholeApartAndOnThePage(t *testing.T) {
	const long = "mb-adm:mu=1.9216843689119585,beta=1.6014036407599648,on-loss=relax"
	for _, r := range []*sweep.Results{
		madeUpResults(t, 1, byName, fifteenMethods, "loss=0,0.2"),
		madeUpResults(t, 1, byName, "algorithm=extra;"+long, "loss=0;burst:rate=0.2,length=5"),
	} {
		for _, p := range []Plot{{X: "bytes", Width: "2in"}, {X: "loss"}, {X: "algorithm", Y: "rounds"}} {
			f := plotted(t, p, r)
			d := inspect(t, f)
			for _, name := range r.Study.Vary[0].Values {
				if !strings.Contains(strings.Join(d.texts, ""), name) {
					t.Errorf("%+v lacks %s", p, name)
				}
			}
			for i, a := range d.spans {
				overlaps := func(b [3]float64) bool { return a[0]+0.2 < b[1] && b[0]+0.2 < a[1] && math.Abs(a[2]-b[2]) < 7 }
				if a[0] < 0 || a[1] > f.layout.width.Points() || slices.ContainsFunc(d.spans[:i], overlaps) {
					t.Errorf("%+v has a text at %v, off the page or on another", p, a)
				}
			}
		}
	}
}

func TestACrowdOfArrowsStaysOnThePage(t *testing.T) {
	never := func([]string, int) work.Row { return work.Row{Status: bench.Unfinished, Error: 1} }
	r := madeUpResults(t, 1, never, "algorithm=extra,nids,diffusion,subgradient,tb-adm,mb-adm", "loss=0,0.2")
	for _, path := range inspect(t, plotted(t, Plot{X: "loss", Y: "rounds"}, r)).curves {
		if slices.ContainsFunc(path, func(at [2]float64) bool { return at[0] > 252 }) {
			t.Errorf("%v is off the page", path)
		}
	}
}

func TestAPlotOfRunningMeansSaysSo(t *testing.T) {
	r := madeUpResults(t, 1, byName, "ergodic=false,true", "loss=0")
	for where, want := range map[string]string{
		"ergodic=true": "ergodic relative error", "ergodic=false": "relative error", "loss=0": "relative error",
	} {
		if got := plotted(t, Plot{Where: []string{where}}, r).YLabel; got != want {
			t.Errorf("%s: the axis is %q, want %q", where, got, want)
		}
	}
}

func TestTheTimeAxisNamesTheClockOfThePointsDrawn(t *testing.T) {
	r := madeUpResults(t, 1, byName, "clock=virtual,real", "loss=0")
	for where, want := range map[string]string{
		"clock=real": "real time (s)", "clock=virtual": "simulated time (s)", "loss=0": "simulated or real time (s)",
	} {
		if got := plotted(t, Plot{X: "time", Where: []string{where}}, r).XLabel; got != want {
			t.Errorf("%s: the axis is %q, want %q", where, got, want)
		}
	}
}

func TestTheCaptionCountsNoSeedThatHasNotRun(t *testing.T) {
	r := madeUpResults(t, 2, byName, "algorithm=mb-adm", "loss=0")
	r.Study.Seeds = 20
	if _, notes, _ := (Plot{}).Draw(r); !strings.Contains(notes[0], "of up to 20 seeds") {
		t.Error(notes)
	}
}

func TestACurveOutsideTheLimitsIsNoted(t *testing.T) {
	r := madeUpResults(t, 1, byName, "algorithm=mb-adm", "loss=0")
	for _, c := range []struct {
		plot    Plot
		outside bool
	}{
		{Plot{XLim: "1e6..2e6"}, true}, {Plot{YLim: "1e3..1e4"}, true}, {Plot{XLim: "0..2e6"}, false}, {Plot{}, false},
	} {
		_, notes, err := c.plot.Draw(r)
		if err != nil || strings.Contains(strings.Join(notes, " "), "wholly outside") != c.outside {
			t.Errorf("%+v: %v, %v", c.plot, notes, err)
		}
	}
}

func TestALetterThatTheFontLacksIsSpeltWithinThePageAndNoted(t *testing.T) {
	r := madeUpResults(t, 1, byName, "algorithm=mb-adm,extra", "loss=0")
	f, notes, err := Plot{Label: []string{"extra=β 東京東京"}, YLabel: "京"}.Draw(r)
	if err != nil || !strings.Contains(strings.Join(notes, "\n"), "no 京 or 東") {
		t.Fatal(notes, err)
	}
	spelt := plotted(t, Plot{Label: []string{"extra=β <U+6771><U+4EAC><U+6771><U+4EAC>"}, YLabel: "<U+4EAC>"}, r)
	if !bytes.Equal(must(PDF(f)), must(PDF(spelt))) || !bytes.Equal(must(PNG(f, 50)), must(PNG(spelt, 50))) {
		t.Error("the figure is not laid out for the text that it shows")
	}
	if !bytes.Contains(must(SVG(f)), []byte("東京")) {
		t.Error("the SVG has lost the letters")
	}
}
