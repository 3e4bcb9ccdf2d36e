package report

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// markup says how a format writes a text so that it stays text, a label's formula, and a number.
type markup struct{ text, formula, number func(string) string }

var markdown = markup{
	text:    func(s string) string { return markdownSpecial.ReplaceAllString(printable(s), `\$0`) },
	formula: func(s string) string { return "$" + markdownFormula.Replace(printable(s)) + "$" },
	number:  func(s string) string { return s },
}

var (
	markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]<>|&$~]")
	markdownFormula = strings.NewReplacer(`\|`, `\Vert `, "|", `\vert `, "<", `\lt `, ">", `\gt `)
)

var latex = markup{text: latexText, formula: latexFormula, number: latexNumber}

// latexSpecial has the characters that LaTeX would not print as they are. A [ or * at the start of a row
// would be taken as an argument of the row before.
var latexSpecial = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '_': `\_`, '%': `\%`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': `{[}`, '*': `{*}`, '–': `--`, '—': `---`, '`': `\textasciigrave{}`,
}

// latexLacks has the Latin letters that pdflatex has no glyph for, unless a paper loads other fonts.
const latexLacks = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ"

func latexText(s string) string {
	var out strings.Builder
	for _, r := range strings.ReplaceAll(printable(s), "--", "-\x00-") {
		switch {
		case r == 0:
			out.WriteString("{}") // or two hyphens would be a dash
		case latexSpecial[r] != "":
			out.WriteString(latexSpecial[r])
		case r <= unicode.MaxASCII, 'À' <= r && r <= 'ž' && unicode.IsLetter(r) && !strings.ContainsRune(latexLacks, r):
			out.WriteRune(r)
		case commandFor(r) != "":
			out.WriteString("$" + commandFor(r) + "$")
		default:
			fmt.Fprintf(&out, `\textless{}%U\textgreater{}`, r)
		}
	}
	return out.String()
}

// commandFor returns the command that prints a sign in a formula, or "".
func commandFor(r rune) string {
	for _, name := range slices.Sorted(maps.Keys(mathSymbols)) {
		if mathSymbols[name] == string(r) && name != "sqrt" {
			return `\` + name
		}
	}
	return ""
}

// needsCare matches what a formula has escaped already, and what would break the row or is beyond pdflatex.
var needsCare = regexp.MustCompile(`\\.|[%&#]|[^[:ascii:]]`)

func latexFormula(s string) string {
	return "$" + needsCare.ReplaceAllStringFunc(printable(s), func(match string) string {
		if match[0] == '\\' {
			return match
		}
		return `\mbox{` + latexText(match) + "}"
	}) + "$"
}

func latexNumber(s string) string {
	digits, exponent, found := strings.Cut(s, "e")
	switch {
	case found:
		sign := strings.Trim(exponent[:1], "+")
		return fmt.Sprintf(`$%s{\times}10^{%s%s}$`, digits, sign, strings.TrimLeft(exponent[1:], "0"))
	case strings.HasPrefix(s, "-"):
		return "$-$" + s[1:]
	}
	return s
}
