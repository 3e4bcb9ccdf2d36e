package report

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/work"
)

func tabulated(t *testing.T, p PaperTable, results ...*sweep.Results) Tabulated {
	t.Helper()
	table, _, err := p.Make(results...)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestATableHasTheMediansAndQuartiles(t *testing.T) {
	r := madeUpResults(t, 5, func(_ []string, seed int) work.Row { return converged(10 * seed) }, "algorithm=mb-adm,extra", "loss=0,20%")
	table := tabulated(t, PaperTable{Where: []string{"loss=0.2"}, Label: []string{`extra=a|b $\alpha_k$`}, Measures: []string{"rounds", "error"}}, r)
	for want, got := range map[string][]byte{
		"mb-adm,20%,5,5,0,20,30,40,1e-06,1e-06,1e-06\n":                           must(table.CSV()),
		`| a\|b $\alpha_k$ | 20% | 5/5 | 30 [20, 40] | 1e-06 [1e-06, 1e-06] |`:    must(table.Markdown()),
		`a\textbar{}b $\alpha_k$ & 20\% & 5/5 & 30 [20, 40] & $1{\times}10^{-6}$`: must(table.LaTeX()),
	} {
		if !strings.Contains(string(got), want) || len(table.rows) != 2 {
			t.Errorf("%s\nlacks %s", got, want)
		}
	}
}

func TestATableCompilesWhateverTheNames(t *testing.T) {
	pdflatex, dir := testenv.Program(t, "pdflatex"), t.TempDir()
	r := madeUpResults(t, 2, byName, "algorithm=mb-adm,extra", "loss=0,20%")
	table := tabulated(t, PaperTable{Folders: []string{"a_b%c&d", `[1] \x{#^~<é ρ ą 東`}, Label: []string{`extra=$\rho_k=5%$ & co`}}, r, r)
	paper := `\documentclass{article}\usepackage{booktabs}\begin{document}` + "\n" + string(must(table.LaTeX())) + `\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(paper), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), pdflatex, "-halt-on-error", "-interaction=nonstopmode", "paper.tex")
	cmd.Dir = dir
	if log, err := cmd.CombinedOutput(); err != nil || !strings.Contains(paper, `a\_b\%c\&d`) {
		t.Errorf("%v\n%s\n%s", err, paper, log)
	}
}

func TestSeveralFoldersShareAFigure(t *testing.T) {
	a := madeUpResults(t, 1, byName, "algorithm=mb-adm,extra", "loss=0,0.2")
	b := madeUpResults(t, 3, func([]string, int) work.Row { return converged(7) }, "loss=20%,0.4")
	f, notes, err := Plot{Folders: []string{"a", "b"}, X: "loss", Y: "rounds", Color: []string{"b=#f00", "extra=black"}}.Draw(a, b)
	if err != nil || len(notes) != 1 || seriesNames(f) != "a, mb-adm | a, extra | b" {
		t.Fatal(seriesNames(f), notes, err)
	}
	var got string
	for _, s := range f.Series {
		got += fmt.Sprintln(s.X, s.Y, palette.CSS(s.swatch.Color))
	}
	if want := "[0 20] [60 66] #0072b2\n[0 20] [50 56] #000000\n[20 40] [7 7] #ff0000\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAMethodThatLacksAParameterIsOneCurve(t *testing.T) {
	r := madeUpResults(t, 1, byName, "algorithm=extra,relaxed-admm", "algorithm.alpha=0.5,0.7")
	if got := seriesNames(plotted(t, Plot{}, r)); got != "extra | relaxed-admm, alpha=0.5 | relaxed-admm, alpha=0.7" {
		t.Error(got)
	}
	if level := plotted(t, Plot{X: "alpha", Y: "rounds"}, r).Series[0]; !slices.Equal(level.Y, []float64{56, 56}) {
		t.Error(level.Y)
	}
	if rows := tabulated(t, PaperTable{}, r).rows; len(rows) != 3 || len(sweepPage(r).Figures) == 0 {
		t.Error(rows)
	}
}

func TestAHeatMapHasACellForEachPair(t *testing.T) {
	r := madeUpResults(t, 1, byName, "algorithm=mb-adm,extra", "loss=0.2,0", "agents=3,4")
	p := Plot{X: "loss", Y: "algorithm", Z: "rounds"}
	if _, _, err := p.Draw(r); err == nil || !strings.Contains(err.Error(), "2 heat maps") {
		t.Error(err)
	}
	p.Where = []string{"agents=4"}
	if got := fmt.Sprint(plotted(t, p, r).heat.Cells); got != "[{60 60 false} {66 66 false} {50 50 false} {56 56 false}]" {
		t.Error(got)
	}
}

func TestAnyMeasureCanBeOnTheXAxis(t *testing.T) {
	r := madeUpResults(t, 1, byName, "algorithm=mb-adm", "loss=0")
	s := plotted(t, Plot{X: "error", Y: "rounds"}, r).Series[0]
	if last := len(s.X) - 1; s.X[0] != 1 || s.Y[0] != 0 || s.X[last] != 1e-6 || s.Y[last] != 60 {
		t.Error(s.X, s.Y)
	}
	if s := plotted(t, Plot{X: "converged", Y: "rounds"}, r).Series[0]; fmt.Sprint(s.X, s.Y) != "[100] [60]" {
		t.Error(s.X, s.Y)
	}
}

func TestLabelsTakeMathematics(t *testing.T) {
	for label, want := range map[string]string{
		`step $\alpha_k$`: "step α_k", `$10^{-3}\mu$`: "10^−^3μ", `$x_\mathrm{ij}$`: "x_i_j", `$5 or $6`: "$5 or $6", `\$a_b\$`: "$a_b$",
	} {
		if got, err := typeset(label); err != nil || unmarked(got) != want {
			t.Errorf("%s gives %s, %v", label, unmarked(got), err)
		}
	}
	for _, label := range []string{`$\frac12$`, `$x_$`, `$x_{k$`, `$}$`} {
		if _, err := typeset(label); err == nil {
			t.Errorf("%s is taken", label)
		}
	}
	d := inspect(t, plotted(t, Plot{XLabel: `$\alpha_k$`}, madeUpResults(t, 1, byName, "algorithm=mb-adm", "loss=0")))
	if alpha, k := d.places["α"], d.places["k"]; !(k[0] > alpha[0]) || k[1] == alpha[1] {
		t.Errorf("α is at %v, and k at %v", alpha, k)
	}
}
