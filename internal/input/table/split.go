package table

import (
	"errors"
	"regexp"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// Spaces stands for any run of blanks as a separator.
const Spaces = ' '

var errOpenQuote = errors.New(`a quote (") opens here and is not closed at the end of a cell; close or remove it`)

// split appends the cells of the record that starts s, and returns the text
// after it. A record is one line, unless a quoted cell holds line ends.
func split(cells []string, s string, sep byte) (_ []string, rest string, err error) {
	for first := true; ; first = false {
		s = skipBlanks(s, sep)
		if sep == Spaces && (s == "" || s[0] == '\n' || !first && startsRemark(s)) {
			_, rest, _ = strings.Cut(s, "\n")
			return cells, rest, nil
		}
		var cell string
		cell, s, err = cutCell(s, sep)
		if err != nil {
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
	return c == sep || c == '\n' || sep == Spaces && c == '\t'
}

// cutCell cuts s at the separator or line end that follows its first cell.
func cutCell(s string, sep byte) (cell, rest string, err error) {
	if s != "" && s[0] == '"' {
		cell, rest, closed := cutQuoted(s)
		if sep != Spaces {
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
	if sep != Spaces && (rest == "" || rest[0] == '\n') {
		if value, _, ok := strings.Cut(cell, " # "); ok && text.Numeric(strings.TrimSpace(value)) {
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
		end += i
		if !strings.HasPrefix(s[end:], `""`) {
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

// CellsOf appends the cells of one line. A comment has none, and an open quote ends them.
func CellsOf(cells []string, line string, sep byte) []string {
	if !isComment(strings.TrimSpace(line)) {
		cells, _, _ = split(cells, line, sep) // the whole file's reading reports the quote
	}
	return cells
}
