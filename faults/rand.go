package faults

import "math/rand/v2"

// Rand is a small generator that can be placed anywhere in its sequence at no
// cost: SplitMix64's finaliser over a counter. It is a [rand.Source].
type Rand struct{ state uint64 }

// Two odd constants: one strides between events, the other between the draws
// for one event.
const (
	eventStride = 0x9e3779b97f4a7c15
	drawStride  = 0xd1b54a32d192ed03
)

func randAt(stream, event uint64) Rand { return Rand{stream + event*eventStride} }

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 draws 64 bits.
func (r *Rand) Uint64() uint64 {
	r.state += drawStride
	return mix(r.state)
}

// Float64 draws from [0, 1).
func (r *Rand) Float64() float64 { return float64(int64(r.Uint64()>>11)) / (1 << 53) }

// Chance is true with probability p.
func (r *Rand) Chance(p float64) bool { return r.Float64() < p }

// Normal draws from the standard normal distribution.
func (r *Rand) Normal() float64 { return rand.New(r).NormFloat64() }

// Exp draws from the exponential distribution of mean 1.
func (r *Rand) Exp() float64 { return rand.New(r).ExpFloat64() }

// below draws from 0 to n − 1.
func (r *Rand) below(n int) int { return rand.New(r).IntN(n) }
