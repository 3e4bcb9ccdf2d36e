package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// entries is the place that a loop has reached: four entries of each vector, or one at the end.
// Its operations are never fused, so they round as plain loops do.
type entries struct {
	k       Register
	single  bool
	vectors map[string]Register
	numbers map[string]VecVirtual
}

// inWholeFours rounds n down to a multiple of four.
func inWholeFours(n Register) Register {
	rounded := GP64()
	MOVQ(n, rounded)
	ANDQ(I8(-lanes), rounded)
	return rounded
}

// cover runs the body over the entries from 0 to n, and then jumps to the label "next".
func (e entries) cover(name string, inFours, n Register, body func(entries)) {
	TESTQ(inFours, inFours)
	JZ(LabelRef(name + "_rest"))
	Label(name + "_four")
	body(e)
	ADDQ(U8(lanes), e.k)
	CMPQ(e.k, inFours)
	JL(LabelRef(name + "_four"))
	Label(name + "_rest")
	CMPQ(e.k, n)
	JGE(LabelRef("next"))
	Label(name + "_one")
	e.single = true
	body(e)
	INCQ(e.k)
	CMPQ(e.k, n)
	JL(LabelRef(name + "_one"))
	JMP(LabelRef("next"))
}

// A value is an operand: a register, or a place in a vector that has yet to be loaded.
type value = Op

// part is as much of a register as is in use.
func (e entries) part(v value) Op {
	if register, ok := v.(VecVirtual); ok && e.single {
		return register.AsX()
	}
	return v
}

func (e entries) move(from, to value) {
	if e.single {
		VMOVSD(e.part(from), e.part(to))
	} else {
		VMOVUPD(from, to)
	}
}

func (e entries) of(vector string) value { return at(e.vectors[vector], e.k, 0) }

// loaded is the value in a register.
func (e entries) loaded(v value) value {
	if !IsMem(v) {
		return v
	}
	register := YMM()
	e.move(v, register)
	return register
}

func (e entries) store(vector string, v value) { e.move(e.loaded(v), e.of(vector)) }

func (e entries) apply(onFour, onOne func(...Op), a, b value) value {
	operation, result := onFour, YMM()
	if e.single {
		operation = onOne
	}
	operation(e.part(b), e.part(e.loaded(a)), e.part(result))
	return result
}

func (e entries) add(a, b value) value { return e.apply(VADDPD, VADDSD, a, b) }
func (e entries) sub(a, b value) value { return e.apply(VSUBPD, VSUBSD, a, b) }
func (e entries) mul(a, b value) value { return e.apply(VMULPD, VMULSD, a, b) }

func (e entries) addTo(vector string, v value) { e.store(vector, e.add(v, e.of(vector))) }
