// Command generate writes the AVX2 kernels of package kernel. It is a module of its own, so that
// admmsim does not depend on avo. Operands are in Go's order: the destination comes last.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	lanes = 4 // numbers in a register
	word  = 8 // bytes in a number
)

func main() {
	ConstraintExpr("amd64,!purego")
	dot()
	addScaled()
	mulVec()
	addMulTransVec()
	addNormal()
	addMulPacked()
	tile("addWideTileAVX2", 3)
	tile("addNarrowTileAVX2", 1)
	logistic()
	solveSmall()
	links()
	Generate()
}

func begin(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}

func base(slice string) Register   { return Load(Param(slice).Base(), GP64()) }
func length(slice string) Register { return Load(Param(slice).Len(), GP64()) }

// strideInBytes loads a stride that is given in numbers.
func strideInBytes(name string) Register {
	stride := Load(Param(name), GP64())
	SHLQ(U8(3), stride)
	return stride
}

// address is where an argument or a result lies. Load and Store would move a float with an SSE
// instruction, and one of those among AVX instructions stalls some processors for hundreds of cycles.
func address(c gotypes.Component) Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func broadcastParam(name string) VecVirtual {
	v := YMM()
	VBROADCASTSD(address(Param(name)), v)
	return v
}

func zeros(count int) []VecVirtual {
	all := make([]VecVirtual, count)
	for i := range all {
		all[i] = YMM()
		VXORPD(all[i], all[i], all[i])
	}
	return all
}

func counter() Register {
	k := GP64()
	XORQ(k, k)
	return k
}

// at addresses p[k+offset].
func at(p, k Register, offset int) Mem {
	return Mem{Base: p, Index: k, Scale: word, Disp: word * offset}
}

// loop emits: for ; k+step <= n; k += step { body }.
func loop(name string, k, n Register, step int, body func()) {
	last := GP64()
	LEAQ(Mem{Base: n, Disp: -step}, last)
	CMPQ(k, last)
	JG(LabelRef(name + "_done"))
	Label(name)
	body()
	ADDQ(U8(step), k)
	CMPQ(k, last)
	JLE(LabelRef(name))
	Label(name + "_done")
}

// fourRows returns pointers to the first four rows of the matrix a, their distance, and a function that moves them on by four.
func fourRows() (rows [4]Register, stride Register, advance func()) {
	stride = strideInBytes("stride")
	rows[0] = base("a")
	for i := 1; i < len(rows); i++ {
		rows[i] = GP64()
		LEAQ(Mem{Base: rows[i-1], Index: stride, Scale: 1}, rows[i])
	}
	return rows, stride, func() {
		for _, row := range rows {
			LEAQ(Mem{Base: row, Index: stride, Scale: 4}, row)
		}
	}
}
