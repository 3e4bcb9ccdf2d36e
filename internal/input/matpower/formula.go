package matpower

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// columnNumbers has the names that MATPOWER's idx_bus, idx_gen, idx_brch and idx_cost define.
var columnNumbers = func() map[string]float64 {
	numbers := map[string]float64{}
	for _, list := range []string{
		"PQ PV REF NONE", "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
		"GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
		"F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
		"PW_LINEAR POLYNOMIAL", "MODEL STARTUP SHUTDOWN NCOST COST",
	} {
		for i, name := range strings.Fields(list) {
			numbers[name] = float64(i + 1)
		}
	}
	return numbers
}()

func predefined() map[string]float64 {
	scalars := map[string]float64{"pi": math.Pi, "Inf": math.Inf(1), "inf": math.Inf(1), "true": 1, "false": 0}
	maps.Copy(scalars, columnNumbers)
	return scalars
}

var functions = map[string]func(float64) float64{
	"sqrt": math.Sqrt, "abs": math.Abs, "exp": math.Exp, "log": math.Log,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
}

// A parser evaluates a formula as it reads it. A value is a scalar, or the cells of a matrix column
// by column. After a failure it has no more tokens, and the values mean nothing.
type parser struct {
	*Case
	token, rest string
	depth       int
	failed      bool
}

var tokenStart = regexp.MustCompile(`^\s*((?:\d*\.)?\d+(?:[eE][+-]?\d+)?|[A-Za-z]\w*(?:\.\w+)*|\.[*/^]|\S|$)`)

func (c *Case) parser(formula string) *parser {
	p := &parser{Case: c, rest: formula}
	p.next()
	return p
}

func (c *Case) evaluate(formula string) (x []float64, ok bool) {
	p := c.parser(formula)
	x = p.sum()
	return x, p.finished()
}

func (p *parser) finished() bool { return !p.failed && p.token == "" }

func (p *parser) next() (token string) {
	m := tokenStart.FindStringSubmatch(p.rest)
	token, p.token, p.rest = p.token, m[1], p.rest[len(m[0]):]
	return token
}

func (p *parser) accept(token string) bool { return p.token == token && p.next() == token }

func (p *parser) require(ok bool) bool {
	if !ok {
		p.failed, p.token, p.rest = true, "", ""
	}
	return !p.failed
}

func (p *parser) sum() []float64     { return p.chain(p.product, p.product, "+", "-") }
func (p *parser) product() []float64 { return p.chain(p.factor, p.factor, "*", "/", ".*", "./") }
func (p *parser) factor() []float64  { return p.signed(p.power) }

func (p *parser) power() []float64 {
	return p.chain(p.operand, func() []float64 { return p.signed(p.operand) }, "^", ".^")
}

// chain applies operators of one precedence from the left.
func (p *parser) chain(first, further func() []float64, operators ...string) []float64 {
	x := first()
	for slices.Contains(operators, p.token) {
		operator := p.next()
		x = p.apply(x, operator, further())
	}
	return x
}

func (p *parser) signed(unsigned func() []float64) []float64 {
	sign := 1.0
	for p.token == "+" || p.token == "-" {
		if p.next() == "-" {
			sign = -sign
		}
	}
	return p.apply([]float64{sign}, "*", unsigned())
}

// apply works cell by cell, and fails at the products, quotients and powers of linear algebra.
func (p *parser) apply(x []float64, operator string, y []float64) []float64 {
	manyX, manyY := len(x) > 1, len(y) > 1
	algebra := operator == "*" && manyX && manyY || operator == "/" && manyY || operator == "^" && (manyX || manyY)
	z := make([]float64, max(len(x), len(y)))
	if !p.require(!algebra && (!manyX || !manyY || len(x) == len(y)) && p.spend(len(z))) {
		return nil
	}
	for i := range z {
		switch a, b := x[i%len(x)], y[i%len(y)]; operator[len(operator)-1] {
		case '+':
			z[i] = a + b
		case '-':
			z[i] = a - b
		case '*':
			z[i] = a * b
		case '/':
			z[i] = a / b
		case '^':
			z[i] = math.Pow(a, b)
		}
	}
	return z
}

func (p *parser) operand() (x []float64) {
	p.depth++
	defer func() { p.depth--; p.require(len(x) > 0) }()
	p.require(p.depth <= text.MaxNesting)
	token := p.next()
	scalar, isScalar := p.scalars[token]
	number, err := strconv.ParseFloat(token, 64)
	switch m, f := p.matrices[token], functions[token]; {
	case isScalar:
		return []float64{scalar}
	case err == nil:
		return []float64{number}
	case m != nil:
		for _, cell := range p.cells(m) {
			x = append(x, *cell)
		}
	case token == "[":
		for !p.failed && !p.accept("]") {
			x = append(x, p.operand()...)
			p.accept(",")
		}
	case token == "(" || f != nil && p.accept("("):
		x = p.sum()
		p.require(p.accept(")"))
		for i := 0; f != nil && i < len(x); i++ {
			x[i] = f(x[i])
		}
	}
	return x
}

// cells reads a subscript such as (:, [PD QD]), and returns the cells that it selects.
func (p *parser) cells(m *matrix) (cells []*float64) {
	var rows []float64
	if p.require(p.accept("(")) && !p.accept(":") {
		rows = p.indices()
	}
	p.require(p.accept(","))
	columns := p.indices()
	p.require(p.accept(")"))
	for _, k := range columns {
		if !p.require(m.doubted(int(k)) == 0 && (m.columns[int(k)] != nil || p.spend(len(m.body)/16))) {
			return nil
		}
		column := m.column(int(k))
		if !p.require(column != nil && p.spend(cmp.Or(len(rows), len(column)))) {
			return nil
		}
		for i := 0; rows == nil && i < len(column); i++ {
			cells = append(cells, &column[i])
		}
		for _, i := range rows {
			if p.require(int(i) <= len(column)) {
				cells = append(cells, &column[int(i)-1])
			}
		}
	}
	return cells
}

// indices reads whole numbers from 1: one, a list, or a range such as 3:4.
func (p *parser) indices() []float64 {
	x := p.sum()
	if p.accept(":") {
		last := p.sum()
		for p.require(len(x) > 0 && len(last) == 1 && x[0] <= last[0] && p.spend(1)) && x[len(x)-1]+1 <= last[0] {
			x = append(x, x[len(x)-1]+1)
		}
	}
	if !p.require(!slices.ContainsFunc(x, func(i float64) bool { return i < 1 || i > text.MaxLinks || i != math.Trunc(i) })) {
		return nil
	}
	return x
}
