package report

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/spec"
)

// recolor follows the flags --color. The figure has a series for each curve.
func (s *study) recolor(f *Figure, flags []string, curves []setting, along *dimension) error {
	names := s.namesToLabel(curves)
	for _, curve := range curves {
		names = append(names, s.namesAt(curve.offset, nil)...)
		names = append(names, curve.plainName)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	for _, flag := range flags {
		name, text, err := cutLabel(flag, names, "COLOUR", "#0072b2")
		if err != nil {
			return fmt.Errorf("--color %s: %w", flag, err)
		}
		paint, err := parseColor(text)
		if err != nil {
			return fmt.Errorf("--color %s: %w", flag, err)
		}
		used := false
		for i, curve := range curves {
			series := &f.Series[i]
			if name == curve.name || name == curve.plainName || slices.Contains(s.namesAt(curve.offset, along), name) {
				series.swatch.Color, series.pointColors, used = paint, nil, true
				continue
			}
			for k, x := range series.X {
				if f.categories == nil || !slices.Contains(along.namesOf(along.order[int(x)]), name) {
					continue
				}
				if series.pointColors == nil {
					series.pointColors = slices.Repeat([]color.Color{series.swatch.Color}, len(series.X))
				}
				series.pointColors[k], used = paint, true
			}
		}
		if !used {
			return fmt.Errorf("--color %s: no curve of this figure is %s", flag, name)
		}
	}
	return nil
}

// namesAt lists the names of the values at a place, but for one dimension's.
func (s *study) namesAt(place int, but *dimension) (names []string) {
	if varies(&s.Study, "algorithm") < 0 {
		names = []string{s.key.Nth(0).Name}
	}
	for _, d := range s.every {
		if (but == nil || d.index != but.index) && s.Points[place].Values[d.index] != "" {
			names = append(names, d.namesOf(d.valueAt(place))...)
		}
	}
	return names
}

// namesOf adds to a value's spellings its label, and a method's name without parameters.
func (d *dimension) namesOf(value int) []string {
	names := append(d.spellings(value), d.labels[value])
	if d.Key == "algorithm" {
		names = append(names, spec.NameOf(d.Values[value]))
	}
	return names
}

// parseColor takes #rrggbb, #rgb or a name of CSS.
func parseColor(text string) (color.NRGBA, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if c, ok := colornames.Map[text]; ok {
		return color.NRGBA(c), nil
	}
	digits := strings.TrimPrefix(text, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	hex, err := strconv.ParseUint(digits, 16, 24)
	if err != nil || len(digits) != 6 {
		return color.NRGBA{}, fmt.Errorf("expected a colour such as #0072b2 or darkorange, found %q", text)
	}
	return palette.RGB(uint32(hex)), nil
}
