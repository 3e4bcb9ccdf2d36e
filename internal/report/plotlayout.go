package report

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
)

func (p Plot) setSize(f *Figure) (err error) {
	if f.layout.width, err = parseLength(cmp.Or(p.Width, "3.5in")); err != nil {
		return fmt.Errorf("--width %s: %w", p.Width, err)
	}
	if p.Height != "" {
		if f.layout.height, err = parseLength(p.Height); err != nil {
			return fmt.Errorf("--height %s: %w", p.Height, err)
		}
	}
	return nil
}

// layOut gives a figure the plot's size, scales and limits. Its x is along, if that is not nil.
func (p Plot) layOut(f *Figure, along *dimension) (err error) {
	if err := p.setSize(f); err != nil {
		return err
	}
	if len(f.categories) > 0 && p.XScale+p.XLim != "" {
		return fmt.Errorf("the values of %s are not numbers, so it takes no --xscale or --xlim; choose among them with --where", along.Key)
	}
	readX := plainNumber
	if along != nil {
		readX = along.number
	} else if p.XLim != "" && f.Name == "history" {
		f.LogX = false // the limits do what the log axis was for
	}
	if f.LogX, f.layout.xLimits, err = parseAxis("x", p.XScale, p.XLim, f.LogX, readX); err != nil {
		return err
	}
	if along != nil && f.LogX && along.numbers[along.order[0]] <= 0 {
		return fmt.Errorf("--xscale log has no place for %s; leave it out with --where", along.plainName(along.order[0]))
	}
	f.LogY, f.layout.yLimits, err = parseAxis("y", p.YScale, p.YLim, f.LogY, plainNumber)
	return err
}

func plainNumber(text string) (float64, bool) {
	x, err := spec.Number(text)
	return x, err == nil && floating.Finite(x)
}

func parseLength(text string) (vg.Length, error) {
	text = strings.ToLower(strings.ReplaceAll(text, " ", ""))
	length, err := vg.ParseLength(text)
	switch _, unitless := plainNumber(text); {
	case err != nil || unitless || !floating.Finite(length.Points()):
		return 0, errors.New("expected a length with its unit, such as 3.5in, 8.8cm, 88mm or 252pt")
	case length < 1.25*vg.Inch || length > 40*vg.Inch:
		return 0, errors.New("must be from 1.25in to 40in")
	}
	return length, nil
}

// parseAxis reads the scale and the limits of the axis x or y. Without a scale,
// the axis is logarithmic if that is usual and the limits allow it.
func parseAxis(name, scale, span string, usuallyLog bool, number func(string) (float64, bool)) (log bool, l limits, err error) {
	if l, err = parseLimits(span, number); err != nil {
		return false, l, fmt.Errorf("--%slim %s: %w", name, span, err)
	}
	positive := (l.low == nil || *l.low > 0) && (l.high == nil || *l.high > 0)
	switch scale = strings.ToLower(scale); {
	case scale == "":
		return usuallyLog && positive, l, nil
	case scale == "log" && !positive:
		return false, l, fmt.Errorf("--%slim %s: a log axis starts above 0", name, span)
	case scale != "log" && scale != "linear":
		return false, l, fmt.Errorf("--%sscale: %w", name, spec.Unknown("scale", scale, []string{"log", "linear"}))
	}
	return scale == "log", l, nil
}

func parseLimits(span string, number func(string) (float64, bool)) (l limits, err error) {
	if span == "" {
		return l, nil
	}
	low, high, valid := strings.Cut(span, "..")
	end := func(text string) *float64 {
		if strings.TrimSpace(text) == "" {
			return nil
		}
		x, ok := number(strings.TrimSpace(text))
		valid = valid && ok
		return &x
	}
	l = limits{end(low), end(high)}
	switch {
	case !valid:
		return l, errors.New("expected LO..HI, such as 0..200 or 1e-6..1; one end may be left out")
	case l.low != nil && l.high != nil && *l.low >= *l.high:
		return l, errors.New("a range must rise; put the lower end first")
	}
	return l, nil
}
