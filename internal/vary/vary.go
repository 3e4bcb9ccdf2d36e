// Package vary reads the values that --vary gives a setting: a list, with ranges in it.
package vary

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
)

// MaxValues limits the values of one axis, and the points of a grid.
const MaxValues = 100_000

// Parse reads "KEY=a,b,c". The values are split on ";" instead if there is
// a ":" or ";" among them. A value may be a range, which [Expand] writes out:
//
//	1..4            1, 2, 3, 4
//	0..0.3+0.1      0, 0.1, 0.2, 0.3
//	0ms..10ms/3     0ms, 5ms, 10ms
//	0.01..10/4log   0.01, 0.1, 1, 10
//
// So many values of a count, such as agents, are rounded.
func Parse(flag string) (bench.Axis, error) {
	key, list, found := strings.Cut(flag, "=")
	if !found || strings.TrimSpace(key) == "" {
		return bench.Axis{}, &bench.InputError{Err: fmt.Errorf("--vary %s: expected KEY=VALUES, such as loss=0,0.1,0.2", flag)}
	}
	separator := ","
	if strings.ContainsAny(list, ":;") {
		separator, list = ";", strings.TrimSuffix(strings.TrimSpace(list), ";")
	}
	return bench.Axis{Key: key, Values: strings.Split(list, separator)}, nil
}

// Format is the inverse of [Parse].
func Format(a bench.Axis) string {
	switch {
	case !strings.ContainsAny(strings.Join(a.Values, ""), ":;,"):
		return a.Key + "=" + strings.Join(a.Values, ",")
	case len(a.Values) == 1:
		return a.Key + "=" + a.Values[0] + ";"
	}
	return a.Key + "=" + strings.Join(a.Values, ";")
}

// Key returns an axis's key in its usual spelling, that of the flag.
func Key(key string) string {
	setting, parameter, nested := strings.Cut(strings.TrimSpace(key), ".")
	setting = strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimLeft(setting, "-")))
	if nested {
		return setting + "." + parameter
	}
	return setting
}

// Expand writes out the ranges, and gives the key its usual spelling.
func Expand(a bench.Axis) (bench.Axis, error) {
	expanded := bench.Axis{Key: Key(a.Key)}
	if len(a.Values) == 0 {
		return expanded, errors.New("there are no values; give a list such as 0,0.1,0.2")
	}
	seen := map[string]bool{}
	for _, item := range a.Values {
		values, err := expandRange(expanded.Key, strings.TrimSpace(item))
		if err != nil {
			return expanded, fmt.Errorf("%s: %w", item, err)
		}
		for _, value := range values {
			switch {
			case value == "":
				return expanded, errors.New("a value is empty; take out the extra separator, or write none for no fault")
			case seen[value]:
				return expanded, fmt.Errorf("%s comes twice; keep one", value)
			case len(seen) == MaxValues:
				return expanded, tooManyValues()
			}
			seen[value], expanded.Values = true, append(expanded.Values, value)
		}
	}
	return expanded, nil
}

func tooManyValues() error { return phrase.LimitError("", "the number of values", MaxValues) }

// Quantity is the pattern of a number and its unit, each in a group.
const Quantity = `(-?\d*\.?\d+(?:[eE][-+]?\d+)?)(%|[nuµm]?s|m|h)?`

var (
	rangeStart = regexp.MustCompile(`^` + Quantity + `\s*\.\.[^/\\]`)
	rangeForm  = regexp.MustCompile(`^` + Quantity + `\.\.` + Quantity + `(?:\+` + Quantity + `|/(\d+)(log)?)?$`)
)

// expandRange writes out a range. Any other value stands for itself.
func expandRange(key, value string) ([]string, error) {
	if !rangeStart.MatchString(value) {
		return []string{value}, nil
	}
	m := rangeForm.FindStringSubmatch(strings.ReplaceAll(value, " ", ""))
	if m == nil {
		return nil, errors.New("expected a range such as 1..8, 0..0.4+0.1 (a step), 0..0.4/5 (five values) or 0.01..10/4log")
	}
	var ends [3]float64 // from, to and step
	unit := cmp.Or(m[2], m[4], m[6])
	for i := range ends {
		digits, own := m[1+2*i], m[2+2*i]
		var err error
		if ends[i], err = spec.Number(cmp.Or(digits, "1")); err != nil {
			return nil, err
		}
		if digits != "" && own != unit && ends[i] != 0 {
			return nil, fmt.Errorf("write every part of a range in one unit, such as %s", unit)
		}
	}
	from, to, step := ends[0], ends[1], ends[2]
	var numbers []float64
	var err error
	switch {
	case from >= to:
		err = errors.New("a range must rise; put the lower end first")
	case m[7] != "":
		numbers, err = spaced(from, to, m[7], m[8] != "")
		if unit == "" && isCount(key) {
			for i, x := range numbers {
				numbers[i] = math.Round(x)
			}
			numbers = slices.Compact(numbers)
		}
	case m[5] == "" && (from != math.Trunc(from) || to != math.Trunc(to)):
		err = fmt.Errorf("add a step or a number of values, as in %s+0.1%s or %[1]s/5", value, unit)
	default:
		numbers, err = stepped(from, to, step)
	}
	values := make([]string, len(numbers))
	for i, x := range numbers {
		format := byte('f') // times take no exponent
		if unit == "" && x != 0 && (math.Abs(x) < 1e-4 || math.Abs(x) > 1e15) {
			format = 'g'
		}
		values[i] = strconv.FormatFloat(x, format, -1, 64) + unit
	}
	return values, err
}

// isCount reports whether a key takes only whole numbers.
func isCount(key string) bool {
	if flag, parameter, nested := strings.Cut(key, "."); nested {
		return choice.TakesWhole(flag, parameter)
	}
	var e bench.Experiment
	return e.Set(key, "2") == nil && e.Set(key, "2.5") != nil
}

func stepped(from, to, step float64) ([]float64, error) {
	steps := math.Floor((to-from)/step + 1e-9)
	switch {
	case step <= 0:
		return nil, errors.New("the step must be above 0")
	case steps >= MaxValues:
		return nil, tooManyValues()
	}
	numbers := make([]float64, int(steps)+1)
	for i := range numbers {
		if x := from + float64(i)*step; math.Abs(x) > 1e-9*step {
			numbers[i] = floating.Round(x, 14) // so that 3 × 0.1 is 0.3
		}
	}
	return numbers, nil
}

func spaced(from, to float64, count string, logarithmic bool) ([]float64, error) {
	n, err := strconv.Atoi(count)
	switch {
	case err != nil || n > MaxValues:
		return nil, tooManyValues()
	case n < 2:
		return nil, errors.New("a range has at least 2 values")
	case !logarithmic:
		return stepped(from, to, (to-from)/float64(n-1))
	case from <= 0:
		return nil, errors.New("a logarithmic range starts above 0; list 0 before it")
	}
	numbers := make([]float64, n)
	for i := range numbers {
		share := float64(i) / float64(n-1)
		numbers[i] = floating.Round(math.Pow(from, 1-share)*math.Pow(to, share), 6)
	}
	numbers[0], numbers[n-1] = from, to
	return numbers, nil
}
