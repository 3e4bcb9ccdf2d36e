package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// entry is one unknown on one link. Of the message, first is in its first n numbers and second in the next.
type entry struct{ sum, x, own, first, second, weight float64 }

// linkKernels gives each kernel's formula, for a message with room for so many whole vectors.
var linkKernels = map[string]struct {
	run     func(sum, x, own []float64, links []Link)
	formula func(e *entry, vectors int)
}{
	"ascend": {
		func(q, x, lambdas []float64, links []Link) { Ascend(q, lambdas, x, links) },
		func(e *entry, vectors int) {
			s := float64(min(vectors, 1)) * e.weight * (e.x - e.first)
			e.sum, e.own = e.sum+e.own+2*s, e.own+s
		}},
	"heal": {
		func(q, x, lambdas []float64, links []Link) { Heal(q, lambdas, x, links) },
		func(e *entry, vectors int) {
			s := float64(min(vectors, 1)) * e.weight * (e.x - e.first)
			if vectors >= 2 {
				e.own = (e.own-e.second)/2 + s
			}
			e.sum += e.own + s
		}},
	"join": {
		func(_, x, lambdas []float64, links []Link) { Join(links, x, lambdas) },
		func(e *entry, vectors int) {
			if vectors >= 2 {
				e.first, e.second = e.x, e.own
			}
		}},
	"relax": {
		func(v, _, zs []float64, links []Link) { Relax(v, zs, links) },
		func(e *entry, vectors int) {
			if vectors >= 1 {
				e.own = (1-e.weight)*e.own + e.weight*e.first
			}
			e.sum -= e.own
		}},
	"reflect": {
		func(_, x, zs []float64, links []Link) { Reflect(links, 3, x, zs) },
		func(e *entry, vectors int) {
			if vectors >= 1 {
				e.first = 3*e.x - e.own
			}
		}},
	"mix": {
		func(dst, x, _ []float64, links []Link) { Mix(dst, x, links) },
		func(e *entry, vectors int) { e.sum += float64(min(vectors, 1)) * e.weight * (e.first - e.x) }},
}

// linkCase has the operands as rows of matrices, so that NaN lies after each.
type linkCase struct {
	vectors, own, messages Matrix // the vectors are the sum and x
	lengths                []int  // of the messages
}

func newLinkCase(r *rand.Rand, n, degree int) linkCase {
	c := linkCase{vectors: wholeMatrix(r, 2, n), own: wholeMatrix(r, 1, degree*n), messages: wholeMatrix(r, degree, 3*n)}
	for range degree {
		c.lengths = append(c.lengths, []int{0, n - 1, n, 2*n - 1, 2 * n, 3 * n}[r.IntN(6)])
	}
	return c
}

func (c linkCase) cloned() linkCase {
	return linkCase{cloned(c.vectors), cloned(c.own), cloned(c.messages), c.lengths}
}

func linkWeight(link int) float64 { return float64(link+1) / 4 }

func (c linkCase) apply(kernel func(sum, x, own []float64, links []Link)) {
	var links []Link
	for j, length := range c.lengths {
		links = append(links, Link{Message: c.messages.Row(j)[:length], Weight: linkWeight(j)})
	}
	kernel(c.vectors.Row(0), c.vectors.Row(1), c.own.Row(0), links)
}

func (c linkCase) wantSame(t *testing.T, name string, want linkCase) {
	t.Helper()
	wantSame(t, name+", the sum and x", c.vectors, want.vectors)
	wantSame(t, name+", the links' own", c.own, want.own)
	wantSame(t, name+", the messages", c.messages, want.messages)
}

func TestLinkKernelsAreExactOnWholeNumbers(t *testing.T) {
	inEachForm(t, func(t *testing.T, r *rand.Rand) {
		for name, kernel := range linkKernels {
			for n := 1; n < 15; n++ {
				for _, degree := range []int{0, 1, 2, 19} {
					got := newLinkCase(r, n, degree)
					want := got.cloned()
					sum, x := want.vectors.Row(0), want.vectors.Row(1)
					for j, length := range want.lengths {
						own, message := want.own.Row(0)[j*n:], want.messages.Row(j)
						for k := range n {
							e := entry{sum[k], x[k], own[k], message[k], message[n+k], linkWeight(j)}
							kernel.formula(&e, length/n)
							sum[k], own[k], message[k], message[n+k] = e.sum, e.own, e.first, e.second
						}
					}
					got.apply(kernel.run)
					got.wantSame(t, name, want)
				}
			}
		}
	})
}

func TestLinkKernelsRefuseVectorsThatAreTooShort(t *testing.T) {
	inEachForm(t, func(t *testing.T, _ *rand.Rand) {
		for name, kernel := range linkKernels {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s took them", name)
					}
				}()
				links := slices.Repeat([]Link{{Message: make([]float64, 8)}}, 2)
				kernel.run(make([]float64, 3), make([]float64, 4), make([]float64, 5), links)
			}()
		}
	})
}
