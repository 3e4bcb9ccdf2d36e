package main

import (
	"fmt"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// kernel.Link, and its layout in bytes.
const (
	linkType                      = "struct{ Message []float64; Weight float64 }"
	messageAt, lengthAt, weightAt = 0, 8, 24
	linkSize                      = 32
)

// linkLoop describes a function of some links, some vectors and some numbers. Let n be the first vector's length.
type linkLoop struct {
	name             string
	vectors, numbers string
	perLink          string // the vector that has n entries for each link, if any
	weighted         bool   // it reads the links' weights
	// The bodies are for a message of under n entries, of n or more, and of 2n or more. In them "message"
	// is its first n entries, and "second" the next. Without a double body the single one serves; without another, nothing is done.
	none, single, double func(e entries)
}

func (l linkLoop) emit() {
	vectors, numbers := strings.Fields(l.vectors), strings.Fields(l.numbers)
	parameters := fmt.Sprintf("links []%s, %s []float64", linkType, strings.Join(vectors, ", "))
	if len(numbers) > 0 {
		parameters += fmt.Sprintf(", %s float64", strings.Join(numbers, ", "))
	}
	begin(l.name, "func("+parameters+")")
	link, left, n := base("links"), length("links"), length(vectors[0])
	e := entries{k: GP64(), vectors: map[string]Register{"message": GP64(), "second": GP64()}, numbers: map[string]VecVirtual{"weight": YMM()}}
	for _, vector := range vectors {
		e.vectors[vector] = base(vector)
	}
	for _, number := range numbers {
		e.numbers[number] = broadcastParam(number)
	}
	inFours, twice := inWholeFours(n), GP64()
	LEAQ(Mem{Base: n, Index: n, Scale: 1}, twice)
	TESTQ(left, left)
	JZ(LabelRef("done"))

	Label("link")
	MOVQ(Mem{Base: link, Disp: messageAt}, e.vectors["message"])
	if l.weighted {
		VBROADCASTSD(Mem{Base: link, Disp: weightAt}, e.numbers["weight"])
	}
	XORQ(e.k, e.k)
	if l.double != nil {
		CMPQ(Mem{Base: link, Disp: lengthAt}, twice)
		JL(LabelRef("single"))
		LEAQ(at(e.vectors["message"], n, 0), e.vectors["second"])
		e.cover("double", inFours, n, l.double)
		Label("single")
	}
	if l.single != nil {
		CMPQ(Mem{Base: link, Disp: lengthAt}, n)
		JL(LabelRef("none"))
		e.cover("single", inFours, n, l.single)
		Label("none")
	}
	if l.none != nil {
		e.cover("none", inFours, n, l.none)
	}
	Label("next")
	if l.perLink != "" {
		LEAQ(at(e.vectors[l.perLink], n, 0), e.vectors[l.perLink])
	}
	ADDQ(U8(linkSize), link)
	DECQ(left)
	JNZ(LabelRef("link"))
	Label("done")
	end()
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
	addLambda := func(e entries) { e.addTo("q", e.of("lambdas")) }
	for _, l := range []linkLoop{{
		name: "ascendAVX2", weighted: true, vectors: "x q lambdas", perLink: "lambdas",
		none:   addLambda,
		single: func(e entries) { e.ascendFrom(e.of("lambdas")) },
	}, {
		name: "healAVX2", weighted: true, vectors: "x q lambdas", numbers: "half", perLink: "lambdas",
		none:   addLambda,
		single: func(e entries) { e.addTo("q", e.add(e.dualStep(), e.of("lambdas"))) },
		double: func(e entries) { e.ascendFrom(e.mul(e.numbers["half"], e.sub(e.of("lambdas"), e.of("second")))) },
	}, {
		name: "joinAVX2", vectors: "x lambdas", perLink: "lambdas",
		double: func(e entries) {
			e.store("message", e.of("x"))
			e.store("second", e.of("lambdas"))
		},
	}, {
		name: "relaxAVX2", weighted: true, vectors: "v zs", perLink: "zs",
		none: func(e entries) { e.store("v", e.sub(e.of("v"), e.of("zs"))) },
		single: func(e entries) {
			z := e.loaded(e.of("zs"))
			z = e.add(z, e.weighted(e.of("message"), z))
			e.store("zs", z)
			e.store("v", e.sub(e.of("v"), z))
		},
	}, {
		name: "reflectAVX2", vectors: "x zs", numbers: "scale", perLink: "zs",
		single: func(e entries) { e.store("message", e.sub(e.mul(e.numbers["scale"], e.of("x")), e.of("zs"))) },
	}, {
		name: "mixAVX2", weighted: true, vectors: "x dst",
		single: func(e entries) { e.addTo("dst", e.weighted(e.of("message"), e.of("x"))) },
	}} {
		l.emit()
	}
}
