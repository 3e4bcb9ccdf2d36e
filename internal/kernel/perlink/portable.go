//go:build !amd64 || purego

package perlink

import "github.com/admmsim/admmsim/channel"

// These are never called.

func holdAVX2(_ []channel.Slot, _, _, _, _, _ []float64) int            { panic("no AVX2") }
func skipAVX2(_ []channel.Slot, _, _, _, _, _ []float64) int            { panic("no AVX2") }
func healAVX2(_ []channel.Slot, _, _, _, _, _ []float64, _ float64) int { panic("no AVX2") }
func relaxAVX2(_ []channel.Slot, _, _, _, _ []float64) int              { panic("no AVX2") }
func mixHeldAVX2(_ []channel.Slot, _, _, _, _ []float64) int            { panic("no AVX2") }
func mixFreshAVX2(_ []channel.Slot, _, _, _, _ []float64) int           { panic("no AVX2") }
func joinAVX2(_ []channel.Slot, _, _ []float64)                         { panic("no AVX2") }
func reflectAVX2(_ []channel.Slot, _, _ []float64, _ float64)           { panic("no AVX2") }
