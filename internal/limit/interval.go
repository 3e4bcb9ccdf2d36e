package limit

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/vary"
)

const (
	// resolution is how close a bisection brings its two ends, as a share of the upper one.
	resolution = 0.005
	// negligible is the share of an interval's end below which a limit is zero.
	negligible = 1e-18
)

// interval is the values of one setting that [Find] searches. Times are in
// seconds, and percentages are shares of 1.
type interval struct {
	low, high     float64
	time, percent bool // how it was written
	whole         bool // the setting takes no fractions
}

var intervalForm = regexp.MustCompile(`^` + vary.Quantity + `\.\.` + vary.Quantity + `$`)

func parseInterval(text string) (interval, error) {
	m := intervalForm.FindStringSubmatch(strings.ReplaceAll(text, " ", ""))
	if m == nil {
		return interval{}, errors.New("expected the two ends of a range, such as 0..0.9, 0%..90% or 1ms..1s")
	}
	low, lowKind, lowErr := parseEnd(m[1], m[2])
	high, kind, highErr := parseEnd(m[3], m[4])
	switch {
	case lowErr != nil || highErr != nil:
		return interval{}, errors.Join(lowErr, highErr)
	case low != 0 && lowKind != kind:
		return interval{}, errors.New("give both ends a unit of the same kind, or neither")
	case low >= high:
		return interval{}, errors.New("a range must rise; put the lower end first")
	}
	return interval{low: low, high: high, time: kind == "s", percent: kind == "%"}, nil
}

// parseEnd gives as the kind "", "%", or "s" for any time.
func parseEnd(digits, unit string) (value float64, kind string, err error) {
	switch unit {
	case "":
		value, err = spec.Number(digits)
		return value, "", err
	case "%":
		value, err = spec.Probability(digits + unit)
		return value, "%", err
	}
	d, err := spec.Duration(digits + unit)
	return d.Seconds(), "s", err
}

// format writes a value as its flag takes it.
func (v interval) format(x float64) string {
	switch {
	case v.time:
		return time.Duration(math.Round(x * 1e9)).String()
	case v.percent:
		return fmt.Sprintf("%v%%", floating.Round(100*x, 12))
	case v.whole:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// between returns the value at a share of the way from a to b, with few digits. Where
// they lie decades apart, it goes by the logarithm.
func (v interval) between(a, b, share float64) float64 {
	x := a + share*(b-a)
	if a > 0 && b > 10*a {
		x = a * math.Pow(b/a, share)
	}
	return v.round(x)
}

func (v interval) round(x float64) float64 {
	switch {
	case v.whole:
		return math.Round(x)
	case v.time:
		return math.Round(floating.Round(x, 4)*1e9) / 1e9
	}
	return floating.Round(x, 4)
}

// middle returns the next value of a bisection, and false if a and b are close enough.
func (v interval) middle(a, b float64) (float64, bool) {
	x := v.between(a, b, 0.5)
	if a == 0 && b < v.high/2 {
		// The limit may lie many decades down, so go by 1/2, 1/4, 1/16, 1/256, … of the upper end.
		x = max(v.round(b*b/v.high), v.leastPositive())
	}
	near := b-a <= resolution*math.Abs(b) || b == 0 && -a <= -negligible*v.low
	return x, a < x && x < b && (v.whole || !near)
}

func (v interval) leastPositive() float64 {
	switch {
	case v.whole:
		return 1
	case v.time:
		return 1e-9
	}
	return v.round(negligible * v.high)
}
