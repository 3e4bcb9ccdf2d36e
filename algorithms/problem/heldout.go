package problem

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/spec"
)

// This file has the test rows, which no agent holds, and the measures on them.

// testShare is the share of the rows that --test holds out, or 0 if it names a file or nothing.
func testShare(d Data) (float64, error) {
	if d.Test == "" || d.TestFile() != "" {
		return 0, nil
	}
	share, err := spec.Number(strings.TrimSuffix(d.Test, "%"))
	if strings.HasSuffix(d.Test, "%") {
		share /= 100
	}
	if err != nil || !(share > 0 && share < 1) {
		return 0, fmt.Errorf("--test %s: expected a file, or a share of the rows above 0 and below 100%%, such as 20%%", d.Test)
	}
	return share, nil
}

// A group is the rows of one class, or of one category in a column.
type group struct{ column, value int }

// groupsOf lists those of a row. The indicators are the features of each column of categories.
func (d *dataset) groupsOf(row []float64, indicators [][]int) (groups []group) {
	for column, features := range indicators {
		groups = append(groups, group{column, slices.IndexFunc(features, func(k int) bool { return row[k] == 1 })})
	}
	if d.classes != nil {
		groups = append(groups, group{len(indicators), classOf(row[d.rows.Dim])})
	}
	return groups
}

// holdOut moves a share of the rows, drawn at random, to the test rows. The rest keep their order.
// Each group keeps a row, or test rows alone would give the problem some of its unknowns.
func (d *dataset) holdOut(src Source, share float64, indicators [][]int) error {
	total, left := d.rows.Len(), map[group]int{}
	for j := range total {
		for _, g := range d.groupsOf(d.rows.Row(j), indicators) {
			left[g]++
		}
	}
	wanted := int(math.Round(share * float64(total)))
	held, count := make([]bool, total), 0
	for _, j := range src.Rand.Perm(total) {
		if count == wanted {
			break
		}
		groups := d.groupsOf(d.rows.Row(j), indicators)
		if slices.ContainsFunc(groups, func(g group) bool { return left[g] == 1 }) {
			continue
		}
		for _, g := range groups {
			left[g]--
		}
		held[j] = true
		count++
	}
	if count == 0 || count == total {
		return fmt.Errorf("--test %s of %d rows leaves %d to test on and %d to learn from; give another share", src.Data.Test, total, count, total-count)
	}
	if d.owners != nil {
		d.owners = remaining(d.owners, held)
	}
	order := remaining(dense.Indices(total), held)
	for j := range total {
		if held[j] {
			order = append(order, j)
		}
	}
	d.reorder(order)
	d.rows, d.test = d.rows.Slice(0, total-count), d.rows.Slice(total-count, total)
	return nil
}

// score is a model's on the test rows.
type score struct {
	model []float64
	loss  float64 // summed
	right int
}

// TestNames lists the measures on the test rows, if there are any.
func (g *consensusGauge) TestNames() []string {
	switch {
	case g.problem.test == nil:
		return nil
	case g.problem.data.classes == nil:
		return []string{named.TestLoss}
	}
	return []string{named.Accuracy, named.TestLoss}
}

// Test gives the means of those over the agents that are measured. Workers around a hub hold few
// different models, and keep them for rounds, so a model is scored only if it is new.
func (g *consensusGauge) Test(estimates [][]float64) named.Values {
	if g.problem.test == nil {
		return nil
	}
	scores, known := make([]score, 0, len(g.agents)), map[float64]score{}
	for _, i := range g.agents {
		x := estimates[i][:g.problem.Dim]
		key := dense.Dot(x, x)
		s, ok := known[key]
		if !ok {
			s = g.scores[key]
		}
		if !slices.Equal(s.model, x) {
			s = g.score(x)
		}
		scores, known[key] = append(scores, s), s
	}
	g.scores = known
	return g.meanOf(scores...)
}

// TestOptimum gives the measures of the central optimum.
func (g *consensusGauge) TestOptimum() named.Values {
	if g.problem.test == nil {
		return nil
	}
	return g.meanOf(g.score(g.best.X))
}

func (g *consensusGauge) score(x []float64) score {
	loss, right := g.problem.test.Score(x)
	return score{slices.Clone(x), loss, right}
}

func (g *consensusGauge) meanOf(scores ...score) named.Values {
	var loss, right float64
	for _, s := range scores {
		loss += s.loss
		right += float64(s.right)
	}
	rows := float64(len(scores) * g.problem.test.Rows.Len())
	if g.problem.data.classes == nil {
		return named.Values{named.TestLoss: loss / rows}
	}
	return named.Values{named.Accuracy: right / rows, named.TestLoss: loss / rows}
}

func (g *cauchyGauge) TestNames() []string { return g.consensus.TestNames() }

func (g *cauchyGauge) Test(estimates [][]float64) named.Values { return g.consensus.Test(estimates) }

func (*cauchyGauge) TestOptimum() named.Values { return nil }
