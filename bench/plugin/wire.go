package plugin

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The numbers of docs/protocol.md. Every field is made of little-endian words.
const (
	protocol = 1
	word     = 8

	requestCreate = 1
	requestStep   = 2
	requestExpose = 3
	requestEnd    = 4

	requestNewCost  = 5
	requestValue    = 6
	requestGradient = 7
	requestHessian  = 8
	requestProx     = 9
	requestForget   = 10
	requestMeasure  = 11

	replyDone    = 1
	replyFailed  = 2
	askGradient  = 3
	askProx      = 4
	askValue     = 5
	askShrink    = 6
	askCurvature = 7
	askFormula   = 8
	noticeRead   = 9
	askRows      = 10

	ownProblem = -1 // in place of a formula's loss

	everyLink = -1 // a message that goes to each
	rowALink  = -2 // a payload that is cut into equal parts, one for each

	maxReplyBytes = 1 << 30
)

// encoder appends fields.
type encoder []byte

func (e *encoder) word(w uint64)  { *e = binary.LittleEndian.AppendUint64(*e, w) }
func (e *encoder) integer(n int)  { e.word(uint64(n)) }
func (e *encoder) real(x float64) { e.word(math.Float64bits(x)) }

func (e *encoder) boolean(b bool) {
	if b {
		e.word(1)
	} else {
		e.word(0)
	}
}

func (e *encoder) reals(xs []float64) {
	b := *e
	for _, x := range xs {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	*e = b
}

func (e *encoder) vector(xs []float64) {
	e.integer(len(xs))
	e.reals(xs)
}

func (e *encoder) text(s string) {
	e.integer(len(s))
	*e = append(*e, s...)
	*e = append(*e, make([]byte, padding(len(s)))...)
}

// sized writes what fill appends, after its size.
func (e *encoder) sized(fill func(*encoder)) {
	e.word(0)
	start := len(*e)
	fill(e)
	binary.LittleEndian.PutUint64((*e)[start-word:], uint64(len(*e)-start))
}

func padding(bytes int) int { return -bytes & (word - 1) }

// decoder reads fields. After its first error it gives zeros.
type decoder struct {
	rest []byte
	err  error
}

var errShortReply = errors.New("its reply is shorter than its fields")

func (d *decoder) failf(format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf(format, args...)
	}
	d.rest = nil
}

func (d *decoder) take(bytes int) []byte {
	if bytes > len(d.rest) {
		d.failf("%w", errShortReply)
		return make([]byte, bytes)
	}
	taken := d.rest[:bytes]
	d.rest = d.rest[bytes:]
	return taken
}

func (d *decoder) integer() int64 { return int64(binary.LittleEndian.Uint64(d.take(word))) }
func (d *decoder) real() float64  { return math.Float64frombits(uint64(d.integer())) }

// count reads the number of items that follow, each of at least so many bytes.
func (d *decoder) count(bytesEach int) int {
	n := d.integer()
	if n < 0 || n > int64(len(d.rest)/bytesEach) {
		d.failf("%w", errShortReply)
		return 0
	}
	return int(n)
}

// vector reads a vector of any length into dst's memory.
func (d *decoder) vector(dst []float64) []float64 {
	dst = dst[:0]
	for raw := d.take(word * d.count(word)); len(raw) > 0; raw = raw[word:] {
		dst = append(dst, math.Float64frombits(binary.LittleEndian.Uint64(raw)))
	}
	return dst
}

// point reads a vector that must have dim entries into dst's memory.
func (d *decoder) point(dst []float64, dim int, what string) []float64 {
	dst = d.vector(dst)
	if len(dst) != dim {
		d.failf("%s must have the length %d, and has %d", what, dim, len(dst))
	}
	return dst
}

func (d *decoder) integers(dst []int64) []int64 {
	dst = dst[:0]
	for range d.count(word) {
		dst = append(dst, d.integer())
	}
	return dst
}

func (d *decoder) text() string {
	length := d.count(1)
	return string(d.take(length + padding(length))[:length])
}

// finish returns the first error, or says that something is left over.
func (d *decoder) finish() error {
	if len(d.rest) > 0 {
		d.failf("its reply is longer than its fields")
	}
	return d.err
}
