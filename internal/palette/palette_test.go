package palette

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
)

func TestMethodsForTheSameProblemsHaveDifferentColours(t *testing.T) {
	type use struct {
		consensus, linked bool
		color             color.NRGBA
	}
	seen := map[use]string{}
	for _, entry := range algorithms.Catalogue() {
		u := use{entry.Class == problem.ClassConsensus, entry.Class == problem.ClassLinked, Method(entry.Name + ":some=parameter")}
		if seen[u] != "" {
			t.Errorf("%s has the colour of %s", entry.Name, seen[u])
		}
		seen[u] = entry.Name
	}
	for _, name := range slices.Concat(families...) {
		if !slices.ContainsFunc(algorithms.Catalogue(), func(e algorithms.Entry) bool { return e.Name == name }) {
			t.Errorf("there is no method %s", name)
		}
	}
	if Method("mine-1") == Method("mine-2") {
		t.Error("two methods of a user's have one colour")
	}
}

func TestTheFormsOfALoneMethodHaveColoursOfTheirOwn(t *testing.T) {
	key := KeyOf(sweep.Study{Base: bench.Experiment{Algorithm: "tb-adm"}, Vary: []bench.Axis{
		{Key: "algorithm.c", Values: []string{"1", "2"}}, {Key: "algorithm.on-loss", Values: []string{"hold", "relax"}},
	}})
	hold, relax := key.Of([]string{"2", "hold"}), key.Of([]string{"1", "relax"})
	if relax.Color != Method("tb-adm") || relax.Color == hold.Color || relax.Name != "on-loss=relax" {
		t.Error(hold, relax)
	}
}

func TestALossRuleKeepsItsColourInAnyOrder(t *testing.T) {
	colorOfHold := func(rules ...string) color.NRGBA {
		return KeyOf(sweep.Study{Vary: []bench.Axis{{Key: "algorithm.on-loss", Values: rules}}}).Of([]string{"hold"}).Color
	}
	if first, last := colorOfHold("hold", "relax"), colorOfHold("wave", "skip", "hold"); first != last {
		t.Error(first, last)
	}
}

func TestAUsersMethodIsFarFromTheMostComparedOnes(t *testing.T) {
	for i := range 500 {
		own := Method(fmt.Sprint("mine-", i))
		for _, name := range families[0][:3] {
			c := Method(name)
			if apart := math.Hypot(math.Hypot(float64(own.R)-float64(c.R), float64(own.G)-float64(c.G)), float64(own.B)-float64(c.B)); apart < 100 {
				t.Fatalf("mine-%d has %s, and %s has %s", i, CSS(own), name, CSS(c))
			}
		}
	}
}
