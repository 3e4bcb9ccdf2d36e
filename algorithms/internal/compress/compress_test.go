package compress

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/metric"
	"github.com/admmsim/admmsim/internal/floating"
)

const dim = 4

func newEnd(agent int) *Codec { return Choice{"adaptive"}.NewCodec(1, agent, 1, dim) }

type packet struct {
	step, bytes int
	header      []int64
	meant, held []float64 // before rounding, and as the sender holds it
}

// pair is the two ends of a link, each sending a vector that circles the origin.
type pair struct {
	t    *testing.T
	ends [2]*Codec
	sent [2][]packet
	step int

	decoded, refused int
}

func newPair(t *testing.T) *pair { return &pair{t: t, ends: [2]*Codec{newEnd(0), newEnd(1)}} }

// round takes a step at both ends. Each gets what the other sent delay(end) steps ago, or nothing for 0.
func (p *pair) round(delay func(end int) int) {
	p.step++
	for end, c := range p.ends {
		c.Begin(p.step)
		if ago := delay(end); ago > 0 && ago < p.step {
			p.deliver(c, p.sent[1-end][p.step-1-ago])
		}
		m := make([]float64, dim)
		for k := range m {
			m[k] = math.Sin(float64(p.step)/1000 + float64(k+end))
		}
		header, bytes := c.Encode(nil, 0, m, m, nil)
		out := c.links[0].out.later
		p.sent[end] = append(p.sent[end], packet{p.step, bytes, header, m, slices.Clone(out[len(out)-1].vector)})
	}
}

func (p *pair) deliver(to *Codec, message packet) {
	got := to.Decode(message.header, 0, message.step, nil)
	if got == nil {
		p.refused++
		return
	}
	p.decoded++
	delta := quantum(message.header[exponentField])
	if !slices.Equal(got, message.held) || !floating.Near(floats.Distance(got, message.meant, math.Inf(1)), 0, delta+1e-15) {
		p.t.Fatalf("step %d decodes to %v; its sender meant %v and holds %v", message.step, got, message.meant, message.held)
	}
}

func (p *pair) rounds(count, delay int) {
	for range count {
		p.round(func(int) int { return delay })
	}
}

// wantSettled requires that no more messages are refused, and that each has a recent reference.
func (p *pair) wantSettled(delay int) {
	p.t.Helper()
	p.refused = 0
	p.rounds(3*delay, delay)
	for _, sent := range p.sent {
		if age := p.step - int(sent[len(sent)-1].header[refField]); age != 2*delay || p.refused > 0 {
			p.t.Fatalf("with a delay of %d the reference is %d steps old, and %d messages were refused", delay, age, p.refused)
		}
	}
}

func TestRestartsNeverMakeAMessageDecodeWrongly(t *testing.T) {
	refused := 0
	for seed := range uint64(200) {
		r, p := rand.New(rand.NewPCG(seed, 0)), newPair(t)
		for range 150 {
			for end := range p.ends {
				if r.IntN(15) == 0 {
					p.ends[end] = newEnd(end)
				}
			}
			// Messages are lost, repeated and overtaken, which is more than the link layer allows.
			p.round(func(int) int { return r.IntN(12) })
		}
		refused += p.refused
		p.rounds(12, 2)
		p.wantSettled(2)
	}
	if refused == 0 {
		t.Error("no restart lost a reference, so nothing was tested")
	}
}

func TestAnOutageCostsNoMemoryAndNoMessage(t *testing.T) {
	for name, delays := range map[string][2]int{"both ways": {0, 0}, "one way": {1, 0}} {
		p := newPair(t)
		for range 20 {
			p.rounds(10, 1)
			for range 100 {
				p.round(func(end int) int { return delays[end] })
			}
		}
		for _, c := range p.ends {
			for _, h := range []history{c.links[0].in, c.links[0].out} {
				if held := len(h.later) + len(h.spare); held > firstWindow {
					t.Errorf("%s: a history holds %d vectors", name, held)
				}
			}
		}
		if p.refused > 0 {
			t.Errorf("%s: %d messages were refused", name, p.refused)
		}
		p.rounds(5, 1)
		p.wantSettled(1)
	}
}

func TestTheWindowGrowsToALongRoundTrip(t *testing.T) {
	for _, delay := range []int{4, 5, 30, 200} {
		p := newPair(t)
		p.rounds(12*delay, delay)
		if p.refused > 0 {
			t.Errorf("with a delay of %d, %d messages were refused", delay, p.refused)
		}
		p.wantSettled(delay)
	}
}

func TestRoundingHasMeanZeroInAnyBasis(t *testing.T) {
	skew := make(metric.Cholesky, metric.Size(dim))
	skew.Factorize(metric.Matrix{4, 1, 0, 1, 3, 1, 0, 2, 0, 1})
	m := []float64{0.3, -1.7, 0.01, 2}
	for _, basis := range []metric.Cholesky{nil, skew} {
		const trials = 4000
		mean := make([]float64, dim)
		for step := 1; step <= trials; step++ {
			from, to := newEnd(0), newEnd(1)
			from.Begin(step)
			header, _ := from.Encode(nil, 0, m, m, basis)
			floats.AddScaled(mean, 1.0/trials, to.Decode(header, 0, step, basis))
		}
		// Δ is at most 0.5, so the mean's standard deviation is below 0.005.
		if !floating.Near(floats.Distance(mean, m, math.Inf(1)), 0, 0.015) {
			t.Errorf("the mean is %v, want %v", mean, m)
		}
	}
}

func TestAMessageHasTheSizeOfItsFields(t *testing.T) {
	// The power is ½·mean(m²) = 8.5, so Δ = √2 ≤ ½√8.5, |q| ≤ 6, and q takes 4 bits a number.
	m := []float64{8, -2, 0, 0}
	for step, want := range map[int]int{1: 2 + 4, 62: 2 + 4, 100: 2 + 4 + 2} {
		c := newEnd(0)
		c.Begin(step)
		header, bytes := c.Encode(nil, 0, m, m, nil)
		if bytes != want || quantum(header[exponentField]) != math.Sqrt2 {
			t.Errorf("step %d: %d bytes with Δ = %g, want %d with √2", step, bytes, quantum(header[exponentField]), want)
		}
	}
}

func TestExtremeNumbersArriveAsTheyAre(t *testing.T) {
	for _, x := range []float64{0, 1e-250, 1e250, math.Inf(1), math.NaN()} {
		from, to := newEnd(0), newEnd(1)
		from.Begin(1)
		m := []float64{x, x, x, x}
		header, _ := from.Encode(nil, 0, m, m, nil)
		got := to.Decode(header, 0, 1, nil)[0]
		if floating.Finite(x) != floating.Finite(got) || floating.Finite(x) && !floating.Near(got, x, x/2) {
			t.Errorf("%g arrives as %g", x, got)
		}
	}
}
