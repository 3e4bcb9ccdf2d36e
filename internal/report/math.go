package report

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// A label may have simple mathematics between dollar signs, as in LaTeX. That becomes plain text,
// in which one of these marks stands before each letter of a subscript or a superscript.
const (
	lowered = '\ue000'
	raised  = '\ue001'
)

// mathSpan matches an escaped dollar sign, or a formula. As in Pandoc, a formula has no space just
// inside its signs, so "$5 or $6" is text.
var mathSpan = regexp.MustCompile(`\\\$|\$[^\s$](?:[^$]*[^\s$])?\$`)

// mathSymbols has what each command of LaTeX prints.
var mathSymbols = func() map[string]string {
	symbols := map[string]string{",": " ", ";": " ", " ": " ", "!": "", "quad": "  ", "|": "||", "left": "", "right": ""}
	for pair := range strings.FieldsSeq(`alpha=α beta=β gamma=γ delta=δ epsilon=ε varepsilon=ε zeta=ζ eta=η theta=θ iota=ι kappa=κ
		lambda=λ mu=μ nu=ν xi=ξ pi=π rho=ρ sigma=σ tau=τ upsilon=υ phi=φ varphi=φ chi=χ psi=ψ omega=ω Gamma=Γ Delta=Δ Theta=Θ
		Lambda=Λ Xi=Ξ Pi=Π Sigma=Σ Phi=Φ Psi=Ψ Omega=Ω le=≤ leq=≤ ge=≥ geq=≥ ne=≠ neq=≠ approx=≈ sim=~ pm=± times=× cdot=· infty=∞
		to=→ rightarrow=→ sum=∑ partial=∂ nabla=∇ in=∈ sqrt=√ ell=ℓ ast=* star=* prime=′ dots=… ldots=… lVert=|| rVert=||
		log=log ln=ln exp=exp min=min max=max %=% &=& #=# _=_ {={ }=}`) {
		name, symbol, _ := strings.Cut(pair, "=")
		symbols[name] = symbol
	}
	for _, face := range []string{"mathrm", "mathit", "mathbf", "mathcal", "mathsf", "boldsymbol", "text", "operatorname"} {
		symbols[face] = "" // figures have one face
	}
	return symbols
}()

// mapMath changes a label's formulas, which come without their signs, by one function, and the rest by another.
func mapMath(label string, plain, formula func(string) string) string {
	var out strings.Builder
	from := 0
	for _, span := range mathSpan.FindAllStringIndex(label, -1) {
		out.WriteString(plain(label[from:span[0]]))
		if match := label[span[0]:span[1]]; match == `\$` {
			out.WriteString(plain("$"))
		} else {
			out.WriteString(formula(match[1 : len(match)-1]))
		}
		from = span[1]
	}
	return out.String() + plain(label[from:])
}

// typeset returns a label as a figure draws it.
func typeset(label string) (drawn string, err error) {
	drawn = mapMath(label, func(s string) string { return s }, func(source string) string {
		f := formula{rest: []rune(source)}
		set := f.until(0)
		err = errors.Join(err, f.err)
		return set
	})
	return drawn, err
}

// formula is what is left to read of one.
type formula struct {
	rest []rune
	err  error
}

func (f *formula) next() (r rune) {
	if len(f.rest) > 0 {
		r, f.rest = f.rest[0], f.rest[1:]
	}
	return r
}

// until reads up to a closing brace, or with 0 to the end.
func (f *formula) until(end rune) string {
	var set strings.Builder
	for len(f.rest) > 0 && f.rest[0] != end {
		set.WriteString(f.item())
	}
	if f.next() != end {
		f.err = errors.New("a { has no }")
	}
	return set.String()
}

func (f *formula) item() string {
	switch r := f.next(); r {
	case 0:
		f.err = errors.New("nothing follows a _ or a ^")
	case '}':
		f.err = errors.New("a } has no {")
	case '{':
		return f.until('}')
	case '\\':
		return f.command()
	case '_':
		return marked(lowered, f.item())
	case '^':
		return marked(raised, f.item())
	case '-':
		return "−"
	default:
		return string(r)
	}
	return ""
}

func (f *formula) command() string {
	name := []rune{f.next()}
	for unicode.IsLetter(name[0]) && len(f.rest) > 0 && unicode.IsLetter(f.rest[0]) {
		name = append(name, f.next())
	}
	symbol, known := mathSymbols[string(name)]
	switch {
	case !known:
		f.err = fmt.Errorf(`a figure cannot draw \%s; it takes Greek letters, common signs, _ and ^`, strings.Trim(string(name), "\x00"))
	case len(f.rest) == 0 || f.rest[0] != '{':
	case symbol == "":
		return f.item()
	case symbol == "√":
		return "√(" + f.item() + ")"
	}
	return symbol
}

func isMark(r rune) bool { return r == lowered || r == raised }

// marked lowers or raises a text. There is only one level of each.
func marked(mark rune, letters string) string {
	var set []rune
	for _, r := range letters {
		if !isMark(r) {
			set = append(set, mark, r)
		}
	}
	return string(set)
}

// unmarked is typeset text for the terminal.
var unmarked = strings.NewReplacer(string(lowered), "_", string(raised), "^").Replace

// scripts is a text handler that follows the marks.
type scripts struct{ text.Handler }

// eachRun calls draw for each stretch of a line that has one size, with its place from the line's start. It returns the width.
func eachRun(face font.Face, line string, draw func(font.Face, vg.Point, string)) (width vg.Length) {
	small := face
	small.Font.Size *= exponentScale
	rise := map[rune]vg.Length{lowered: -0.2 * face.Font.Size, raised: 0.35 * face.Font.Size}
	for rest := []rune(line); len(rest) > 0; {
		mark, used := rest[0], face
		var run []rune
		for len(rest) > 0 && !isMark(rest[0]) {
			run, rest = append(run, rest[0]), rest[1:]
		}
		for isMark(mark) && len(rest) > 0 && rest[0] == mark {
			end := min(2, len(rest))
			run, rest, used = append(run, rest[1:end]...), rest[end:], small
		}
		draw(used, vg.Point{X: width, Y: rise[mark]}, string(run))
		width += used.Width(string(run))
	}
	return width
}

func markedWidth(face font.Face, line string) vg.Length {
	return eachRun(face, line, func(font.Face, vg.Point, string) {})
}

func (h scripts) Box(line string, f font.Font) (width, height, depth vg.Length) {
	width, height, depth = h.Handler.Box(line, f)
	if strings.ContainsFunc(line, isMark) {
		width = markedWidth(h.Cache().Lookup(f, f.Size), line)
	}
	return width, height, depth
}

func (h scripts) Draw(c vg.Canvas, lines string, s text.Style, at vg.Point) {
	if strings.ContainsFunc(lines, isMark) {
		c = scriptCanvas{c, vg.Length(s.XAlign)}
	}
	h.Handler.Draw(c, lines, s, at)
}

// scriptCanvas gets lines that were aligned as if their marks were letters.
type scriptCanvas struct {
	vg.Canvas
	align vg.Length
}

func (c scriptCanvas) FillString(face font.Face, at vg.Point, line string) {
	at.X += c.align * (markedWidth(face, line) - face.Width(line))
	eachRun(face, line, func(used font.Face, by vg.Point, run string) { c.Canvas.FillString(used, at.Add(by), run) })
}
