package reproduce

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

var motaStudy = Study{
	Name: "mota", Title: "Mota et al. (2012): D-ADMM against the fastest averaging", authors: "Mota et al. (2012)",
	intro: "Agents average values of mean 10 and standard deviation 100, until the error is 1e-4 or 500 steps have passed. " +
		"The paper has one network of each family at eight sizes from 10 to 2,000; the sizes between are our choice, and we draw each several times. " +
		"Without --full the families that are dear to run stop at a smaller size, and the search for ρ stops each way at the first value that does worse.\n\n" +
		"The conventions are the first author's. A network that is not connected is drawn anew with its parameter raised: by 5%, " +
		"or a Watts–Strogatz degree by 2, the least that keeps it even. D-ADMM gets the best of the paper's 13 values of ρ. " +
		"His program's cost lacks the ½ of ours, so each is halved. Every round counts as a step, " +
		"but the first of Olshevsky–Tsitsiklis, which only sends the starting values.\n\n" +
		"A method is best on a network if no other takes fewer steps. A network on which none finishes is left out of those counts. " +
		"A share of wins holds if Fisher's exact test, two-sided at 5%, cannot tell the paper's count from ours. " +
		"The paper has only eight networks in a family, so this is a weak test; each row says which counts would have passed.",
	parts: []func(*runner) error{motaFigure2},
}

// family is a row of the paper's Table I.
type family struct {
	name string
	// If a network can come out disconnected, graph is a format for the value that is then raised.
	graph string
	value float64
	raise func(float64) float64

	// Without --full it has so many draws of each size, up to the largest.
	draws   int
	largest float64

	networks []network // by size, and then by draw
}

func byAFraction(value float64) float64 { return 1.05 * value }

func byTwo(degree float64) float64 { return degree + 2 }

// motaFamilies holds the seven, in the paper's order.
type motaFamilies struct{ sparseRandom, denseRandom, smallWorld2, smallWorld4, scaleFree, geometric, lattice family }

func newMotaFamilies() *motaFamilies {
	return &motaFamilies{
		family{name: "Erdős–Rényi 0.25", graph: "erdos-renyi:p=%.3g,draw=first", value: 0.25, raise: byAFraction, draws: 2, largest: 400},
		family{name: "Erdős–Rényi 0.75", graph: "erdos-renyi:p=%.3g,draw=first", value: 0.75, raise: byAFraction, draws: 2, largest: 200},
		family{name: "Watts–Strogatz (2, 0.8)", graph: "watts-strogatz:degree=%.3g,p=0.8,draw=first", value: 2, raise: byTwo, draws: 4, largest: 2000},
		family{name: "Watts–Strogatz (4, 0.6)", graph: "watts-strogatz:degree=%.3g,p=0.6,draw=first", value: 4, raise: byTwo, draws: 4, largest: 2000},
		family{name: "Barabási–Albert", graph: "barabasi-albert:m=2", draws: 2, largest: 2000},
		family{name: "geometric 0.2", graph: "geometric:radius=%.3g,draw=first", value: 0.2, raise: byAFraction, draws: 4, largest: 400},
		family{name: "lattice", graph: "grid", draws: 2, largest: 1000},
	}
}

func (m *motaFamilies) all() []*family {
	return []*family{&m.sparseRandom, &m.denseRandom, &m.smallWorld2, &m.smallWorld4, &m.scaleFree, &m.geometric, &m.lattice}
}

func motaFigure2(rn *runner) error {
	paperSizes := []float64{10, 50, 100, 200, 400, 700, 1000, 2000}
	sizes := sized(rn, []float64{10, 25, 49}, paperSizes, paperSizes)
	families := newMotaFamilies()
	var networks []*network
	for _, f := range families.all() {
		f.plan(rn, sizes)
		for i := range f.networks {
			networks = append(networks, &f.networks[i])
		}
	}
	if err := rn.inParallel(len(networks), func(rn *runner, i int) error { return networks[i].measure(rn) }); err != nil {
		return err
	}
	table := report.Table{
		Title:  "Median steps of D-ADMM / Olshevsky–Tsitsiklis / Oreshkin, by number of nodes",
		Header: append([]string{"network", "draws"}, each(sizes, whole)...),
	}
	for i, f := range families.all() {
		rn.figure(f.figure('a' + rune(i)))
		row := make([]string, len(table.Header))
		row[0], row[1] = f.name, fmt.Sprint(f.draws)
		for size, draws := range f.bySize() {
			steps := each([]int{byDADMM, byOlshevsky, byOreshkin}, func(method int) string { return stepCount(stepsOf(draws, method).Median) })
			row[2+size] = steps[0] + " / " + steps[1] + " / " + steps[2]
		}
		table.Rows = append(table.Rows, row)
	}
	rn.table(table)
	motaFamilyClaims(rn, families)
	motaOverallClaims(rn, families.all())
	return nil
}

// plan lists the networks to measure.
func (f *family) plan(rn *runner, sizes []float64) {
	f.draws = sized(rn, 1, f.draws, 2*f.draws)
	for _, size := range sizes {
		if size > f.largest && rn.size != full {
			break
		}
		for draw := range f.draws {
			f.networks = append(f.networks, network{family: f, agents: int(size), draw: draw})
		}
	}
}

func (f *family) bySize() [][]network { return slices.Collect(slices.Chunk(f.networks, f.draws)) }

func stepsOf(networks []network, method int) work.Quartiles {
	return work.QuartilesOf(each(networks, func(n network) float64 { return n.steps[method] }))
}

func (f *family) figure(panel rune) report.Figure {
	figure := report.Figure{
		Name: fmt.Sprintf("figure-2%c", panel), Title: fmt.Sprintf("Figure 2(%c): %s", panel, f.name),
		XLabel: "nodes", YLabel: "communication steps", LogX: true, LogY: true, Note: fmt.Sprintf("Medians and quartiles of %d draws.", f.draws),
	}
	offTheTop := false
	for method, name := range motaMethods {
		s := report.Series{Name: name, Method: strings.ReplaceAll(name, "–", "-"), Markers: true}
		for _, draws := range f.bySize() {
			steps := stepsOf(draws, method)
			report.AddQuartiles(&s, float64(draws[0].agents), steps)
			offTheTop = offTheTop || math.IsInf(steps.Median, 1)
		}
		figure.Series = append(figure.Series, s)
	}
	if offTheTop {
		figure.Note += " An arrow marks a median of over 500 steps."
	}
	return figure
}

func stepCount(steps float64) string {
	if steps > motaLimit {
		return fmt.Sprint("over ", motaLimit)
	}
	return whole(steps)
}
