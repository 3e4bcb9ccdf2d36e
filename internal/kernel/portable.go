//go:build !amd64 || purego

package kernel

var useAVX2 = false

// These are never called.

func dotAVX2(_, _ []float64) float64                        { panic("no AVX2") }
func addScaledAVX2([]float64, float64, []float64)           { panic("no AVX2") }
func mulVecAVX2(_, _ []float64, _ int, _ []float64)         { panic("no AVX2") }
func addMulTransVecAVX2(_, _ []float64, _ int, _ []float64) { panic("no AVX2") }
func logisticAVX2(_, _, _, _ []float64)                     { panic("no AVX2") }

func addWideTileAVX2(*float64, int, float64, *float64, int, *float64, int, *float64, int) {
	panic("no AVX2")
}

func addNarrowTileAVX2(*float64, int, float64, *float64, int, *float64, int, *float64, int) {
	panic("no AVX2")
}

func addNormalAVX2(_, _ []float64, _, _ int, _ float64, _, _ []float64) { panic("no AVX2") }

func addMulPackedAVX2(_, _, _ []float64)  { panic("no AVX2") }
func solveSmallAVX2(_, _, _, _ []float64) { panic("no AVX2") }

func ascendAVX2(_ [][]float64, _, _ []bool, _, _, _, _, _ []float64, _ bool) int  { panic("no AVX2") }
func healAVX2(_ [][]float64, _, _ []bool, _, _, _, _, _ []float64, _ float64) int { panic("no AVX2") }
func relaxAVX2(_ [][]float64, _, _ []bool, _, _, _, _ []float64) int              { panic("no AVX2") }
func mixAVX2(_ [][]float64, _, _ []bool, _, _, _, _ []float64, _ bool) int        { panic("no AVX2") }
func joinAVX2(_ [][]float64, _, _ []float64)                                      { panic("no AVX2") }
func reflectAVX2(_ [][]float64, _, _ []float64, _ float64)                        { panic("no AVX2") }
