package table

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/admmsim/admmsim/internal/text"
)

// FindSeparator returns the separator that splits most of the first lines. A
// tie goes to the one that is least likely to stand inside a cell.
func FindSeparator(s string) byte {
	lines := SampleLines(s)
	best, most := byte(Spaces), 0
	for _, sep := range []byte("\t;,|") {
		n, last := 0, false
		for _, line := range lines {
			last = separates(line, sep)
			if last {
				n++
			}
		}
		if n > most && (2*n > len(lines) || last && 3*n >= len(lines)) {
			best, most = sep, n
		}
	}
	return best
}

// SampleLines returns the first lines that may be rows, without remarks.
func SampleLines(s string) []string {
	var lines []string
	size := 0
	for line := range strings.Lines(s) {
		trimmed := strings.TrimSpace(line)
		if trimmed == "" || isComment(trimmed) {
			continue
		}
		// The attributes that networkx appends hold commas of their own.
		if before, _, ok := strings.Cut(line, " {"); ok && strings.HasSuffix(trimmed, "}") {
			line = before
		}
		line, _, _ = strings.Cut(line, "  # ")
		lines = append(lines, line[:min(len(line), 1<<16)])
		size += len(line)
		if len(lines) == sampleRows || size > 1<<20 && len(lines) >= 5 {
			break
		}
	}
	return lines
}

// quotedWords matches the quoted cells of a line that spaces separate.
var quotedWords = regexp.MustCompile(`(^| )"[^"]*"`)

// separates reports whether sep cuts the line into plausible cells.
func separates(line string, sep byte) bool {
	if strings.Contains(line, `"`) && strings.IndexByte(quotedWords.ReplaceAllString(line, ""), sep) < 0 {
		return false
	}
	cells, _, _ := split(nil, line, sep)
	if len(cells) < 2 || sep == ',' && commasAreDecimal(line, len(cells)) {
		return false
	}
	if sep == '\t' && len(filled(cells)) < 2 { // a stray tab at the end
		return !strings.ContainsAny(cells[0], " ,;")
	}
	for _, cell := range cells {
		if severalNumbers(cell) && !spacedThousands.MatchString(cell) && !strings.Contains(line, `"`+cell) {
			return false
		}
	}
	return sep != '\t' || !strings.Contains(line, ",\t") && !strings.Contains(line, ";\t")
}

// commasAreDecimal recognises lines such as "a;b;0,5" and "a b 0,5".
func commasAreDecimal(line string, commaCells int) bool {
	fields := strings.FieldsFunc(line, func(c rune) bool { return c == ';' || unicode.IsSpace(c) })
	for _, field := range fields {
		if strings.Contains(field, ",") && (field[0] == ',' || field[len(field)-1] == ',' || !text.Numeric(field)) {
			return false
		}
	}
	return len(fields) > commaCells || len(fields) > 1 && strings.ContainsAny(line, ";\t")
}

// spacedThousands matches 1 234,5, which is one number badly written, not two.
var spacedThousands = regexp.MustCompile(`^-?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$`)

// severalNumbers reports whether s is numbers with blanks between them.
func severalNumbers(s string) bool {
	n := 0
	for field := range strings.FieldsFuncSeq(s, func(c rune) bool { return c <= unicode.MaxASCII && unicode.IsSpace(c) }) {
		if !text.Numeric(field) && !text.Missing(field) {
			return false
		}
		n++
	}
	return n > 1
}
