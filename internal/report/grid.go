package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
)

// dimension is an axis of a study, as a figure sees it.
type dimension struct {
	bench.Axis
	index   int            // among the study's axes
	label   string         // with its unit
	numbers []float64      // of the values, or nil if some are not numbers
	order   []int          // of the values to draw: ascending, or as given
	stride  int            // between its values among the study's points
	labels  map[int]string // the user's names for some values
}

func dimensionsOf(study sweep.Study) []dimension {
	dims := make([]dimension, len(study.Vary))
	stride := 1
	for k, axis := range slices.Backward(study.Vary) {
		d := dimension{Axis: axis, index: k, label: axis.Key, stride: stride, labels: map[int]string{}}
		for i := range axis.Values {
			d.order = append(d.order, i)
		}
		d.readNumbers()
		dims[k] = d
		stride *= len(axis.Values)
	}
	return dims
}

// heading is the key as the tables have it.
func (d *dimension) heading() string {
	if d.Key == "rounds" {
		return "max_rounds"
	}
	return d.Key
}

// number reads a value as the axis shows it: a time in milliseconds, and a loss in percent.
func (d *dimension) number(value string) (x float64, ok bool) {
	digits, percent := strings.CutSuffix(value, "%")
	x, ok = plainNumber(digits)
	switch duration, err := time.ParseDuration(value); {
	case ok && percent && d.Key != "loss":
		return x / 100, true
	case ok && !percent && d.Key == "loss":
		return x * 100, true
	case ok:
		return x, true
	case err == nil:
		return duration.Seconds() * 1000, true
	}
	return 0, value == "none" && (d.Key == "loss" || d.Key == "delay")
}

func (d *dimension) readNumbers() {
	numbers, unit := make([]float64, len(d.Values)), ""
	for i, value := range d.Values {
		var ok bool
		if numbers[i], ok = d.number(value); !ok {
			return
		}
		if _, err := time.ParseDuration(value); err == nil && value != "0" {
			unit = " (ms)"
		}
	}
	d.numbers = numbers
	d.label = d.heading() + unit
	if d.Key == "loss" {
		d.label = "message loss (%)"
	}
	d.sortNumbers()
}

func (d *dimension) sortNumbers() {
	if d.numbers != nil {
		slices.SortStableFunc(d.order, func(i, j int) int { return cmp.Compare(d.numbers[i], d.numbers[j]) })
	}
}

// geometric reports whether the values are spread more evenly on a log axis.
func (d *dimension) geometric() bool {
	if d.numbers == nil || len(d.order) < 3 {
		return false
	}
	low := d.numbers[d.order[0]]
	middle := d.numbers[d.order[len(d.order)/2]]
	high := d.numbers[d.order[len(d.order)-1]]
	return low > 0 && high >= 16*low && middle-low < 0.35*(high-low)
}

func (d *dimension) names() []string {
	names := make([]string, len(d.order))
	for k, i := range d.order {
		names[k] = cmp.Or(d.labels[i], d.Values[i])
	}
	return names
}

// setting is one value of each of some dimensions.
type setting struct {
	name   string // such as "on-loss=hold, tau=4"
	offset int    // among the study's points
	parts  []namePart

	plainName string // of a curve, before any --label
	labelled  bool   // as a whole
}

// namePart is the share of one dimension in a name.
type namePart struct {
	axis int
	name string
}

// valueAt is the dimension's value at an offset among the study's points.
func (d *dimension) valueAt(offset int) int { return offset / d.stride % len(d.Values) }

// settingsOf returns every combination, the last dimension changing fastest.
func settingsOf(dims []dimension) []setting { return extend([]setting{{}}, dims...) }

// extend combines each of the settings with every value of further dimensions.
func extend(all []setting, dims ...dimension) []setting {
	for _, d := range dims {
		var longer []setting
		for _, s := range all {
			for _, i := range d.order {
				longer = append(longer, s.with(d, i))
			}
		}
		all = longer
	}
	return all
}

func (s setting) with(d dimension, value int) setting {
	name := cmp.Or(d.labels[value], d.plainName(value))
	return setting{name: joined(", ", s.name, name), offset: s.offset + value*d.stride, parts: append(slices.Clip(s.parts), namePart{d.index, name})}
}

// plainName is a value as a legend has it, unless the user gives it another name.
func (d *dimension) plainName(value int) string {
	switch flag, parameter, nested := strings.Cut(d.Key, "."); {
	case d.Key == "algorithm" || d.Key == folderKey:
		return d.Values[value]
	case nested && (flag == "algorithm" || flag == "scheduler"):
		return parameter + "=" + d.Values[value]
	}
	return d.Key + "=" + d.Values[value]
}
