package text

import (
	"errors"
	"regexp"
	"strings"
	"unicode"
)

// spaces stands for any run of blanks as a separator.
const spaces = ' '

var errOpenQuote = errors.New(`a quote (") opens here and is not closed at the end of a cell; close or remove it`)

// split appends the cells of the record that starts s, and returns the text
// after it. A record is one line, unless a quoted cell holds line ends.
func split(cells []string, s string, sep byte) (_ []string, rest string, err error) {
	for first := true; ; first = false {
		s = skipBlanks(s, sep)
		if sep == spaces && (s == "" || s[0] == '\n' || !first && startsRemark(s)) {
			_, rest, _ = strings.Cut(s, "\n")
			return cells, rest, nil
		}
		var cell string
		if cell, s, err = cutCell(s, sep); err != nil {
			return cells, "", err
		}
		cells = append(cells, cell)
		if s == "" || s[0] == '\n' {
			return cells, strings.TrimPrefix(s, "\n"), nil
		}
		s = s[1:]
	}
}

func skipBlanks(s string, sep byte) string {
	for {
		switch {
		case s != "" && (s[0] == ' ' || s[0] == '\t' && sep != '\t'):
			s = s[1:]
		case strings.HasPrefix(s, "\u00a0"):
			s = s[len("\u00a0"):]
		default:
			return s
		}
	}
}

// startsRemark reports whether s starts with a # that stands alone.
func startsRemark(s string) bool {
	return s[0] == '#' && (len(s) == 1 || s[1] <= ' ')
}

func endsCell(c, sep byte) bool {
	return c == sep || c == '\n' || sep == spaces && c == '\t'
}

// cutCell cuts s at the separator or line end that follows its first cell.
func cutCell(s string, sep byte) (cell, rest string, err error) {
	if s != "" && s[0] == '"' {
		cell, rest, closed := cutQuoted(s)
		if sep != spaces {
			rest = skipBlanks(rest, sep)
		}
		if closed && (rest == "" || endsCell(rest[0], sep)) {
			return strings.TrimSpace(cell), rest, nil
		}
		if !closed || strings.Contains(cell, "\n") {
			return "", "", errOpenQuote
		}
		// Otherwise the quotes are part of the text, as in: "Karate" club.
	}
	i := 0
	for i < len(s) && !endsCell(s[i], sep) {
		i++
	}
	cell, rest = strings.TrimSpace(s[:i]), s[i:]
	if sep != spaces && (rest == "" || rest[0] == '\n') {
		if value, _, ok := strings.Cut(cell, " # "); ok && Numeric(strings.TrimSpace(value)) {
			cell = strings.TrimSpace(value)
		}
	}
	if n := len(cell); n > 1 && cell[0] == '\'' && cell[n-1] == '\'' {
		cell = cell[1 : n-1]
	}
	return cell, rest, nil
}

// cutQuoted reads the quoted text that starts s, in which "" is one quote.
func cutQuoted(s string) (content, rest string, closed bool) {
	for end := 1; ; end += 2 {
		i := strings.IndexByte(s[end:], '"')
		if i < 0 {
			return "", "", false
		}
		if end += i; !strings.HasPrefix(s[end:], `""`) {
			return strings.ReplaceAll(s[1:end], `""`, `"`), s[end+1:], true
		}
	}
}

// filled returns the cells without the empty ones at the end.
func filled(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)`)

// isComment takes a trimmed line. A Markdown fence around a pasted table counts.
func isComment(line string) bool {
	if strings.HasPrefix(line, "#") {
		return !spreadsheetError.MatchString(line)
	}
	return strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
}

// findSeparator returns the separator that splits most of the first lines. A
// tie goes to the one that is least likely to stand inside a cell.
func findSeparator(s string) byte {
	lines := sampleLines(s)
	best, most := byte(spaces), 0
	for _, sep := range []byte("\t;,|") {
		n, last := 0, false
		for _, line := range lines {
			if last = separates(line, sep); last {
				n++
			}
		}
		if n > most && (2*n > len(lines) || last && 3*n >= len(lines)) {
			best, most = sep, n
		}
	}
	return best
}

func sampleLines(s string) []string {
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
		if size += len(line); len(lines) == sampleRows || size > 1<<20 && len(lines) >= 5 {
			break
		}
	}
	return lines
}

// separates reports whether sep cuts the line into plausible cells.
func separates(line string, sep byte) bool {
	cells, _, _ := split(nil, line, sep)
	if len(cells) < 2 || sep == ',' && commasAreDecimal(line, len(cells)) {
		return false
	}
	if sep == '\t' && len(filled(cells)) < 2 { // a stray tab at the end
		return !strings.ContainsAny(cells[0], " ,;")
	}
	for _, cell := range cells {
		if severalNumbers(cell) && !strings.Contains(line, `"`+cell) {
			return false
		}
	}
	return sep != '\t' || !strings.Contains(line, ",\t") && !strings.Contains(line, ";\t")
}

// commasAreDecimal recognises a line such as "a b 0,5".
func commasAreDecimal(line string, commaCells int) bool {
	fields := strings.Fields(line)
	for _, field := range fields {
		if strings.Contains(field, ",") && (field[0] == ',' || field[len(field)-1] == ',' || !Numeric(field)) {
			return false
		}
	}
	return len(fields) > commaCells
}

// severalNumbers reports whether s is numbers with blanks between them.
func severalNumbers(s string) bool {
	n := 0
	for field := range strings.FieldsFuncSeq(s, func(c rune) bool { return c <= unicode.MaxASCII && unicode.IsSpace(c) }) {
		if !Numeric(field) && !Missing(field) {
			return false
		}
		n++
	}
	return n > 1
}
