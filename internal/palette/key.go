package palette

import (
	"image/color"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/trait"
)

// Swatch is a colour, and what it stands for.
type Swatch struct {
	Name  string
	Color color.NRGBA
	Index int // among those of its study
}

// Key colours the points of a study. If the study has several methods, a colour stands
// for a method. If it has one, in forms such as on-loss=hold and relax, then for a form.
type Key struct {
	// Axis is the index of the one that decides the colour, or -1 if all points have the same.
	Axis     int
	method   string
	swatches map[string]Swatch // by the axis's value
}

// KeyOf returns the key of an expanded study.
func KeyOf(study sweep.Study) Key {
	k := Key{Axis: -1, method: spec.NameOf(study.Base.WithDefaults().Algorithm), swatches: map[string]Swatch{}}
	if i := slices.IndexFunc(study.Vary, func(a bench.Axis) bool { return a.Key == "algorithm" }); i >= 0 {
		var names []string
		for _, value := range study.Vary[i].Values {
			k.method = spec.NameOf(value)
			if !slices.Contains(names, k.method) {
				names = append(names, k.method)
			}
			k.swatches[value] = Swatch{k.method, Method(value), slices.Index(names, k.method)}
		}
		if len(names) > 1 {
			k.Axis = i
			return k
		}
	}
	if k.Axis = slices.IndexFunc(study.Vary, variesForm); k.Axis >= 0 {
		axis := study.Vary[k.Axis]
		for i, value := range axis.Values {
			swatch := k.Nth(i)
			if n, known := ruleColors[strings.ToLower(value)]; known && axis.Key == "algorithm."+trait.LossRuleKey {
				swatch.Color = k.Nth(n).Color
			}
			swatch.Name = value
			if parameter, ok := strings.CutPrefix(axis.Key, "algorithm."); ok {
				swatch.Name = parameter + "=" + value
			}
			k.swatches[value] = swatch
		}
	}
	return k
}

// ruleColors keep a loss rule's colour from one study to the next. No method has both relax and damp.
var ruleColors = map[string]int{"relax": 0, "damp": 0, "hold": 1, "skip": 2, "heal": 3, "self": 5, "wave": 6}

// variesForm reports whether an axis changes the algorithm, other than by a number.
func variesForm(a bench.Axis) bool {
	_, notNumber := spec.Number(a.Values[0])
	return len(a.Values) > 1 && strings.HasPrefix(a.Key+".", "algorithm.") && notNumber != nil
}

// Of returns the swatch of a point, given its value on each axis.
func (k Key) Of(values []string) Swatch {
	if k.Axis < 0 {
		return k.Nth(0)
	}
	return k.swatches[values[k.Axis]]
}

// Nth tells apart the curves of a study with one method. The first has the method's own colour.
func (k Key) Nth(i int) Swatch {
	own := Method(k.method)
	all := append([]color.NRGBA{own}, Besides(own)...)
	return Swatch{k.method, all[i%len(all)], i}
}
