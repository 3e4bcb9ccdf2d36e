package report

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/browser"
)

// oddNames are short enough to be drawn in full.
var oddNames = []string{`</svg><script>`, `<img src=x>`, `<text x='1'>`, `a&amp;b]]>`, "東京", "=1+1"}

func oddRing() string {
	links := "from,to\n"
	for i, name := range oddNames {
		links += fmt.Sprintf("%q,%q\n", name, oddNames[(i+1)%len(oddNames)])
	}
	return links
}

func TestTextStaysTextInEveryPartOfAFigure(t *testing.T) {
	for name, want := range map[string]string{oddNames[0]: oddNames[0], `"><text &`: `"><text &`, "a\x00\nb\xff": "a\uFFFD b\uFFFD", "2^3 $x$": "2^3 $x$"} {
		one := []float64{1}
		for count, f := range map[int]Figure{
			7: {categories: []string{name}, Series: []Series{{Name: name, X: one, Y: one}}, levels: []level{{name, 1}}},
			8: {heat: &Heat{Columns: []string{name}, Rows: []string{name}, Label: name, Cells: []Cell{{Text: name}}}},
		} {
			f.Title = name
			f.Note = name
			f.XLabel = name
			f.YLabel = name
			texts := inspect(t, f).texts
			if found := slices.DeleteFunc(slices.Clone(texts), func(s string) bool { return s != want }); len(found) != count {
				t.Errorf("%q is not %d times among %q", want, count, texts)
			}
		}
	}
}

func TestReportsShowInChromiumOfflineWithNamesAsText(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	tab := browser.Start(t, "file://"+dir+"/report.html")
	run, _ := pageOf(t, "graph=<b>links.csv loss=0.2 rounds=9 fault=crash:agents=東京,at=2ms", oddRing())
	run.Figures = run.Figures[1:3] // a PDF is slow to make under the race detector
	study := sweepPage(must(sweep.Run(t.Context(), sweep.Study{
		Base: experiment(t, "rounds=9"), Vary: axes("graph=<i>a.csv,<u>b.csv", "loss=0,0.1"),
	}, sweep.Options{ReadFile: func(string) ([]byte, error) { return []byte(oddRing()), nil }})))

	for _, c := range []struct {
		page             Document
		figures, inTable []string
	}{{run, oddNames, []string{"東京", "<b>links.csv"}}, {study, []string{"graph=<i>a.csv"}, []string{"<u>b.csv"}}} {
		if err := c.page.Save(dir); err != nil {
			t.Fatal(err)
		}
		tab.Open("file://" + dir + "/report.html")
		for selector, wanted := range map[string][]string{"svg text": c.figures, "td": c.inTable, "pre": {c.page.Command}, "h1": {c.page.Title}} {
			shown := tab.Text(fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent)", selector))
			for _, want := range wanted {
				if !strings.Contains(shown, want) {
					t.Errorf("%q is in no %s: %s", want, selector, shown)
				}
			}
		}
		if n := tab.Text(`document.querySelectorAll("script, img, b, i, u").length`); n != "0" {
			t.Errorf("%s names became elements", n)
		}
		tab.CheckFits()
		const visible = `[...document.querySelectorAll("figure svg")].filter(svg => svg.clientWidth > 400 && svg.clientHeight > 200).length`
		if got, want := tab.Text(visible), fmt.Sprint(len(c.page.Figures)); got != want {
			t.Errorf("%s of %s figures show", got, want)
		}
		const outside = `[...document.querySelectorAll("svg text")].filter(text => {
			const a = text.getBoundingClientRect(), b = text.ownerSVGElement.getBoundingClientRect();
			return a.left < b.left || a.right > b.right || a.top < b.top || a.bottom > b.bottom;
		}).map(text => text.textContent)`
		if cut := tab.Text(outside); cut != "" {
			t.Errorf("these texts run off their figures: %s", cut)
		}
	}
}

func TestSavingReplacesTheEarlierFiguresAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	if err := (Page{Figures: []Figure{{Name: "earlier"}}}).Save(dir); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "figures", "mine.svg"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := (Page{Figures: []Figure{{Name: "../Up"}, {Name: "up"}}}).Save(dir); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, entry := range must(os.ReadDir(filepath.Join(dir, "figures"))) {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != "mine.svg up-2.pdf up-2.svg up.pdf up.svg" {
		t.Error(got)
	}
}

func TestAFigureLeavesItsNameToTheUsersFile(t *testing.T) {
	dir, page := t.TempDir(), Page{Figures: []Figure{{Name: "error"}}}
	mine := filepath.Join(dir, "figures", "error.svg")
	if err := cmp.Or(page.Save(dir), os.WriteFile(mine, []byte("<svg>retouched</svg>"), 0o666), page.Save(dir), page.Save(dir)); err != nil {
		t.Fatal(err)
	}
	if string(must(os.ReadFile(mine))) != "<svg>retouched</svg>" || !strings.Contains(string(must(os.ReadFile(filepath.Join(dir, "report.html")))), "figures/error-2.svg") {
		t.Errorf("the figures are %v", must(os.ReadDir(filepath.Dir(mine))))
	}
}
