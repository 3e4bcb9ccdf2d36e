// Package sensor has one agent's part of the localization problem, with its subproblem.
package sensor

import (
	"math"
	"math/cmplx"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// Network is the localization problem, as a method sees it.
type Network interface{ Sensors() []Sensor }

// Sensor is one agent's part of a [Network]. It is read-only.
type Sensor struct {
	// Holds lists the sensors whose positions are in its block, itself first.
	Holds []int
	// Truth is for judging an answer. Guess is where methods start.
	Truth, Guess [2]float64

	Ranges  []float64 // to Holds[1:]
	Anchors []Anchor
	Allowed Interval // for its distance from each neighbour
}

// Anchor is a known place, as a complex number like every point here, and the range to it.
type Anchor struct {
	At    complex128
	Range float64
}

// PointAt returns the k-th position in a block.
func PointAt(block []float64, k int) complex128 { return complex(block[2*k], block[2*k+1]) }

// SetPoint sets it.
func SetPoint(block []float64, k int, p complex128) { block[2*k], block[2*k+1] = real(p), imag(p) }

// Scaled is s·p.
func Scaled(s float64, p complex128) complex128 { return complex(s*real(p), s*imag(p)) }

// Nearest is the point nearest to p at a given range from a centre.
func Nearest(p, center complex128, radius float64) complex128 {
	d := p - center
	if length := math.Sqrt(real(d)*real(d) + imag(d)*imag(d)); length != 0 {
		return center + Scaled(radius/length, d)
	}
	return center + complex(radius, 0)
}

// half is the share of an edge's cost that each of its ends bears.
const half = 0.5

// Solve moves a block downhill to a stationary point of its cost plus
// w/2‖block − target‖².
//
// A copy lies between its target and the circle of the measured range, or as near there as the inequalities
// allow, in closed form. That leaves the sensor's own position, which is found by majorisation.
func (s *Sensor) Solve(block, target []float64, w float64) {
	if s.Allowed.Limits() {
		s.solveWithin(block, target, w)
		return
	}
	p, copyWeight := PointAt(block, 0), half*w/(half+w)
	weight := w + copyWeight*float64(len(s.Ranges)) + float64(len(s.Anchors))
	for range 200 {
		sum := Scaled(w, PointAt(target, 0))
		for k, measured := range s.Ranges {
			sum += Scaled(copyWeight, Nearest(p, PointAt(target, k+1), measured))
		}
		for _, a := range s.Anchors {
			sum += Nearest(p, a.At, a.Range)
		}
		before := p
		p = Scaled(1/weight, sum)
		if !(cmplx.Abs(p-before) > 4*dense.Epsilon*cmplx.Abs(p)) {
			break
		}
	}
	SetPoint(block, 0, p)
	for k, measured := range s.Ranges {
		t := PointAt(target, k+1)
		SetPoint(block, k+1, t+Scaled(half/(half+w), Nearest(t, p, measured)-t))
	}
}

// Squared is |p|².
func Squared(p complex128) float64 { return real(p)*real(p) + imag(p)*imag(p) }

// Interval holds the distances that are allowed. The zero value allows all.
type Interval struct{ Least, Most float64 }

// Limits reports whether some distance is not allowed.
func (v Interval) Limits() bool { return v != Interval{} }

// Clamp returns the nearest distance that is allowed.
func (v Interval) Clamp(distance float64) float64 { return min(max(distance, v.Least), v.Most) }

// solveWithin is Solve under the inequalities. The copies follow from the sensor's position in closed form, and that
// takes gradient steps. An edge adds w to their weight while an inequality holds its copy back, and less otherwise.
// If a step fails to shrink, every edge adds w from then on, which is majorisation and cannot climb.
func (s *Sensor) solveWithin(block, target []float64, w float64) {
	copyAt := func(p complex128, k int) (at complex128, held bool) {
		t := PointAt(target, k+1)
		wanted := (half*s.Ranges[k] + w*math.Sqrt(Squared(t-p))) / (half + w)
		distance := s.Allowed.Clamp(wanted)
		return Nearest(t, p, distance), distance != wanted
	}
	p, last, cautious := PointAt(block, 0), math.Inf(1), false
	for range 200 * len(s.Holds) {
		pull, weight := Scaled(w, PointAt(target, 0)-p), w+float64(len(s.Anchors))
		for k := range s.Ranges {
			at, held := copyAt(p, k)
			pull += Scaled(w, PointAt(target, k+1)-at)
			if held || cautious {
				weight += w
			} else {
				weight += half * w / (half + w)
			}
		}
		for _, a := range s.Anchors {
			pull += Nearest(p, a.At, a.Range) - p
		}
		step := Scaled(1/weight, pull)
		p += step
		length := cmplx.Abs(step)
		if !(length > 16*dense.Epsilon*cmplx.Abs(p)) {
			break
		}
		cautious = cautious || length >= last
		last = length
	}
	SetPoint(block, 0, p)
	for k := range s.Ranges {
		at, _ := copyAt(p, k)
		SetPoint(block, k+1, at)
	}
}
