package main

import (
	"fmt"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A slice is the address of its first entry, its length and its capacity, a word each.
const lengthAt, sliceSize = word, 3 * word

// linkLoop describes a function of an agent's messages and of some vectors. Let n be the first vector's length.
// In a body, "message" is the first n entries of a link's message, and "second" the next n.
type linkLoop struct {
	name, vectors string
	perLink       string // the vector that has n entries for each link, if any
	number        string // a last parameter, if any
	holds         bool   // the last parameter is hold, which makes every message count as fresh
	double        bool   // a message has 2n entries
	// A loop that reads messages takes the fields of a kernel.Links. One that writes them takes only those.
	writes bool
	body   func(e entries)
}

func (l linkLoop) signature() string {
	last := ""
	if l.number != "" {
		last = ", " + l.number + " float64"
	} else if l.holds {
		last = ", hold bool"
	}
	vectors := strings.ReplaceAll(l.vectors, " ", ", ")
	if l.writes {
		return fmt.Sprintf("func(messages [][]float64, %s []float64%s)", vectors, last)
	}
	return fmt.Sprintf("func(messages [][]float64, fresh, silent []bool, weights, zeros, %s []float64%s) int", vectors, last)
}

func (l linkLoop) emit() {
	begin(l.name, l.signature())
	link, slice, n := counter(), base("messages"), length(strings.Fields(l.vectors)[0])
	e := entries{k: GP64(), vectors: map[string]Register{"message": GP64()}, numbers: map[string]VecVirtual{}}
	for vector := range strings.FieldsSeq(l.vectors) {
		e.vectors[vector] = base(vector)
	}
	if l.number != "" {
		e.numbers[l.number] = broadcastParam(l.number)
	}
	inFours, size := inWholeFours(n), n
	if l.double {
		size, e.vectors["second"] = GP64(), GP64()
		LEAQ(Mem{Base: n, Index: n, Scale: 1}, size)
	}
	if !l.writes {
		MOVQ(I32(0), address(ReturnIndex(0)))
	}
	JMP(LabelRef("check"))

	Label("link")
	XORQ(e.k, e.k)
	MOVQ(Mem{Base: slice}, e.vectors["message"])
	if !l.writes {
		e.numbers["weight"] = chooseMessage(link, slice, size, e.vectors["message"])
		e.numbers["fresh"] = l.freshMask(link)
	} else {
		CMPQ(Mem{Base: slice, Disp: lengthAt}, size)
		JL(LabelRef("next"))
	}
	if l.double {
		LEAQ(at(e.vectors["message"], n, 0), e.vectors["second"])
	}
	if l.double && !l.writes { // an old message's second half is not used, so read what is in the cache instead
		CMPB(flagOf("fresh", link), U8(0))
		CMOVQEQ(e.vectors[l.perLink], e.vectors["second"])
	}
	e.cover("entries", inFours, n, l.body)
	if !l.writes {
		Label("silent")
		INCQ(address(ReturnIndex(0)))
	}

	Label("next")
	if l.perLink != "" {
		LEAQ(at(e.vectors[l.perLink], n, 0), e.vectors[l.perLink])
	}
	ADDQ(U8(sliceSize), slice)
	INCQ(link)
	Label("check")
	CMPQ(link, address(Param("messages").Len()))
	JL(LabelRef("link"))
	end()
}

// flagOf addresses a link's entry in a slice of booleans.
func flagOf(slice string, link Register) Mem { return Mem{Base: base(slice), Index: link, Scale: 1} }

// chooseMessage does for one link what kernel.Links.each does: it sets the message and the weight, or leaves the link out.
func chooseMessage(link, slice, size, message Register) (weight VecVirtual) {
	CMPB(flagOf("silent", link), U8(0))
	JNE(LabelRef("silent"))
	CMPQ(Mem{Base: slice, Disp: lengthAt}, size)
	JGE(LabelRef("long_enough"))
	MOVQ(address(Param("zeros").Base()), message)
	CMPQ(address(Param("zeros").Len()), size)
	JL(LabelRef("next"))
	Label("long_enough")
	weightAt := at(base("weights"), link, 0)
	CMPQ(weightAt, I8(0))
	JE(LabelRef("next"))
	weight = YMM()
	VBROADCASTSD(weightAt, weight)
	return weight
}

// freshMask has its sign bits set if the link's message counts as fresh.
func (l linkLoop) freshMask(link Register) VecVirtual {
	mask := YMM()
	VPBROADCASTB(flagOf("fresh", link), mask)
	if l.holds {
		hold := YMM()
		VPBROADCASTB(address(Param("hold")), hold)
		VPOR(hold, mask, mask)
	}
	VPSLLQ(U8(63), mask, mask)
	return mask
}

// ifFresh chooses between two values. Computing both costs less than a branch on a random loss.
func (e entries) ifFresh(then, otherwise value) value {
	chosen := YMM()
	VBLENDVPD(e.part(e.numbers["fresh"]), e.part(e.loaded(then)), e.part(e.loaded(otherwise)), e.part(chosen))
	return chosen
}

// weighted is weight·(a − b).
func (e entries) weighted(a, b value) value { return e.mul(e.numbers["weight"], e.sub(a, b)) }

// dualStep is s = weight·(x − message).
func (e entries) dualStep() value { return e.weighted(e.of("x"), e.of("message")) }

func links() {
	for _, l := range []linkLoop{{
		name: "ascendAVX2", vectors: "x q lambdas", perLink: "lambdas", holds: true,
		body: func(e entries) {
			s, old := e.dualStep(), e.loaded(e.of("lambdas"))
			lambda := e.add(s, old)
			e.store("lambdas", e.ifFresh(lambda, old))
			e.addTo("q", e.ifFresh(e.add(lambda, s), old))
		},
	}, {
		name: "healAVX2", vectors: "x q lambdas", number: "half", perLink: "lambdas", double: true,
		body: func(e entries) {
			s, old := e.dualStep(), e.loaded(e.of("lambdas"))
			lambda := e.ifFresh(e.add(s, e.mul(e.numbers["half"], e.sub(old, e.of("second")))), old)
			e.store("lambdas", lambda)
			e.addTo("q", e.add(lambda, s))
		},
	}, {
		name: "relaxAVX2", vectors: "v zs", perLink: "zs",
		body: func(e entries) {
			old := e.loaded(e.of("zs"))
			z := e.ifFresh(e.add(old, e.weighted(e.of("message"), old)), old)
			e.store("zs", z)
			e.store("v", e.sub(e.of("v"), z))
		},
	}, {
		name: "mixAVX2", vectors: "x dst", holds: true,
		body: func(e entries) {
			old := e.loaded(e.of("dst"))
			e.store("dst", e.ifFresh(e.add(e.weighted(e.of("message"), e.of("x")), old), old))
		},
	}, {
		name: "joinAVX2", vectors: "x lambdas", perLink: "lambdas", double: true, writes: true,
		body: func(e entries) {
			e.store("message", e.of("x"))
			e.store("second", e.of("lambdas"))
		},
	}, {
		name: "reflectAVX2", vectors: "x zs", number: "scale", perLink: "zs", writes: true,
		body: func(e entries) { e.store("message", e.sub(e.mul(e.numbers["scale"], e.of("x")), e.of("zs"))) },
	}} {
		l.emit()
	}
}
