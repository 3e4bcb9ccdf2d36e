package theory

import (
	"fmt"
	"iter"
	"math"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
)

// Outline puts the analysis into words, as titled sections. Each line of a section is a
// name and its value, but a section that is left out has only one cell, which says why.
func (a *Analysis) Outline() iter.Seq2[string, [][]string] {
	sections := []struct {
		title, part string
		describe    func(*lines)
	}{
		{"Graph", "", a.graph.describe},
		{strings.TrimSuffix("Parameters of "+a.method, " of "), "parameters", a.describeParameters},
		{"Stability of mb-adm, when no message is late", "stable_ratio", a.describeStability},
		{"Exact rate on averaging, under sync with no faults", "rate", a.describeRate},
		{"Rounds under independent loss, on this problem", "predicted_rounds_under_loss", a.describeRoundsUnderLoss},
		{"Bound of Shi et al. for tb-adm on this problem, with no faults", "shi", a.describeBound},
	}
	return func(yield func(string, [][]string) bool) {
		for _, section := range sections {
			var o lines
			if why, omitted := a.Omitted[section.part]; omitted {
				o = lines{{"Left out: " + why + "."}}
			} else {
				section.describe(&o)
			}
			if len(o) > 0 && !yield(section.title, o) {
				return
			}
		}
	}
}

type lines [][]string

func (o *lines) add(name, format string, args ...any) {
	*o = append(*o, []string{name, fmt.Sprintf(format, args...)})
}

func (f facts) describe(o *lines) {
	o.add("size", "%s, %s", phrase.Count(f.Agents, "agent"), phrase.Count(f.Edges, "edge"))
	if f.Components > 1 {
		o.add("components", "%s; the largest has %s", phrase.Grouped(f.Components), phrase.Count(f.LargestComponent, "agent"))
	} else {
		o.add("components", "1")
	}
	o.add("degrees", "%d to %d, mean %.4g", f.MinDegree, f.MaxDegree, f.MeanDegree)
	o.add("colours", "%d", f.Colors)
	about := ""
	if !f.SpectrumExact {
		about = "about "
	}
	o.add("λ₂", "%s%.6g, the algebraic connectivity, of D − A", about, f.Connectivity)
	o.add("λmax", "%s%.6g, the largest eigenvalue of D + A", about, f.SignlessMax)
	o.add("ν", "%s%.6g, the largest eigenvalue of the normalised Laplacian", about, f.NormalizedMax)
}

func (a *Analysis) describeParameters(o *lines) {
	for _, p := range a.parameters {
		o.add(p.Name+"="+p.Value, "%s", p.Why)
	}
}

func (a *Analysis) describeStability(o *lines) {
	paper := "within it"
	if *a.StableRatio <= 0.9 {
		paper = "outside it"
	}
	o.add("beta/mu", "below 4/(3ν) = %.4g is stable for every mu; the paper's 0.9 is %s", *a.StableRatio, paper)
	if a.StableBeta != nil {
		o.add("beta", "below %.4g at this mu", *a.StableBeta)
	}
}

func (a *Analysis) describeRate(o *lines) {
	o.add("for", "--problem average --algorithm %s", a.averaging.Algorithm)
	o.add("rate", "%.6g a round", *a.Rate)
	if a.PredictedRounds != nil {
		o.add("rounds", "about %s to an error of %g; fewer if the slowest mode starts small", phrase.Grouped(int(*a.PredictedRounds)), a.averaging.Tol)
	} else {
		o.add("rounds", "none predicted: %s", a.Omitted["predicted_rounds"])
	}
	if a.StableBeta != nil {
		o.add("beta", "diverges above %.4g at that mu", a.averaging.BetaLimit)
	}
}

func (a *Analysis) describeRoundsUnderLoss(o *lines) {
	o.add("rounds", "%s for the mean iterate; a run takes about as many, or on a ring up to a third more", phrase.Grouped(*a.PredictedRoundsUnderLoss))
}

func (a *Analysis) describeBound(o *lines) {
	b := a.shi
	o.add("condition", "%.4g for the costs, %.4g for the graph", b.MaxCurvature/b.MinCurvature, b.SigmaPlus/b.SigmaMinus)
	line := func(name string, c, delta float64) {
		o.add(name, "c=%.4g gives δ = %.3g: a tenth of the distance within %s rounds", c, delta, describeRounds(math.Log(100)/math.Log1p(delta)))
	}
	line("here", b.C, b.Delta)
	line("at best", b.BestC, b.BestDelta)
}

func describeRounds(rounds float64) string {
	if rounds > 1e12 {
		return fmt.Sprintf("%.2g", rounds)
	}
	return phrase.Grouped(int(math.Ceil(rounds)))
}
