package network

import (
	"fmt"
	"testing"
)

// BenchmarkSetUp times a graph with its colouring and spectrum.
func BenchmarkSetUp(b *testing.B) {
	for _, choice := range []string{"geometric", "regular:degree=12", "grid"} {
		for _, n := range []int{50, 400, 100_000, 1_000_000} {
			b.Run(fmt.Sprint(choice, "/", n), func(b *testing.B) {
				for b.Loop() {
					g := generate(b, choice, n, 1)
					g.Colors()
					if g.Spectrum().Connectivity <= 0 {
						b.Fatal("not connected")
					}
				}
			})
		}
	}
}
