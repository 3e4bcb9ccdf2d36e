// Package jsonfloat stores numbers that may not be finite in JSON, which has no way to write them.
package jsonfloat

import (
	"encoding/json"
	"math"

	"github.com/admmsim/admmsim/internal/floating"
)

// Float is a number that JSON has as null when it is not finite.
type Float float64

// MarshalJSON writes null for NaN and ±Inf.
func (x Float) MarshalJSON() ([]byte, error) {
	if !floating.Finite(float64(x)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

// UnmarshalJSON reads null as NaN.
func (x *Float) UnmarshalJSON(data []byte) error {
	*x = Float(math.NaN()) // null leaves it so
	return json.Unmarshal(data, (*float64)(x))
}

// Slice converts float64s to Floats, or back. Nil stays nil.
func Slice[To, From ~float64](from []From) []To {
	if from == nil {
		return nil
	}
	to := make([]To, len(from))
	for i, x := range from {
		to[i] = To(x)
	}
	return to
}
