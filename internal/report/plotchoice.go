package report

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/vary"
)

// This file reads the flags that choose a plot's points, and name them.

// chooseStudy keeps those points of some folders that pass the filters of --where.
func chooseStudy(folders []string, results []*sweep.Results, where []string) (*study, error) {
	all, err := join(folders, results)
	if err != nil {
		return nil, err
	}
	dims := dimensionsOf(all.Study)
	for _, filter := range where {
		if err := narrow(dims, filter); err != nil {
			return nil, fmt.Errorf("--where %s: %w", filter, err)
		}
	}
	s := newStudy(all, dims)
	s.plainNames = true
	switch {
	case s.places() == nil:
		return nil, errors.New("--where: no folder has a point with all these values")
	case s.all.Runs == 0:
		return nil, errors.New("no run of these points has finished yet; repeat the sweep's command to carry on")
	}
	return s, nil
}

// findDimension takes a key, or a parameter's name alone. The error lists the others too.
func findDimension(dims []dimension, key string, others ...string) (*dimension, error) {
	key = strings.Replace(vary.Key(key), "max-rounds", "rounds", 1)
	var byParameter []int
	known := slices.Clone(others)
	for i, d := range dims {
		if strings.EqualFold(d.Key, key) {
			return &dims[i], nil
		}
		if _, parameter, ok := strings.Cut(d.Key, "."); ok && strings.EqualFold(parameter, key) {
			byParameter = append(byParameter, i)
		}
		known = append(known, d.heading())
	}
	switch {
	case len(byParameter) == 1:
		return &dims[byParameter[0]], nil
	case len(known) == 0:
		return nil, errors.New("nothing is varied in this folder")
	}
	return nil, spec.Unknown("key", key, known)
}

// narrow keeps those values of a dimension that a filter lists, in the filter's order.
func narrow(dims []dimension, filter string) error {
	axis, err := vary.Parse(filter)
	if err != nil {
		return errors.New("expected KEY=VALUES, such as loss=0.2")
	}
	d, err := findDimension(dims, axis.Key)
	if err != nil {
		return err
	}
	var order []int
	for _, value := range axis.Values {
		found := d.find(strings.TrimSpace(value))
		if len(found) == 0 {
			var known []string
			for _, i := range d.order {
				known = append(known, d.Values[i])
			}
			return spec.Unknown("value", value, known)
		}
		for _, i := range found {
			if !slices.Contains(order, i) {
				order = append(order, i)
			}
		}
	}
	d.order = order
	d.sortNumbers()
	return nil
}

// find returns the values that a text stands for: itself, or else the same number in
// other units, the numbers in a range, or every form of a method.
func (d *dimension) find(text string) []int {
	if i := slices.Index(d.Values, text); slices.Contains(d.order, i) {
		return []int{i}
	}
	low, high, isRange := strings.Cut(text, "..")
	if !isRange {
		high = low
	}
	from, fromOK := d.number(low)
	to, toOK := d.number(high)
	return slices.DeleteFunc(slices.Clone(d.order), func(i int) bool {
		if d.numbers != nil && fromOK && toOK {
			x := floating.Round(d.numbers[i], 12) // so that 7% is 0.07
			return x < floating.Round(from, 12) || x > floating.Round(to, 12)
		}
		return spec.NameOf(d.Values[i]) != strings.ToLower(text)
	})
}

// labelledCurves returns a curve for each combination of the dimensions but those along the axes.
// The text of each label goes through render.
func (s *study) labelledCurves(labels []string, render func(string) (string, error), along ...dimension) ([]setting, error) {
	dims := slices.DeleteFunc(slices.Clone(s.dims), func(d dimension) bool {
		return slices.ContainsFunc(along, func(a dimension) bool { return a.index == d.index })
	})
	start := setting{offset: s.fixed.offset}
	for _, d := range along {
		if len(d.order) == 1 {
			start.offset -= d.order[0] * d.stride
		}
	}
	plain := s.distinct(extend([]setting{start}, dims...), along...)
	names := s.namesToLabel(plain)
	whole := map[int]string{}
	for _, label := range labels {
		name, text, err := cutLabel(label, names, "TEXT", "Our method")
		if err == nil {
			text, err = render(text)
		}
		if err != nil {
			return nil, fmt.Errorf("--label %s: %w", label, err)
		}
		for _, d := range s.every {
			for i := range d.Values {
				if slices.Contains(d.spellings(i), name) {
					d.labels[i] = text
				}
			}
		}
		if i := slices.IndexFunc(plain, func(curve setting) bool { return curve.name == name }); i >= 0 {
			whole[i] = text
		} else if len(plain) == 1 && name == s.key.Of(s.chosen()[0].Values).Name {
			whole[0] = text // a lone curve has no name until it is given one
		}
	}
	curves := s.distinct(extend([]setting{start}, dims...), along...)
	for i := range curves {
		curves[i].plainName = plain[i].name
	}
	for i, text := range whole {
		curves[i].name, curves[i].labelled = text, true
	}
	return curves, nil
}

// spellings are the ways in which --label can name a value.
func (d *dimension) spellings(value int) []string {
	return []string{d.plainName(value), d.Key + "=" + d.Values[value], d.Values[value]}
}

func (s *study) namesToLabel(curves []setting) []string {
	names := []string{s.key.Of(s.chosen()[0].Values).Name}
	for _, d := range s.every {
		for i := range d.Values {
			names = append(names, d.spellings(i)...)
		}
	}
	for _, curve := range curves {
		names = append(names, curve.name)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// cutLabel splits NAME=TEXT. Both may have an = of their own, so it goes by the longest name that fits.
func cutLabel(label string, names []string, what, example string) (name, text string, err error) {
	for _, known := range names {
		if rest, ok := strings.CutPrefix(label, known+"="); ok && len(known) > len(name) {
			name, text = known, rest
		}
	}
	if name != "" {
		return name, text, nil
	}
	if last := strings.LastIndex(label, "="); last > 0 {
		return "", "", spec.Unknown("name", label[:last], slices.Compact(slices.Sorted(slices.Values(names))))
	}
	return "", "", fmt.Errorf("expected NAME=%s, such as '%s=%s'", what, names[0], example)
}
