package text

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestDecimalsAreReadToTheBitAsStrconvReadsThem(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		cell := []byte("-")[:r.IntN(2)]
		for range r.IntN(20) {
			cell = append(cell, "0123456789."[r.IntN(11)])
		}
		want, err := strconv.ParseFloat(string(cell), 64)
		if got, ok := ParseNumber(string(cell)); ok != (err == nil) || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%q gave %v and %v, want %v and %v", cell, got, ok, want, err)
		}
	}
}
