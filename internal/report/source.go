package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/vary"
)

// folderKey is the key under which several folders are the values of one more axis.
const folderKey = "folder"

// source is the points of one or more folders, laid out with a place for every combination of the axes'
// values. A point that lacks a parameter fills the places of all its values, and a place may be empty.
type source struct {
	*sweep.Results
	origins []pointOrigin // by place
}

// pointOrigin is a point as its own folder has it. It is zero for an empty place.
type pointOrigin struct {
	study *sweep.Study
	point *sweep.Summary
}

func varies(study *sweep.Study, key string) int {
	return slices.IndexFunc(study.Vary, func(a bench.Axis) bool { return strings.EqualFold(a.Key, key) })
}

// valueOf is a point's value for a key, which its own folder may not vary. It is empty for a parameter that is not given.
func (o pointOrigin) valueOf(key string) string {
	if i := varies(o.study, key); i >= 0 {
		return o.point.Values[i]
	}
	e, err := o.study.At(o.point.Values)
	if err != nil {
		return ""
	}
	flag, parameter, nested := strings.Cut(key, ".")
	var text string
	for _, s := range bench.Settings() {
		if s.Key == flag {
			text = strings.Join(s.Of(e.WithDefaults()), " ")
		}
	}
	switch {
	case nested:
		chosen, err := spec.Parse(text)
		if err != nil {
			return "" // a path, or a setting that is not given, has no parameters
		}
		text, _ = chosen.Get(parameter)
		return text
	case key == "algorithm":
		return spec.NameOf(text)
	}
	return cmp.Or(text, "none")
}

// sourceOf lays out one study.
func sourceOf(r *sweep.Results) source {
	s := emptySource(r.Study)
	for i := range r.Points {
		s.add(pointOrigin{&r.Study, &r.Points[i]}, r.Points[i].Values)
	}
	return s
}

// join lays out the studies of some folders, on every key that one of them varies.
func join(names []string, results []*sweep.Results) (source, error) {
	if len(results) == 1 {
		return sourceOf(results[0]), nil
	}
	all := sweep.Study{Base: results[0].Study.Base, Vary: []bench.Axis{{Key: folderKey, Values: names}, {Key: "algorithm"}}}
	for i, r := range results {
		if slices.Contains(names[:i], names[i]) {
			return source{}, fmt.Errorf("%s is given twice; keep one", names[i])
		}
		all.Seeds = max(all.Seeds, r.Study.Seeds)
		for _, axis := range r.Study.Vary {
			if varies(&all, axis.Key) < 0 {
				all.Vary = append(all.Vary, bench.Axis{Key: axis.Key})
			}
		}
	}
	var origins []pointOrigin
	var values [][]string
	for i, r := range results {
		for k := range r.Points {
			o, own := pointOrigin{&r.Study, &r.Points[k]}, []string{names[i]}
			for a := 1; a < len(all.Vary); a++ {
				own = append(own, include(&all.Vary[a], o.valueOf(all.Vary[a].Key)))
			}
			origins, values = append(origins, o), append(values, own)
		}
	}
	places := 1
	for _, axis := range all.Vary {
		if places *= len(axis.Values); places > 2*vary.MaxValues {
			return source{}, fmt.Errorf("together the folders' keys have over %s combinations of values; take fewer folders", grouped(2*vary.MaxValues))
		}
	}
	s := emptySource(all)
	for i, o := range origins {
		s.add(o, values[i])
	}
	return s, nil
}

// include adds a value to an axis, unless that has it in some spelling, such as 20% for 0.2. It returns the axis's spelling.
func include(axis *bench.Axis, value string) string {
	if value == "" || slices.Contains(axis.Values, value) {
		return value
	}
	d := dimension{Axis: *axis}
	x, isNumber := d.number(value)
	for _, known := range axis.Values {
		if y, ok := d.number(known); ok && isNumber && floating.Round(x, 12) == floating.Round(y, 12) {
			return known
		}
	}
	axis.Values = append(axis.Values, value)
	return value
}

func emptySource(study sweep.Study) source {
	dims, places := dimensionsOf(study), 1
	for _, d := range dims {
		places *= len(d.Values)
	}
	s := source{&sweep.Results{Study: study, Points: make([]sweep.Summary, places)}, make([]pointOrigin, places)}
	for place := range s.Points {
		for _, d := range dims {
			s.Points[place].Values = append(s.Points[place].Values, d.Values[d.valueAt(place)])
		}
	}
	return s
}

func (s source) add(o pointOrigin, values []string) {
	places := []int{0}
	for k, axis := range s.Study.Vary {
		var longer []int
		for i, value := range axis.Values {
			if values[k] != value && values[k] != "" {
				continue
			}
			for _, place := range places {
				longer = append(longer, place*len(axis.Values)+i)
			}
		}
		places = longer
	}
	for _, place := range places {
		s.Points[place], s.origins[place] = *o.point, o
		s.Points[place].Values = values
	}
	s.Rows = append(s.Rows, o.point.Rows...)
}

// distinct leaves out the curves that have no point, and those that repeat another. From the names of the rest it
// takes the parameters that they lack, and what their folder's name already says.
func (s source) distinct(curves []setting, along ...dimension) (kept []setting) {
	seen := map[string]bool{}
	for _, curve := range curves {
		var places []int
		var identity []byte
		for _, at := range extend([]setting{{offset: curve.offset}}, along...) {
			if o := s.origins[at.offset]; o.point != nil {
				places, identity = append(places, at.offset), fmt.Appendf(identity, "%p", o.point)
			}
		}
		if places == nil || seen[string(identity)] {
			continue
		}
		seen[string(identity)] = true
		namesFolder := len(curve.parts) > 0 && s.Study.Vary[curve.parts[0].axis].Key == folderKey
		curve.name = ""
		for i, part := range curve.parts {
			has := slices.ContainsFunc(places, func(place int) bool { return s.Points[place].Values[part.axis] != "" })
			implied := namesFolder && i > 0 && varies(s.origins[places[0]].study, s.Study.Vary[part.axis].Key) < 0
			if has && !implied {
				curve.name = joined(", ", curve.name, part.name)
			}
		}
		kept = append(kept, curve)
	}
	return kept
}
