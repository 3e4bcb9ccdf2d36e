package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/reg"
)

// solveSmall keeps some entries of x in a register while it goes down the rows of the inverse.
func solveSmall() {
	begin("solveSmallAVX2", "func(x, inverse, g, v []float64)")
	n, inverse, g, v := length("x"), base("inverse"), base("g"), base("v")
	e := entries{k: counter(), vectors: map[string]Register{"x": base("x"), "row": GP64()}}
	e.cover("entries", inWholeFours(n), n, func(e entries) {
		row, i, sum := e.vectors["row"], counter(), value(zeros(1)[0])
		MOVQ(inverse, row)
		term := func(offset int) value {
			gi, vi := YMM(), YMM()
			VBROADCASTSD(at(g, i, offset), gi)
			VBROADCASTSD(at(v, i, offset), vi)
			product := e.mul(e.add(gi, vi), e.of("row"))
			LEAQ(at(row, n, 0), row)
			return product
		}
		subtract := func(terms value) { VMOVAPD(e.part(e.sub(sum, terms)), e.part(sum)) }
		name := strconv.FormatBool(e.single)
		loop("four_rows_"+name, i, n, 4, func() { subtract(e.add(e.add(term(0), term(1)), e.add(term(2), term(3)))) })
		loop("one_row_"+name, i, n, 1, func() { subtract(term(0)) })
		e.store("x", sum)
	})
	Label("next")
	end()
}
