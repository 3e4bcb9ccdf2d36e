package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// operands are those of any of the loops. NaN lies after each vector, to show any reading or writing there.
type operands struct {
	Links
	sum, x, own []float64
}

// newOperands draws small whole numbers and quarters, whose sums and products are exact in any order.
func newOperands(seed uint64, n, degree int) operands {
	r := rand.New(rand.NewPCG(seed, 1))
	vector := func(size int) []float64 {
		v := slices.Repeat([]float64{math.NaN()}, size+4)[:size]
		for k := range v {
			v[k] = float64(r.IntN(19) - 9)
		}
		return v
	}
	o := operands{sum: vector(n), x: vector(n), own: vector(degree * n)}
	o.Zeros = make([]float64, []int{0, n, 2 * n}[seed%3])
	for range degree {
		size := []int{0, n - 1, n, 2*n - 1, 2 * n, 2 * n, 3 * n}[r.IntN(7)]
		o.Messages = append(o.Messages, vector(size))
		o.Fresh, o.Silent = append(o.Fresh, r.IntN(2) == 0), append(o.Silent, r.IntN(5) == 0)
		o.Weights = append(o.Weights, float64(r.IntN(6))/4)
	}
	return o
}

func (o operands) numbers() []float64 {
	all := append([][]float64{o.sum, o.x, o.own, o.Zeros}, o.Messages...)
	for i, v := range all {
		all[i] = v[:cap(v)]
	}
	return slices.Concat(all...)
}

// entry is one unknown on one link. Of the message, first is in its first n numbers and second in the next.
type entry struct {
	sum, x, own, first, second, weight float64
	fresh                              bool
}

func (e *entry) ascend(use bool) {
	s := 0.0
	if use {
		s = e.weight * (e.x - e.first)
	}
	e.sum, e.own = e.sum+e.own+2*s, e.own+s
}

func (e *entry) mix(use bool) {
	if use {
		e.sum += e.weight * (e.first - e.x)
	}
}

var loops = map[string]struct {
	vectors int // in a message
	writes  bool
	run     func(o operands) (silent int)
	formula func(e *entry)
}{
	"hold":      {1, false, func(o operands) int { return o.Ascend(o.sum, o.own, o.x, true) }, func(e *entry) { e.ascend(true) }},
	"skip":      {1, false, func(o operands) int { return o.Ascend(o.sum, o.own, o.x, false) }, func(e *entry) { e.ascend(e.fresh) }},
	"mix held":  {1, false, func(o operands) int { return o.Mix(o.sum, o.x, true) }, func(e *entry) { e.mix(true) }},
	"mix fresh": {1, false, func(o operands) int { return o.Mix(o.sum, o.x, false) }, func(e *entry) { e.mix(e.fresh) }},
	"heal": {2, false, func(o operands) int { return o.Heal(o.sum, o.own, o.x) }, func(e *entry) {
		s := e.weight * (e.x - e.first)
		if e.fresh {
			e.own = (e.own-e.second)/2 + s
		}
		e.sum += e.own + s
	}},
	"relax": {1, false, func(o operands) int { return o.Relax(o.sum, o.own) }, func(e *entry) {
		if e.fresh {
			e.own = (1-e.weight)*e.own + e.weight*e.first
		}
		e.sum -= e.own
	}},
	"join":    {2, true, func(o operands) int { Join(o.Messages, o.x, o.own); return 0 }, func(e *entry) { e.first, e.second = e.x, e.own }},
	"reflect": {1, true, func(o operands) int { Reflect(o.Messages, 3, o.x, o.own); return 0 }, func(e *entry) { e.first = 3*e.x - e.own }},
}

// byFormula applies a formula to each entry of each link that the loop takes.
func (o operands) byFormula(vectors int, writes bool, formula func(e *entry)) (silent int) {
	n := len(o.x)
	for link, message := range o.Messages {
		own := o.own[link*n:]
		if !writes && len(message) < vectors*n {
			message = o.Zeros
		}
		if !writes && o.Silent[link] {
			silent++
		}
		if len(message) < vectors*n || !writes && (o.Silent[link] || o.Weights[link] == 0) {
			continue
		}
		second := message[(vectors-1)*n:]
		for k := range n {
			e := entry{o.sum[k], o.x[k], own[k], message[k], second[k], o.Weights[link], o.Fresh[link]}
			formula(&e)
			o.sum[k], own[k], second[k], message[k] = e.sum, e.own, e.second, e.first
		}
	}
	return silent
}

func TestEachLoopIsExactOnWholeNumbers(t *testing.T) {
	inEachForm(t, func(t *testing.T, _ *rand.Rand) {
		for name, loop := range loops {
			for n := 1; n < 15; n++ {
				for seed, degree := range []int{0, 1, 2, 30, 30, 30} {
					got, want := newOperands(uint64(seed), n, degree), newOperands(uint64(seed), n, degree)
					silent, wantSilent := loop.run(got), want.byFormula(loop.vectors, loop.writes, loop.formula)
					if silent != wantSilent || slices.Compare(got.numbers(), want.numbers()) != 0 {
						t.Fatalf("%s, %d unknowns: %d silent and %v, want %d and %v", name, n, silent, got.numbers(), wantSilent, want.numbers())
					}
				}
			}
		}
	})
}

func TestEachLoopRefusesVectorsThatAreTooShort(t *testing.T) {
	inEachForm(t, func(t *testing.T, _ *rand.Rand) {
		for name, loop := range loops {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s took them", name)
					}
				}()
				o := newOperands(1, 4, 2)
				o.sum, o.own = make([]float64, 3), make([]float64, 5)
				loop.run(o)
			}()
		}
	})
}
