// Package compress sends vectors in a few bits a number, over links that lose, delay and restart.
//
// A vector m goes as its difference from ref, the newest one that the receiver has
// acknowledged, rounded at random to a multiple of a quantum Δ:
//
//	q = ⌊(m − ref)/Δ + U⌋,  U uniform on [0, 1);   both ends then hold ref + Δq
//
// The error has mean zero, and does not add up from one message to the next. Δ follows
// the recent changes of m, so it shrinks as a method converges while q stays small.
//
// A vector is named by the step that sent it. Steps count on through restarts, so a name
// never means two vectors, whatever is still in flight. The name 0 is the zero vector,
// which both ends always hold. An end that lacks a message's ref drops the message and
// acknowledges 0, which makes the sender start again from there.
package compress

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/metric"
	"github.com/admmsim/admmsim/internal/floating"
)

// MaxAlpha is the relaxation α below which relaxed ADMM is proved to converge
// with compression: there θ < 2√(1 − α)/α.
var MaxAlpha = 2 / (1 + math.Sqrt(1+theta*theta))

const (
	theta = 0.5 // Δ as a share of the recent changes' root mean square

	// Δ is √2 to an exponent, between that of 1e-300 and one that means "not finite".
	minExponent, infiniteExponent = -1994, 2048

	// The fields take 6 bits for each of ref, ack and q's width, 12 for the exponent and 2
	// for the window. A step that is older than 6 bits can say takes a byte more.
	fieldBytes = 4
	recentAge  = 63
)

// The integers of a message. The entries of q follow them.
const (
	refField = iota
	ackField
	exponentField
	windowField
	fieldCount
)

// Choice is the parameter of the methods that can compress.
type Choice struct {
	Compress string `param:"compress" is:"none|adaptive" help:"adaptive sends a few bits a number, and stays exact under loss"`
}

// None is the default choice.
var None = Choice{"none"}

// Adaptive reports whether messages are compressed.
func (c Choice) Adaptive() bool { return c.Compress == "adaptive" }

// NewCodec returns an agent's codec, or nil if messages are not compressed.
func (c Choice) NewCodec(seed uint64, agent, degree, dim int) *Codec {
	if !c.Adaptive() {
		return nil
	}
	codec := &Codec{seed: seed, agent: agent, links: make([]link, degree), scratch: make([]float64, dim), applied: true}
	for k := range codec.links {
		codec.links[k] = link{last: make([]float64, dim), out: newHistory(dim), in: newHistory(dim)}
	}
	return codec
}

// Codec is one agent's end of all its links. In each step the agent calls Begin,
// then Decode for each fresh message, then Encode for each link.
type Codec struct {
	seed    uint64
	agent   int
	random  rand.PCG
	links   []link
	scratch []float64

	step, firstStep int
	applied         bool // this step is the first, or has decoded a message
}

type link struct {
	last      []float64 // the latest m before rounding, or px: see Encode
	change    float64   // the root mean square of its recent changes
	followsPx bool

	out, in   history // the vectors sent and received, as rounded
	ack       int     // the step of the message that came last, or 0 if we could not decode it
	ackedAt   int     // our step that read it
	missedAck int     // the neighbour's latest ack, if it came after we had dropped its vector
}

// Begin starts the agent's step of that number, which counts on through restarts.
func (c *Codec) Begin(step int) {
	if c.firstStep == 0 {
		c.firstStep = step
	}
	c.step = step
	c.applied = step == c.firstStep
	const stream = 0x636f6d7072657373 // keeps these draws apart from others of the same seed
	c.random.Seed(c.seed^stream, uint64(c.agent))
	c.random.Seed(c.random.Uint64(), uint64(step))
	c.random.Seed(c.random.Uint64(), c.random.Uint64())
}

// Shift tells the codec that m has moved by delta for a reason that is no sign of how far there is to go.
func (c *Codec) Shift(link int, delta []float64) { floats.Add(c.links[link].last, delta) }

// Encode appends the message for m to header, and returns that with the message's
// size in bytes. If basis is not nil, it rounds in the coordinates that basis whitens.
//
// px is the part of m that the agent's estimate makes. Where a round trip takes many steps, Δ follows
// that alone: rounding errors then circle the graph's cycles almost undamped, and keep m changing.
func (c *Codec) Encode(header []int64, link int, m, px []float64, basis metric.Cholesky) (_ []int64, bytes int) {
	l, u := &c.links[link], c.scratch
	followed := m
	if l.out.window > firstWindow {
		followed = px
		if !l.followsPx { // the switch is no change of either
			l.followsPx = true
			copy(l.last, px)
		}
	}
	if c.applied {
		whitenedDifference(u, followed, l.last, basis)
		l.change = math.Hypot(l.change, floats.Norm(u, 2)/math.Sqrt(float64(len(u)))) / math.Sqrt2
	}
	copy(l.last, followed)

	whitenedDifference(u, m, l.out.ref.vector, basis)
	// Where a round trip takes many steps, errors die away that much more slowly, so they must be smaller.
	share := theta * firstWindow / float64(l.out.window)
	exponent := exponentBelow(max(share*l.change, 0x1p-52*largestMagnitude(u)))
	header = append(header, int64(l.out.ref.step), int64(l.ack), exponent, int64(l.out.window))
	delta, largest := quantum(exponent), int64(0)
	for _, uk := range u {
		var q int64
		if exponent != infiniteExponent {
			q = int64(math.Floor(uk/delta + c.uniform()))
		}
		header = append(header, q)
		largest = max(largest, q, -q)
	}
	rebuild(&l.out, c.step, exponent, header[len(header)-len(u):], basis)

	width := bits.Len64(uint64(2 * largest)) // ⌈log₂(2·largest + 1)⌉
	bytes = (width*len(u)+7)/8 + fieldBytes
	if c.step-l.out.ref.step > recentAge {
		bytes++
	}
	if c.step-l.ackedAt >= recentAge {
		bytes++
	}
	return header, bytes
}

// Decode returns the vector that a neighbour encoded in its step senderStep, with the same basis.
// It is read-only, and lasts until the next call. It is nil if a restart has lost its reference.
func (c *Codec) Decode(message []int64, link, senderStep int, basis metric.Cholesky) []float64 {
	l := &c.links[link]
	c.acknowledge(l, int(message[ackField]))
	l.in.window = int(message[windowField])
	if !l.in.moveRef(int(message[refField])) {
		l.ack = 0
		return nil
	}
	l.ack, l.ackedAt = senderStep, c.step
	c.applied = true
	return rebuild(&l.in, senderStep, message[exponentField], message[fieldCount:], basis)
}

// acknowledge makes the vector that the neighbour got last the reference, if we still hold it.
func (c *Codec) acknowledge(l *link, ack int) {
	switch {
	case ack < l.out.ref.step: // the neighbour has restarted
		l.out.moveRef(0)
	case l.out.moveRef(ack):
		l.missedAck = 0
	case ack >= c.firstStep && ack != l.missedAck:
		// After an outage one ack may be too old. Two in a row mean a round trip longer than the window.
		if l.missedAck != 0 {
			l.out.widen()
			ack = 0
		}
		l.missedAck = ack
	}
}

// rebuild adds ref + Δq to a history. Both ends call it, and so hold the same bits.
func rebuild(h *history, step int, exponent int64, q []int64, basis metric.Cholesky) []float64 {
	vector, delta := h.add(step), quantum(exponent)
	for k := range vector {
		vector[k] = delta * float64(q[k])
	}
	if basis != nil {
		basis.Unwhiten(vector)
	}
	floats.Add(vector, h.ref.vector)
	return vector
}

func (c *Codec) uniform() float64 { return float64(c.random.Uint64()>>11) / (1 << 53) }

func whitenedDifference(dst, a, b []float64, basis metric.Cholesky) {
	floats.SubTo(dst, a, b)
	if basis != nil {
		basis.Whiten(dst)
	}
}

// largestMagnitude is NaN if any entry is.
func largestMagnitude(u []float64) (largest float64) {
	for _, uk := range u {
		largest = max(largest, math.Abs(uk))
	}
	return largest
}

// exponentBelow is that of the largest quantum that is at most x.
func exponentBelow(x float64) int64 {
	if !floating.Finite(x) {
		return infiniteExponent
	}
	if x <= quantum(minExponent) {
		return minExponent
	}
	fraction, exponent := math.Frexp(x) // ½ ≤ fraction < 1
	if fraction >= math.Sqrt2/2 {
		return int64(2*exponent - 1)
	}
	return int64(2*exponent - 2)
}

// quantum is √2 to the exponent.
func quantum(exponent int64) float64 {
	if exponent&1 == 1 {
		return math.Ldexp(math.Sqrt2, int(exponent>>1))
	}
	return math.Ldexp(1, int(exponent>>1))
}
