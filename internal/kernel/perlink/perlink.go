// Package perlink has the loops that methods run over an agent's links, each for AVX2 and in portable
// form. Both forms take the same operations in the same order. One call serves all the links and reads the
// messages where they lie, so that it pays even with a few unknowns.
//
// What an agent keeps for its links, such as each λ, lies link after link in one slice.
package perlink

//go:generate go run -C ../generate . -out ../perlink/avx2_amd64.s -pkg perlink perlink

import (
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/kernel"
)

var useAVX2 = kernel.Name() == "avx2"

// Links says how a loop takes an agent's links. It leaves out those that are given up, and returns their number.
type Links struct {
	Weights []float64 // a link of weight 0 is left out too
	Zeros   []float64 // stand in for a message that is too short; without them its link is left out
}

// each calls do for each link that is not left out, with a message of that size.
func (l *Links) each(in []channel.Slot, size int, do func(link int, weight float64, message []float64, fresh bool)) (silent int) {
	for link, weight := range l.Weights[:len(in)] {
		message := in[link].Payload
		if len(message) < size {
			message = l.Zeros
		}
		if in[link].Silent {
			silent++
		} else if weight != 0 && len(message) >= size {
			do(link, weight, message[:size], in[link].Full)
		}
	}
	return silent
}

// Ascend takes λ += s and then q += λ + s, where s = weight·(x − message). Unless it is to
// hold old messages, s = 0 where none is fresh.
func (l *Links) Ascend(in []channel.Slot, q, lambdas, x []float64, hold bool) (silent int) {
	n := len(x)
	q, lambdas = q[:n], lambdas[:n*len(in)]
	switch {
	case useAVX2 && hold:
		return holdAVX2(in, l.Weights[:len(in)], l.Zeros, x, q, lambdas)
	case useAVX2:
		return skipAVX2(in, l.Weights[:len(in)], l.Zeros, x, q, lambdas)
	}
	return l.each(in, n, func(link int, weight float64, message []float64, fresh bool) {
		lambda := lambdas[link*n:][:n]
		if !fresh && !hold {
			kernel.AddScaled(q, 1, lambda)
			return
		}
		for k, theirs := range message {
			s := weight * (x[k] - theirs)
			lambda[k] += s
			q[k] += lambda[k] + s
		}
	})
}

// Heal takes λ ← (λ − λ′)/2 + s where a message is fresh, and then q += λ + s. A message
// is x′ and then λ′, and s = weight·(x − x′).
func (l *Links) Heal(in []channel.Slot, q, lambdas, x []float64) (silent int) {
	n := len(x)
	q, lambdas = q[:n], lambdas[:n*len(in)]
	if useAVX2 {
		return healAVX2(in, l.Weights[:len(in)], l.Zeros, x, q, lambdas, 0.5)
	}
	return l.each(in, 2*n, func(link int, weight float64, message []float64, fresh bool) {
		lambda, theirLambda := lambdas[link*n:][:n], message[n:]
		for k, theirs := range message[:n] {
			s := weight * (x[k] - theirs)
			if fresh {
				lambda[k] = (lambda[k]-theirLambda[k])/2 + s
			}
			q[k] += lambda[k] + s
		}
	})
}

// Relax takes z += weight·(message − z) where a message is fresh, and then v −= z.
func (l *Links) Relax(in []channel.Slot, v, zs []float64) (silent int) {
	n := len(v)
	zs = zs[:n*len(in)]
	if useAVX2 {
		return relaxAVX2(in, l.Weights[:len(in)], l.Zeros, v, zs)
	}
	return l.each(in, n, func(link int, weight float64, message []float64, fresh bool) {
		z := zs[link*n:][:n]
		for k, theirs := range message {
			if fresh {
				z[k] += weight * (theirs - z[k])
			}
			v[k] -= z[k]
		}
	})
}

// Mix adds weight·(message − x) to dst. Unless it is to hold old messages, it takes only the fresh.
func (l *Links) Mix(in []channel.Slot, dst, x []float64, hold bool) (silent int) {
	n := len(x)
	dst = dst[:n]
	switch {
	case useAVX2 && hold:
		return mixHeldAVX2(in, l.Weights[:len(in)], l.Zeros, x, dst)
	case useAVX2:
		return mixFreshAVX2(in, l.Weights[:len(in)], l.Zeros, x, dst)
	}
	return l.each(in, n, func(_ int, weight float64, message []float64, fresh bool) {
		for k := 0; k < n && (fresh || hold); k++ {
			dst[k] += weight * (message[k] - x[k])
		}
	})
}

// Join sets each message to x and then the link's λ, if it has room for both.
func Join(out []channel.Slot, x, lambdas []float64) {
	n := len(x)
	lambdas = lambdas[:n*len(out)]
	if useAVX2 {
		joinAVX2(out, x, lambdas)
		return
	}
	for link := range out {
		if message := out[link].Payload; len(message) >= 2*n {
			copy(message, x)
			copy(message[n:], lambdas[link*n:][:n])
		}
	}
}

// Reflect sets each message to scale·x − z, if it has room.
func Reflect(out []channel.Slot, scale float64, x, zs []float64) {
	n := len(x)
	zs = zs[:n*len(out)]
	if useAVX2 {
		reflectAVX2(out, x, zs, scale)
		return
	}
	for link := range out {
		if message := out[link].Payload; len(message) >= n {
			for k, z := range zs[link*n:][:n] {
				message[k] = scale*x[k] - z
			}
		}
	}
}
