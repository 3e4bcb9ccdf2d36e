package live

import (
	"cmp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/palette"
)

// look is how the curves of one point of a sweep are drawn. No two points have the same.
type look struct {
	Name  string `json:"name"`
	Color string `json:"color"`
	Dash  int    `json:"dash"` // the number of a pattern; 0 is solid
}

// looks gives a method the colour that it has in the report, and tells its points apart
// by their dashes. If nothing about the method is varied, colours tell them apart first.
type looks struct {
	key  palette.Key
	axes []bench.Axis
}

func newLooks(study sweep.Study) looks { return looks{palette.KeyOf(study), study.Vary} }

func (l looks) of(values []string) look {
	const colors = 8 // more are hard to tell apart
	swatch := l.key.Of(values)
	var names []string
	rank := 0 // among the points that have this swatch
	for i, axis := range l.axes {
		alike := axis.Values
		if i == l.key.Axis {
			other := slices.Clone(values)
			alike = slices.DeleteFunc(slices.Clone(alike), func(value string) bool {
				other[i] = value
				return l.key.Of(other) != swatch
			})
		}
		rank = rank*len(alike) + max(slices.Index(alike, values[i]), 0)
		switch {
		case len(axis.Values) == 1 || values[i] == "":
		case axis.Key == "algorithm":
			names = append(names, values[i])
		default:
			names = append(names, strings.TrimPrefix(axis.Key, "algorithm.")+"="+values[i])
		}
	}
	if l.key.Axis < 0 {
		swatch, rank = l.key.Nth(rank%colors), rank/colors
	}
	return look{cmp.Or(strings.Join(names, ", "), swatch.Name), palette.CSS(swatch.Color), rank}
}
