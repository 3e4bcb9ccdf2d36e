package faults

import (
	"errors"
	"math"
	"time"

	"github.com/admmsim/admmsim/internal/spec"
)

// The distributions serve both as time on a link and as the time of a step.
var (
	timeKinds = []Kind{KindDelay, KindCompute}

	constantEntry = Entry{
		Name: "constant", Kinds: timeKinds, Help: "always the same time; a bare 5ms means this",
		New: func() Model { return &constant{Time: time.Millisecond} },
	}
	uniformEntry = Entry{
		Name: "uniform", Kinds: timeKinds, Help: "any time between two bounds",
		New: func() Model { return &uniform{Max: 10 * time.Millisecond} },
	}
	exponentialEntry = Entry{
		Name: "exp", Kinds: timeKinds, Help: "exponentially distributed time",
		New: func() Model { return &exponential{Mean: 5 * time.Millisecond} },
	}
	normalEntry = Entry{
		Name: "normal", Kinds: timeKinds, Help: "normally distributed time; a negative draw counts as 0",
		New: func() Model { return &normal{Mean: 5 * time.Millisecond, SD: time.Millisecond} },
	}
	lognormalEntry = Entry{
		Name: "lognormal", Kinds: timeKinds, Help: "a time whose logarithm is normal",
		New: func() Model { return &lognormal{Mean: 5 * time.Millisecond, SD: 5 * time.Millisecond} },
	}
	paretoEntry = Entry{
		Name: "pareto", Kinds: timeKinds, Help: "heavy-tailed time, never below mean·(shape − 1)/shape",
		New: func() Model { return &pareto{Mean: 5 * time.Millisecond, Shape: 2.5} },
	}
)

// timed makes an effect of draws in nanoseconds. Delays add up; a step time
// replaces the one before, and comes ahead of whatever stretches it.
func timed(kind Kind, mean time.Duration, draw func(*Rand) float64) Effect {
	if kind == KindCompute {
		return Effect{
			Stage: StageEncode, MeanStep: mean,
			Step: func(s *Step) { s.Duration = nanoseconds(draw(&s.Rand)) },
		}
	}
	return Effect{
		Stage:     StageTravel,
		MeanDelay: func(int) time.Duration { return mean },
		Transmit:  func(t *Transmission) { t.Delay += nanoseconds(draw(&t.Rand)) },
	}
}

// nanoseconds rounds to a duration that is safe to add to others.
func nanoseconds(ns float64) time.Duration {
	switch {
	case ns > float64(spec.MaxDuration):
		return spec.MaxDuration
	case ns > 0:
		return time.Duration(ns + 0.5)
	}
	return 0
}

type constant struct {
	Time time.Duration `param:"time" help:"the time"`
}

func (m *constant) Bind(s Setting) (Effect, error) {
	return timed(s.Kind, m.Time, func(*Rand) float64 { return float64(m.Time) }), nil
}

type uniform struct {
	Min time.Duration `param:"min" help:"least time"`
	Max time.Duration `param:"max" help:"greatest time"`
}

func (m *uniform) Bind(s Setting) (Effect, error) {
	if m.Min > m.Max {
		return Effect{}, errors.New("min is above max, which is " + m.Max.String() + "; raise max")
	}
	return timed(s.Kind, (m.Min+m.Max)/2, func(r *Rand) float64 {
		return float64(m.Min) + r.Float64()*float64(m.Max-m.Min)
	}), nil
}

type exponential struct {
	Mean time.Duration `param:"mean" help:"mean time"`
}

func (m *exponential) Bind(s Setting) (Effect, error) {
	return timed(s.Kind, m.Mean, func(r *Rand) float64 { return float64(m.Mean) * r.Exp() }), nil
}

type normal struct {
	Mean time.Duration `param:"mean" help:"mean, before negative draws are cut"`
	SD   time.Duration `param:"sd" help:"standard deviation"`
}

func (m *normal) Bind(s Setting) (Effect, error) {
	mu, sigma := float64(m.Mean), float64(m.SD)
	mean := mu
	if z := mu / sigma; sigma > 0 { // E max(X, 0) = μΦ(z) + σφ(z)
		mean = mu*math.Erfc(-z/math.Sqrt2)/2 + sigma*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)
	}
	return timed(s.Kind, nanoseconds(mean), func(r *Rand) float64 { return mu + sigma*r.Normal() }), nil
}

type lognormal struct {
	Mean time.Duration `param:"mean" is:"positive" help:"mean of the time itself, not of its logarithm"`
	SD   time.Duration `param:"sd" help:"standard deviation of the time itself"`
}

func (m *lognormal) Bind(s Setting) (Effect, error) {
	ratio := float64(m.SD) / float64(m.Mean)
	sigma := math.Sqrt(math.Log1p(ratio * ratio))
	mu := math.Log(float64(m.Mean)) - sigma*sigma/2
	return timed(s.Kind, m.Mean, func(r *Rand) float64 { return math.Exp(mu + sigma*r.Normal()) }), nil
}

type pareto struct {
	Mean  time.Duration `param:"mean" help:"mean time"`
	Shape float64       `param:"shape" help:"tail index, above 1; the nearer to 1, the heavier the tail"`
}

func (m *pareto) Bind(s Setting) (Effect, error) {
	if m.Shape <= 1 {
		return Effect{}, errors.New("shape must be above 1, or the time has no mean")
	}
	least := float64(m.Mean) * (m.Shape - 1) / m.Shape
	return timed(s.Kind, m.Mean, func(r *Rand) float64 { return least * math.Exp(r.Exp()/m.Shape) }), nil
}
