package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func mulVec() {
	begin("mulVecAVX2", "func(dst, a []float64, stride int, x []float64)")
	Doc("mulVecAVX2 sets dst to Ax, for a number of rows that four divides.")
	dst, x, height, width := base("dst"), base("x"), length("dst"), length("x")
	rows, stride, advance := fourRows()
	j := counter()
	loop("rows", j, height, len(rows), func() {
		sums := fourDots(rows, x, width, prefetcher(rows, stride))
		for i := 0; i < len(rows); i += 2 {
			VMOVUPD(sumsOfLanes(sums[i], sums[i+1]), at(dst, j, i))
		}
		advance()
	})
	end()
}

// prefetcher returns what asks for the next four rows, as many bytes each time as eight entries of each take.
func prefetcher(rows [4]Register, stride Register) func() {
	const line = 8 * word
	ahead := GP64()
	LEAQ(Mem{Base: rows[0], Index: stride, Scale: 4}, ahead)
	return func() {
		for i := range rows {
			PREFETCHT0(Mem{Base: ahead, Disp: line * i})
		}
		ADDQ(U32(line*len(rows)), ahead)
	}
}

// fourDots multiplies x by each of the rows, and emits meanwhile once for every eight entries. Each product is the sum of a register's lanes.
func fourDots(rows [4]Register, x, width Register, meanwhile func()) []VecVirtual {
	k, sums, others := counter(), zeros(len(rows)), zeros(len(rows))
	step := func(into []VecVirtual, offset int) {
		v := YMM()
		VMOVUPD(at(x, k, offset), v)
		for i, row := range rows {
			VFMADD231PD(at(row, k, offset), v, into[i])
		}
	}
	loop("eight", k, width, 2*lanes, func() {
		step(sums, 0)
		step(others, lanes)
		meanwhile()
	})
	loop("four", k, width, lanes, func() { step(sums, 0) })
	// A narrow load clears the other lanes. A masked one is slow on some processors.
	narrow := func(load func(from, to Op), into []VecVirtual) {
		v, entries := YMM(), YMM()
		load(at(x, k, 0), v.AsX())
		for i, row := range rows {
			load(at(row, k, 0), entries.AsX())
			VFMADD231PD(entries, v, into[i])
		}
	}
	loop("two", k, width, 2, func() { narrow(func(from, to Op) { VMOVUPD(from, to) }, others) })
	loop("one", k, width, 1, func() { narrow(func(from, to Op) { VMOVSD(from, to) }, sums) })
	for i := range sums {
		VADDPD(others[i], sums[i], sums[i])
	}
	return sums
}

// sumsOfLanes returns two numbers: the sum of a's lanes, and that of b's.
func sumsOfLanes(a, b VecVirtual) Register {
	even, odd, upper := YMM(), YMM(), XMM()
	VUNPCKLPD(b, a, even)
	VUNPCKHPD(b, a, odd)
	VADDPD(odd, even, even)
	VEXTRACTF128(U8(1), even, upper)
	VADDPD(even.AsX(), upper, upper)
	return upper
}

func addMulTransVec() {
	begin("addMulTransVecAVX2", "func(dst, a []float64, stride int, s []float64)")
	Doc("addMulTransVecAVX2 adds Aᵀs to dst, for a number of rows that four divides.")
	dst, s, height, width := base("dst"), base("s"), length("s"), length("dst")
	rows, _, advance := fourRows()
	j := counter()
	loop("rows", j, height, len(rows), func() {
		var factors [len(rows)]VecVirtual
		for i := range factors {
			factors[i] = YMM()
			VBROADCASTSD(at(s, j, i), factors[i])
		}
		addFourRows(dst, rows, factors, width, func() {})
		advance()
	})
	end()
}

// addFourRows adds multiples of the rows to dst. It emits meanwhile once for every eight entries.
func addFourRows(dst Register, rows [4]Register, factors [4]VecVirtual, width Register, meanwhile func()) {
	k := counter()
	step := func(offset int) {
		sum := YMM()
		VMULPD(at(rows[0], k, offset), factors[0], sum)
		for i := 1; i < len(rows); i++ {
			VFMADD231PD(at(rows[i], k, offset), factors[i], sum)
		}
		VADDPD(at(dst, k, offset), sum, sum)
		VMOVUPD(sum, at(dst, k, offset))
	}
	loop("add_eight", k, width, 2*lanes, func() {
		step(0)
		step(lanes)
		meanwhile()
	})
	loop("add_four", k, width, lanes, func() { step(0) })
	loop("add_one", k, width, 1, func() {
		sum := XMM()
		VMULSD(at(rows[0], k, 0), factors[0].AsX(), sum)
		for i := 1; i < len(rows); i++ {
			VFMADD231SD(at(rows[i], k, 0), factors[i].AsX(), sum)
		}
		VADDSD(at(dst, k, 0), sum, sum)
		VMOVSD(sum, at(dst, k, 0))
	})
}

func addNormal() {
	begin("addNormalAVX2", "func(dst, a []float64, stride, height int, scale float64, weights, x []float64)")
	Doc("addNormalAVX2 is AddNormal for a number of rows that four divides.")
	dst, x, weights, width := base("dst"), base("x"), base("weights"), length("x")
	rows, stride, advance := fourRows()
	j := counter()
	loop("rows", j, Load(Param("height"), GP64()), len(rows), func() {
		sums, products := fourDots(rows, x, width, func() {}), YMM()
		VMOVAPD(sumsOfLanes(sums[0], sums[1]), products.AsX())
		VINSERTF128(U8(1), sumsOfLanes(sums[2], sums[3]), products, products)
		VMULPD(broadcastParam("scale"), products, products)
		TESTQ(weights, weights)
		JZ(LabelRef("weighted"))
		VMULPD(at(weights, j, 0), products, products)
		Label("weighted")
		var factors [len(rows)]VecVirtual
		for i := range factors {
			factors[i] = YMM()
			VPERMPD(U8(0b01010101*i), products, factors[i]) // lane i in every lane
		}
		// These rows are in the cache by now, so the way from memory is free for the next four.
		addFourRows(dst, rows, factors, width, prefetcher(rows, stride))
		advance()
	})
	end()
}

// addMulPacked takes each row's odd entries first. So all rows cut dst into the same fours, and no load straddles two stores.
func addMulPacked() {
	begin("addMulPackedAVX2", "func(dst, triangle, x []float64)")
	Doc("addMulPackedAVX2 adds Ax to dst, as MulPacked describes.")
	dst, row, x, n, i := base("dst"), base("triangle"), base("x"), length("x"), counter()
	loop("rows", i, n, 1, func() { // entry (i, k) is row[k]
		xi, sum, oddSum, entry, k, oddEnd := YMM(), zeros(1)[0], XMM(), YMM(), GP64(), GP64()
		VBROADCASTSD(at(x, i, 0), xi)
		VMOVSD(at(dst, i, 0), oddSum)
		VFMADD231SD(at(row, i, 0), xi.AsX(), oddSum)
		LEAQ(Mem{Base: i, Disp: 1}, k)
		MOVQ(n, oddEnd)
		SUBQ(k, oddEnd)
		ANDQ(U8(lanes-1), oddEnd)
		ADDQ(k, oddEnd)
		loop("one", k, oddEnd, 1, func() {
			VMOVSD(at(row, k, 0), entry.AsX())
			VFMADD231SD(at(x, k, 0), entry.AsX(), oddSum)
			VFMADD213SD(at(dst, k, 0), xi.AsX(), entry.AsX())
			VMOVSD(entry.AsX(), at(dst, k, 0))
		})
		loop("four", k, n, lanes, func() {
			const ahead = 128 // numbers
			PREFETCHT0(at(row, k, ahead))
			VMOVUPD(at(row, k, 0), entry)
			VFMADD231PD(at(x, k, 0), entry, sum)
			VFMADD213PD(at(dst, k, 0), xi, entry)
			VMOVUPD(entry, at(dst, k, 0))
		})
		VADDSD(sumsOfLanes(sum, sum), oddSum, oddSum)
		VMOVSD(oddSum, at(dst, i, 0))
		SUBQ(i, k)
		LEAQ(at(row, k, -1), row)
	})
	end()
}

// tile keeps four rows of C, each in some registers, while it runs down A and B.
func tile(name string, registers int) {
	begin(name, "func(c *float64, cStride int, scale float64, a *float64, aStride int, b *float64, bStride int, weights *float64, depth int)")
	Doc(name + " adds scale·Aᵀ·diag(weights)·B to a tile of C. Nil weights are ones.")
	const height = 4
	a, b, weights := Load(Param("a"), GP64()), Load(Param("b"), GP64()), Load(Param("weights"), GP64())
	aStride, bStride := strideInBytes("aStride"), strideInBytes("bStride")
	depth, k := Load(Param("depth"), GP64()), counter()
	sums := zeros(height * registers)
	step := func(weighted bool) {
		factor, row := YMM(), make([]VecVirtual, registers)
		if weighted {
			VBROADCASTSD(at(weights, k, 0), factor)
		}
		for l := range row {
			row[l] = YMM()
			if entries := (Mem{Base: b, Disp: word * lanes * l}); weighted {
				VMULPD(entries, factor, row[l])
			} else {
				VMOVUPD(entries, row[l])
			}
		}
		for i := range height {
			VBROADCASTSD(Mem{Base: a, Disp: word * i}, factor)
			for l := range row {
				VFMADD231PD(row[l], factor, sums[i*registers+l])
			}
		}
		ADDQ(aStride, a)
		ADDQ(bStride, b)
	}
	TESTQ(weights, weights)
	JZ(LabelRef("unweighted"))
	loop("weighted", k, depth, 1, func() { step(true) })
	Label("unweighted")
	loop("plain", k, depth, 1, func() { step(false) })

	c, cStride, scale := Load(Param("c"), GP64()), strideInBytes("cStride"), broadcastParam("scale")
	for i := range height {
		for l, sum := range sums[i*registers:][:registers] {
			entries := Mem{Base: c, Disp: word * lanes * l}
			VFMADD213PD(entries, scale, sum)
			VMOVUPD(sum, entries)
		}
		ADDQ(cStride, c)
	}
	end()
}
