package graph

import (
	"regexp"
	"strings"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/phrase"
)

// This file reads edges as Python prints them: "(0, 1)" on each line, a list of
// such, or "(0, 0) (0, 1) {}" where the nodes themselves are tuples.

var startsWithTuple = regexp.MustCompile(`^(\s*#.*\n)*\s*(\[\s*)?\([^()\n]*,`)

func readTuples(b *builder) {
	links.CheckLinkCount(b.File, b.Text)
	if !strings.Contains(b.Text, "((") {
		b.admits(0, strings.Count(b.Text, "), ("))
	}
	inList := false
	for line, row := range b.Lines("#") {
		if row[0] == '[' {
			inList, row = true, row[1:]
		}
		if inList {
			row = strings.TrimSuffix(row, "]")
		}
		items, balanced := tupleItems(row)
		switch {
		case !balanced:
			b.Failf(line, "the brackets or quotes do not match in %s", phrase.Quote(row))
		case inList || len(items) == 1:
			linkWithin(b, items, line)
		case len(items) == 0:
			b.Failf(line, "expected two nodes")
		default:
			b.link(tupleName(items[0]), tupleName(items[1]), line)
		}
	}
	if len(b.edges) > 2 && len(b.nodes) == 2*len(b.edges) {
		b.Failf(0, "with the brackets taken as nodes, no two links meet; write one edge on each line")
	}
}

// linkWithin links the first two items within each tuple.
func linkWithin(b *builder, tuples []string, line int) {
	for _, tuple := range tuples {
		ends, _ := tupleItems(strings.TrimSuffix(strings.TrimPrefix(tuple, "("), ")"))
		if tuple[0] != '(' || len(ends) < 2 {
			b.Failf(line, "expected two nodes in brackets, found %s", phrase.Quote(tuple))
			return
		}
		b.link(tupleName(ends[0]), tupleName(ends[1]), line)
	}
}

// tupleItems cuts at the commas and blanks that are outside all brackets and quotes.
func tupleItems(s string) (items []string, balanced bool) {
	depth, start := 0, 0
	var quote byte
	for i := range len(s) {
		switch c := s[i]; {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case depth == 0 && (c == ',' || c == ';' || c <= ' '):
			if start < i {
				items = append(items, s[start:i])
			}
			start = i + 1
		}
	}
	if start < len(s) {
		items = append(items, s[start:])
	}
	return items, depth == 0 && quote == 0
}

var tupleComma = regexp.MustCompile(`\s*,\s*`)

// tupleName unquotes a string, and spaces a tuple as Python does.
func tupleName(item string) string {
	if item[0] == '(' {
		return tupleComma.ReplaceAllString(item, ", ")
	}
	return strings.Trim(item, `'"`)
}
