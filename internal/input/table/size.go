package table

import (
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// This file measures a table while it is still text. Cut into cells, one that is over a
// limit would take many times the memory.

// RoughSize returns the number of lines that are no comments, and the cells of the last.
// For a text too short to reach a limit, both are 0.
func RoughSize(s string) (lines, width int) {
	if len(s) < text.MaxLinks {
		return 0, 0
	}
	last := ""
	for line := range strings.Lines(s) {
		if c := line[0]; c != '\n' && c != '#' && c != '%' {
			lines++
			last = line
		}
	}
	return lines, countSeparators(last, FindSeparator(s)) + 1
}

// LargeMatrix returns lower bounds on the rows of a square table and on its entries that
// are not zero. For any other table, or one too short to reach a limit, both are 0.
func LargeMatrix(s string) (rows, nonzero int) {
	const labels = 1 // a row of them, and a column
	lines, width := RoughSize(s)
	if lines == 0 || max(lines-width, width-lines) > labels {
		return 0, 0
	}
	separator := FindSeparator(s)
	counted := false
	for i := range len(s) {
		switch c := s[i]; {
		case c == separator || c <= ' ':
			counted = false
		case '1' <= c && c <= '9' && !counted:
			nonzero++
			counted = true
		}
	}
	return min(lines, width) - labels, max(nonzero-lines-width, 0)
}

func countSeparators(s string, sep byte) int {
	if sep != Spaces {
		return strings.Count(s, string(rune(sep)))
	}
	n := 0
	for i := 1; i < len(s); i++ {
		if (s[i] == ' ' || s[i] == '\t') && s[i-1] > ' ' {
			n++
		}
	}
	return n
}

// Head returns a file of the first lines of f, whose notes go nowhere.
func Head(f *text.File, lines int) *text.File {
	rest := f.Text
	for range lines {
		_, rest, _ = strings.Cut(rest, "\n")
	}
	return &text.File{Path: f.Path, Text: f.Text[:len(f.Text)-len(rest)]}
}
