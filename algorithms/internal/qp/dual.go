package qp

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// This file is the dual active-set method. It keeps x optimal for the limits of a
// working set, with every multiplier in its range, and enforces one violated limit after another.

// Each of these is relative to the terms that a number is computed from.
const (
	met         = 1e-14 // an excess up to this is none
	implied     = 1e-12 // nor is one up to this, if the working set fixes it
	barely      = 1e-10 // and one up to this does not prove a programme infeasible
	independent = 1e-13 // the least part of a normal that lies outside the span of others
)

func (s *Solver) pass() error {
	s.largest, s.excused = s.size(s.x), s.excused[:0]
	s.settle()
	// The dual objective rises at every change, so only rounding could cycle up to this cap.
	for range 100 + 20*(len(s.v)+len(s.limits)) {
		s.expand(s.x, s.v)
		if !dense.AllFinite(s.x) || !dense.AllFinite(s.multipliers) {
			break
		}
		s.largest = max(s.largest, s.size(s.x))
		j := s.mostViolated()
		if j < 0 {
			return nil
		}
		if err := s.enforce(j); err != nil {
			return err
		}
	}
	return ErrRounding
}

// settle moves to the minimum on the working set, from which it first drops the limits whose multipliers would be out of range.
func (s *Solver) settle() {
	for {
		s.setGradient()
		clear(s.normal)
		for k, g := range s.gradient {
			if g != 0 {
				dense.AddScaled(s.normal, g, s.directions.Row(k))
			}
		}
		// With c = Jᵀg, the step is −J(R⁻ᵀexcess, c₂), and the multipliers are R⁻¹(R⁻ᵀexcess − c₁).
		s.project(s.d, s.normal)
		for i, j := range s.working {
			s.shares[i] = s.limits[j].Excess(s.x)
		}
		s.divideTransposed(s.shares)
		for i := range s.working {
			s.multipliers[i], s.d[i] = s.shares[i]-s.d[i], s.shares[i]
		}
		s.divide(s.multipliers)

		worst, most := -1, 0.0
		for i, j := range s.working {
			if outside := max(-s.multipliers[i], s.multipliers[i]-s.limits[j].mostMultiplier()) * s.reach[j]; outside > most {
				worst, most = i, outside
			}
		}
		if worst < 0 {
			s.move(s.v, -1, s.d, 0)
			return
		}
		s.release(worst, s.multipliers[worst] > 0)
	}
}

// release takes a limit out of the working set, with its multiplier at its price or at zero.
func (s *Solver) release(at int, atPrice bool) {
	s.state[s.working[at]] = slack
	if atPrice {
		s.state[s.working[at]] = exceeded
	}
	s.drop(at)
	s.working, s.multipliers = slices.Delete(s.working, at, at+1), slices.Delete(s.multipliers, at, at+1)
}

// side is the sign of the excess that contradicts the state of a limit outside the working set.
func (s *Solver) side(j int) float64 {
	if s.state[j] == exceeded {
		return -1
	}
	return 1
}

// terms is the size of those in a limit's excess, at an x of some size.
func (s *Solver) terms(j int, size float64) float64 {
	return s.length[j]*size + math.Abs(s.limits[j].Limit)
}

// mostViolated returns −1 if no limit is.
func (s *Solver) mostViolated() int {
	worst, most := -1, 0.0
	for j := range s.limits {
		if s.state[j] == active {
			continue
		}
		violation := s.side(j) * s.limits[j].Excess(s.x)
		if violation > met*s.terms(j, s.largest) && violation > most*s.reach[j] && !slices.Contains(s.excused, j) {
			worst, most = j, violation/max(s.reach[j], dense.SmallestNormal)
		}
	}
	return worst
}

// decompose splits a limit's normal a into shares of the working normals and a rest, and sets d = Jᵀa.
// It returns the square of the rest's length, which is 0 if that is only rounding.
func (s *Solver) decompose(j int, working []int) (rest float64) {
	s.reduce(s.normal, s.limits[j].Row)
	s.project(s.d, s.normal)
	copy(s.shares, s.d)
	s.divide(s.shares)
	reach := s.reach[j]
	for i, other := range working {
		reach += math.Abs(s.shares[i]) * s.reach[other]
	}
	tail := s.d[len(working):]
	if rest = dense.Dot(tail, tail); !(math.Sqrt(rest) > independent*reach) {
		rest = 0
	}
	for i, other := range working {
		if rest == 0 && math.Abs(s.shares[i])*s.reach[other] <= independent*reach {
			s.shares[i] = 0
		}
	}
	return rest
}

// enforce moves a violated limit's multiplier until the limit holds, or the multiplier reaches the other end
// of its range. The working set's multipliers follow, and each that reaches an end of its own is released.
func (s *Solver) enforce(j int) error {
	c, side := &s.limits[j], s.side(j)
	violation, moved := side*c.Excess(s.x), 0.0
	for {
		rest := s.decompose(j, s.working)
		blocker, toBlocker := s.firstToEnd(side)
		toPrice, toLimit := c.mostMultiplier()-moved, math.Inf(1)
		if rest > 0 {
			toLimit = max(violation, 0) / rest
		}
		step := min(toBlocker, toPrice, toLimit)
		if stuck := math.IsInf(step, 1); stuck || rest == 0 && moved == 0 {
			fixed := side * s.fixedExcess(j)
			if fixed <= implied || stuck && fixed <= barely {
				s.excused = append(s.excused, j)
				return nil
			} else if stuck {
				return ErrInfeasible
			}
		}
		s.excused = s.excused[:0]
		if rest > 0 {
			s.move(s.v, -side*step, s.d, len(s.working))
		}
		dense.AddScaled(s.multipliers, -side*step, s.shares)
		violation -= step * rest
		moved += step
		switch step {
		case toLimit:
			if s.state[j] == exceeded {
				moved = c.Price - moved
			}
			s.add(s.d)
			s.state[j], s.working, s.multipliers = active, append(s.working, j), append(s.multipliers, moved)
			return nil
		case toPrice:
			s.state[j] = exceeded - s.state[j]
			return nil
		case toBlocker:
			s.release(blocker, side*s.shares[blocker] < 0)
		default: // it is no number
			return ErrRounding
		}
	}
}

// firstToEnd returns the place of the working limit whose multiplier first reaches an end
// of its range, and the step of the enforced one at which it does.
func (s *Solver) firstToEnd(side float64) (first int, step float64) {
	first, step = -1, math.Inf(1)
	for i, j := range s.working {
		fall, room := side*s.shares[i], s.multipliers[i]
		if fall < 0 {
			room = s.limits[j].mostMultiplier() - room
		}
		if t := max(room, 0) / math.Abs(fall); t < step {
			first, step = i, t
		}
	}
	return first, step
}

// fixedExcess is for a limit whose normal is a combination of the working ones. It returns the excess that it has
// wherever those hold exactly, relative to its terms. That is the same at every x, so it is taken at the origin:
// on the way to a proof of infeasibility x can go so far out that its rounding would hide any excess.
func (s *Solver) fixedExcess(j int) float64 {
	size := max(1, s.size(s.origin))
	for _, other := range s.working {
		size = max(size, math.Abs(s.limits[other].Limit)/s.length[other])
	}
	size = max(min(size, s.largest), s.size(s.origin))
	excess, terms := s.limits[j].Excess(s.origin), s.terms(j, size)
	for i, other := range s.working {
		excess -= s.shares[i] * s.limits[other].Excess(s.origin)
		terms += math.Abs(s.shares[i]) * s.terms(other, size)
	}
	return excess / max(terms, dense.SmallestNormal)
}
