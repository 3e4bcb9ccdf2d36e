package main

import (
	"fmt"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of a channel.Slot, in bytes. The tests of package perlink fail if it changes.
const (
	payloadAt, lengthAt, fullAt, silentAt = 0, 8, 56, 57
	slotSize                              = 64
)

// linkLoop describes a function of an agent's slots, some vectors and some numbers. Let n be the first vector's length.
// In a body, "message" is the first n entries of a payload, and "second" the next n.
type linkLoop struct {
	name             string
	vectors, numbers string
	perLink          string // the vector that has n entries for each link, if any
	double           bool   // a message has 2n entries
	// A loop over an inbox has a body for a fresh message, and may have one for an old message.
	fresh, old func(e entries)
	// A loop over an outbox has this body.
	write func(e entries)
}

func (l linkLoop) signature() string {
	vectors, numbers, result := strings.Fields(l.vectors), "", ""
	if l.write == nil {
		vectors, result = append([]string{"weights", "zeros"}, vectors...), "int"
	}
	if l.numbers != "" {
		numbers = ", " + l.numbers + " float64"
	}
	return fmt.Sprintf("func(slots []struct{}, %s []float64%s) %s", strings.Join(vectors, ", "), numbers, result)
}

func (l linkLoop) emit() {
	begin(l.name, l.signature())
	slot, beyond, n := base("slots"), length("slots"), length(strings.Fields(l.vectors)[0])
	e := entries{k: GP64(), vectors: map[string]Register{"message": GP64()}, numbers: map[string]VecVirtual{}}
	for vector := range strings.FieldsSeq(l.vectors) {
		e.vectors[vector] = base(vector)
	}
	if l.numbers != "" {
		e.numbers[l.numbers] = broadcastParam(l.numbers)
	}
	inFours, size := inWholeFours(n), n
	if l.double {
		size, e.vectors["second"] = GP64(), GP64()
		LEAQ(Mem{Base: n, Index: n, Scale: 1}, size)
	}
	var weights Register
	if l.write == nil {
		weights = base("weights")
		MOVQ(I32(0), address(ReturnIndex(0)))
	}
	IMUL3Q(I8(slotSize), beyond, beyond)
	ADDQ(slot, beyond)
	JMP(LabelRef("check"))

	Label("link")
	XORQ(e.k, e.k)
	MOVQ(Mem{Base: slot, Disp: payloadAt}, e.vectors["message"])
	CMPQ(Mem{Base: slot, Disp: lengthAt}, size)
	if l.write == nil {
		e.numbers["weight"] = chooseMessage(slot, weights, size, e.vectors["message"])
	} else {
		JL(LabelRef("next"))
	}
	if l.double {
		LEAQ(at(e.vectors["message"], n, 0), e.vectors["second"])
	}
	l.bodies(e, slot, inFours, n)

	Label("next")
	if l.perLink != "" {
		LEAQ(at(e.vectors[l.perLink], n, 0), e.vectors[l.perLink])
	}
	if weights != nil {
		ADDQ(U8(word), weights)
	}
	ADDQ(U8(slotSize), slot)
	Label("check")
	CMPQ(slot, beyond)
	JCS(LabelRef("link"))
	end()
}

// chooseMessage does what perlink's each does for one link, once the payload's length has been compared with the size.
func chooseMessage(slot, weights, size, message Register) (weight VecVirtual) {
	JGE(LabelRef("long_enough"))
	MOVQ(address(Param("zeros").Base()), message)
	CMPQ(address(Param("zeros").Len()), size)
	JL(LabelRef("left_out"))
	Label("long_enough")
	CMPB(Mem{Base: slot, Disp: silentAt}, U8(0))
	JNE(LabelRef("left_out"))
	CMPQ(Mem{Base: weights}, I8(0))
	JE(LabelRef("next"))
	weight = YMM()
	VBROADCASTSD(Mem{Base: weights}, weight)
	return weight
}

func (l linkLoop) bodies(e entries, slot, inFours, n Register) {
	if l.write != nil {
		e.cover("write", inFours, n, l.write)
		return
	}
	CMPB(Mem{Base: slot, Disp: fullAt}, U8(0))
	JE(LabelRef("old"))
	e.cover("fresh", inFours, n, l.fresh)
	Label("old")
	if l.old != nil {
		e.cover("old", inFours, n, l.old)
	}
	Label("left_out")
	CMPB(Mem{Base: slot, Disp: silentAt}, U8(0))
	JE(LabelRef("next"))
	INCQ(address(ReturnIndex(0)))
}

// weighted is weight·(a − b).
func (e entries) weighted(a, b value) value { return e.mul(e.numbers["weight"], e.sub(a, b)) }

// dualStep is s = weight·(x − message).
func (e entries) dualStep() value { return e.weighted(e.of("x"), e.of("message")) }

// ascendFrom sets λ = from + s, and then q += λ + s.
func (e entries) ascendFrom(from value) {
	s := e.dualStep()
	lambda := e.add(s, from)
	e.store("lambdas", lambda)
	e.addTo("q", e.add(lambda, s))
}

func links() {
	ascend := func(e entries) { e.ascendFrom(e.of("lambdas")) }
	mix := func(e entries) { e.addTo("dst", e.weighted(e.of("message"), e.of("x"))) }
	for _, l := range []linkLoop{{
		name: "holdAVX2", vectors: "x q lambdas", perLink: "lambdas",
		fresh: ascend, old: ascend,
	}, {
		name: "skipAVX2", vectors: "x q lambdas", perLink: "lambdas",
		fresh: ascend, old: func(e entries) { e.addTo("q", e.of("lambdas")) },
	}, {
		name: "healAVX2", vectors: "x q lambdas", numbers: "half", perLink: "lambdas", double: true,
		fresh: func(e entries) { e.ascendFrom(e.mul(e.numbers["half"], e.sub(e.of("lambdas"), e.of("second")))) },
		old:   func(e entries) { e.addTo("q", e.add(e.dualStep(), e.of("lambdas"))) },
	}, {
		name: "relaxAVX2", vectors: "v zs", perLink: "zs",
		fresh: func(e entries) {
			z := e.loaded(e.of("zs"))
			z = e.add(z, e.weighted(e.of("message"), z))
			e.store("zs", z)
			e.store("v", e.sub(e.of("v"), z))
		},
		old: func(e entries) { e.store("v", e.sub(e.of("v"), e.of("zs"))) },
	}, {
		name: "mixHeldAVX2", vectors: "x dst", fresh: mix, old: mix,
	}, {
		name: "mixFreshAVX2", vectors: "x dst", fresh: mix,
	}, {
		name: "joinAVX2", vectors: "x lambdas", perLink: "lambdas", double: true,
		write: func(e entries) {
			e.store("message", e.of("x"))
			e.store("second", e.of("lambdas"))
		},
	}, {
		name: "reflectAVX2", vectors: "x zs", numbers: "scale", perLink: "zs",
		write: func(e entries) { e.store("message", e.sub(e.mul(e.numbers["scale"], e.of("x")), e.of("zs"))) },
	}} {
		l.emit()
	}
}
