package faults

import (
	"fmt"
	"math"
)

var quantizeEntry = Entry{
	Name: "quantize", Kinds: []Kind{KindFault},
	Help: "sends every number in so many bits, and counts the smaller message",
	New:  func() Model { return &quantize{Bits: 8, Rounding: "nearest"} },
}

// quantize moves each number to one of 2^bits evenly spaced levels from −R to R.
// Unless R is fixed, it is the message's largest magnitude and takes 8 bytes.
type quantize struct {
	Bits     int     `param:"bits" is:"positive" help:"for each number, from 1 to 52"`
	Range    float64 `param:"range" is:"positive" auto:"each message's largest magnitude" help:"the levels span ± this; beyond it numbers are clipped"`
	Rounding string  `param:"rounding" is:"nearest|stochastic" help:"stochastic picks one of the two nearest levels, without bias"`
}

func (m *quantize) Bind(Setting) (Effect, error) {
	if m.Bits > 52 {
		return Effect{}, fmt.Errorf("bits is at most 52, the precision of a number that is not quantized, found %d", m.Bits)
	}
	gaps, stochastic := math.Ldexp(1, m.Bits)-1, m.Rounding == "stochastic"
	const harm = "quantization leaves an error in every message"
	return Effect{Stage: StageEncode, Traits: AltersNumbers, harm: harm, Transmit: func(t *Transmission) {
		if len(t.Payload) == 0 {
			return
		}
		t.Bytes = t.HeaderBytes + (m.Bits*len(t.Payload)+7)/8
		span := m.Range
		if span == 0 {
			t.Bytes += 8
			for _, x := range t.Payload {
				span = max(span, math.Abs(x))
			}
		}
		if span == 0 {
			return
		}
		for k, x := range t.Payload {
			offset := 0.5
			if stochastic {
				offset = t.Rand.Float64()
			}
			level := min(max(math.Floor((x/span+1)/2*gaps+offset), 0), gaps)
			t.Payload[k] = span * (2*level - gaps) / gaps
		}
	}}, nil
}
