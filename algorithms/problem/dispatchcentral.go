package problem

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/input/data"
)

// This file solves a dispatch centrally, by the price at which supply meets demand.

// solveWithinReach solves a feasible dispatch. It puts a finite limit in place of each infinite
// one, and moves those out until none binds. It returns the generators with those limits.
func solveWithinReach(generators []data.Generator, demand float64) (saddle, []data.Generator, error) {
	for reach := 1 + math.Abs(demand) + 2*finiteSize(generators); reach < capacity.MaxMagnitude*1e20; reach *= 16 {
		bounded := slices.Clone(generators)
		for i, g := range generators {
			bounded[i].Least, bounded[i].Most = max(g.Least, -reach), min(g.Most, reach)
		}
		s := solveByPieces(bounded, demand)
		if floats.Norm(slices.Concat(s.x...), math.Inf(1)) < reach*(1-1e-9) {
			return s, bounded, nil
		}
	}
	return saddle{}, nil, errors.New("the cost has no minimum, as a generator with no upper limit is cheaper than one with no lower limit; give them limits")
}

// finiteSize is the sum of the sizes of all finite limits and kinks.
func finiteSize(generators []data.Generator) (size float64) {
	for _, g := range generators {
		for _, limit := range []float64{g.Least, g.Most} {
			if floating.Finite(limit) {
				size += math.Abs(limit)
			}
		}
		for _, kink := range g.Kinks {
			size += math.Abs(kink.At)
		}
	}
	return size
}

// solveByPieces takes each piece of a piecewise linear cost as a generator of its own. The
// slopes rise, so the pieces fill up in order.
func solveByPieces(generators []data.Generator, demand float64) saddle {
	var pieces []data.Generator
	for _, g := range generators {
		piece, start := g, 0.0
		piece.Kinks = nil
		for _, kink := range g.Kinks {
			piece.Most = kink.At - start
			pieces = append(pieces, piece)
			piece, start = data.Generator{Linear: piece.Linear + kink.Rise}, kink.At
		}
		piece.Most = g.Most - start
		pieces = append(pieces, piece)
	}
	s := solveDispatch(pieces, breakpoints(pieces), demand)
	outputs := slices.Concat(s.x...)
	s.x = s.x[:len(generators)]
	for i, g := range generators {
		own := len(g.Kinks) + 1
		s.x[i][0], outputs = min(totalOutput(outputs[:own]), g.Most), outputs[own:]
	}
	return s
}

// outputRange is the least and the most that the generators can give together.
func outputRange(generators []data.Generator) (least, most float64) {
	lo, hi := make([]float64, len(generators)), make([]float64, len(generators))
	for i, g := range generators {
		lo[i], hi[i] = g.Least, g.Most
	}
	// A compensated sum with an infinite term is NaN.
	if least = floats.Sum(lo); floating.Finite(least) {
		least = totalOutput(lo)
	}
	if most = floats.Sum(hi); floating.Finite(most) {
		most = totalOutput(hi)
	}
	return least, most
}

// outputAt is the range of outputs that earn most at a price. It is one point,
// unless the cost is linear and the price is its slope.
func outputAt(g data.Generator, price float64) (lo, hi float64) {
	first, last := marginal(g, g.Least), marginal(g, g.Most)
	switch {
	case first == last && price == first:
		return g.Least, g.Most
	case price <= first:
		return g.Least, g.Least
	case price >= last:
		return g.Most, g.Most
	}
	p := min(max((price-g.Linear)/(2*g.Quadratic), g.Least), g.Most)
	return p, p
}

func outputsAt(generators []data.Generator, price float64) (lo, hi []float64) {
	lo, hi = make([]float64, len(generators)), make([]float64, len(generators))
	for i, g := range generators {
		lo[i], hi[i] = outputAt(g, price)
	}
	return lo, hi
}

// breakpoints lists, rising, the prices at which a generator leaves or meets a limit.
func breakpoints(generators []data.Generator) []float64 {
	var prices []float64
	for _, g := range generators {
		prices = append(prices, marginal(g, g.Least), marginal(g, g.Most))
	}
	slices.Sort(prices)
	return prices
}

// solveDispatch solves a feasible dispatch with finite limits and no kinks in closed form. Supply is linear between
// breakpoints and may jump at one, so the optimum lies on a line between the outputs at two prices.
func solveDispatch(generators []data.Generator, prices []float64, demand float64) saddle {
	at, _ := slices.BinarySearchFunc(prices[:len(prices)-1], demand, func(price, demand float64) int {
		_, hi := outputsAt(generators, price)
		return cmp.Compare(totalOutput(hi), demand)
	})
	below, above := prices[at], prices[at]
	lo, hi := outputsAt(generators, above)
	if at > 0 && totalOutput(lo) > demand {
		below, hi = prices[at-1], lo
		_, lo = outputsAt(generators, below)
	}
	var share float64
	if room := totalOutput(hi) - totalOutput(lo); room > 0 {
		share = min(max((demand-totalOutput(lo))/room, 0), 1)
	}
	s := saddle{lambda: []float64{-(below + share*(above-below))}}
	undecided := 0
	for i := range generators {
		s.x = append(s.x, []float64{min(lo[i]+share*(hi[i]-lo[i]), hi[i])})
		if below == above && lo[i] < hi[i] && 0 < share && share < 1 {
			undecided++
		}
	}
	s.unique = undecided < 2
	return s
}

func totalOutput(outputs []float64) float64 { return floats.SumCompensated(outputs) }
