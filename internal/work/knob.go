package work

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/vary"
)

// Penalty stands, among the keys of a search, for the method's penalty, whatever that is called.
const Penalty = "penalty"

// knob is a parameter that a search turns.
type knob struct {
	flag string // algorithm or scheduler
	spec.Field
	most float64 // of a whole number
}

func (k knob) key() string { return k.flag + "." + k.Key }

func (k knob) isWhole() bool { return k.Type().Kind() == reflect.Int }

func (k knob) isTime() bool { return k.Type() == reflect.TypeFor[time.Duration]() }

func (k knob) isNumber() bool { return k.isWhole() || k.isTime() || k.Type().Kind() == reflect.Float64 }

func (k knob) isFraction() bool { return k.Is("fraction") || k.Is("probability") }

// value is the parameter's, with a time in seconds. Where it has none above 0, it is one to start from.
func (k knob) value() float64 {
	x, _ := k.Number()
	if d, err := time.ParseDuration(k.Text()); err == nil && k.isTime() {
		x = d.Seconds()
	}
	switch {
	case k.isFraction() && !(0 < x && x < 1):
		return 0.5
	case x > 0:
		return min(x, k.most)
	case k.isTime():
		return 0.01
	case k.Text() == "half":
		return math.Ceil(k.most / 2)
	}
	return 1
}

// turned multiplies a value by a factor, or the odds of a fraction. The result is rounded, so that it is easy to type.
func (k knob) turned(x, factor float64) float64 {
	switch {
	case k.isWhole():
		next := math.Round(x * factor)
		if next == x && factor != 1 {
			next += math.Copysign(1, factor-1)
		}
		return min(max(next, 1), k.most)
	case k.isFraction():
		odds := factor * x / (1 - x)
		return min(floating.Round(odds/(1+odds), 3), 0.999)
	case k.isTime():
		return max(floating.Round(x*factor, 3), 1e-6)
	}
	return floating.Round(x*factor, 3)
}

func (k knob) format(x float64) string {
	switch {
	case k.isWhole():
		return strconv.Itoa(int(x))
	case k.isTime():
		return time.Duration(math.Round(x * 1e9)).String()
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// knobsOf lists every parameter of the method and of the scheduler.
func knobsOf(s *bench.Setup) (knobs []knob) {
	for _, f := range s.Choices.Algorithm.Fields() {
		knobs = append(knobs, knob{"algorithm", f, math.Inf(1)})
	}
	for _, f := range s.Choices.Scheduler.Fields() {
		k := knob{"scheduler", f, math.Inf(1)}
		if f.Key == "S" { // nobody waits for more neighbours than it has
			k.most = 1
			for agent := range s.Network.Len() {
				k.most = max(k.most, float64(s.Network.Degree(agent)))
			}
		}
		knobs = append(knobs, k)
	}
	return knobs
}

// findKnob takes a key, or a parameter's name alone.
func findKnob(s *bench.Setup, key string) (knob, bool) {
	if key = vary.Key(key); key == Penalty {
		key = "algorithm." + s.Algorithm.Penalty
	}
	for _, k := range knobsOf(s) {
		if strings.EqualFold(k.key(), key) || strings.EqualFold(k.Key, key) {
			return k, true
		}
	}
	return knob{}, false
}

// KeysToTune returns those of the keys that an experiment has, spelt in full, and those that it lacks. With
// no keys it returns the method's penalty, and the parameters that the method tags is:"tuned" and the user has not fixed.
func KeysToTune(s *bench.Setup, over []string) (keys, lacking []string, err error) {
	if len(over) == 0 {
		if k, ok := findKnob(s, Penalty); ok {
			keys = []string{k.key()}
		}
		for _, k := range knobsOf(s) {
			if k.Is("tuned") && k.Key != s.Algorithm.Penalty && !s.Choices.Algorithm.IsGiven(k.Key) {
				over = append(over, k.key())
			}
		}
	}
	for _, key := range over {
		switch k, ok := findKnob(s, key); {
		case !ok:
			lacking = append(lacking, key)
		case !k.isNumber():
			return nil, nil, &bench.InputError{Err: fmt.Errorf("--over %s: its values are not numbers; sweep --vary %s=... compares them", key, k.key())}
		case !slices.Contains(keys, k.key()):
			keys = append(keys, k.key())
		}
	}
	if keys != nil && *s.Experiment.Tol == 0 {
		return nil, nil, &bench.InputError{Err: errors.New("--tol 0: no run can converge, so there is nothing to tune for; give a tolerance")}
	}
	return keys, lacking, nil
}

// LacksKey is the error for a key that cannot be tuned. It lists those that can.
func LacksKey(s *bench.Setup, key string) error {
	var known []string
	for _, k := range knobsOf(s) {
		if k.isNumber() {
			known = append(known, k.key())
		}
	}
	has := "nothing to tune"
	if known != nil {
		has = strings.Join(known, ", ")
	}
	return &bench.InputError{Err: fmt.Errorf("--over %s: %s under %s has no such parameter; it has %s", key, s.Algorithm.Name, s.Choices.Scheduler.Name, has)}
}
