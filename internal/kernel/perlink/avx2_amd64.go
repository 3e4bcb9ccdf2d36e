//go:build amd64 && !purego

package perlink

import "github.com/admmsim/admmsim/channel"

// These are declared by hand, as the generator cannot name a type of this module.

//go:noescape
func holdAVX2(slots []channel.Slot, weights, zeros, x, q, lambdas []float64) int

//go:noescape
func skipAVX2(slots []channel.Slot, weights, zeros, x, q, lambdas []float64) int

//go:noescape
func healAVX2(slots []channel.Slot, weights, zeros, x, q, lambdas []float64, half float64) int

//go:noescape
func relaxAVX2(slots []channel.Slot, weights, zeros, v, zs []float64) int

//go:noescape
func mixHeldAVX2(slots []channel.Slot, weights, zeros, x, dst []float64) int

//go:noescape
func mixFreshAVX2(slots []channel.Slot, weights, zeros, x, dst []float64) int

//go:noescape
func joinAVX2(slots []channel.Slot, x, lambdas []float64)

//go:noescape
func reflectAVX2(slots []channel.Slot, x, zs []float64, scale float64)
