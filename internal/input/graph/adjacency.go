package graph

import (
	"regexp"
	"strings"
)

// readAdjacencyList reads lines of a node and then its neighbours, as networkx writes
// them or with a colon between.
func readAdjacencyList(b *builder) {
	for line, row := range b.Lines("#") {
		if colonLine.MatchString(row) {
			row = listMarks.Replace(strings.Replace(row, ":", " ", 1))
		}
		names := strings.FieldsFunc(row, func(c rune) bool { return c <= ' ' || c == ',' })
		if strings.Contains(row, "(") {
			if items, balanced := tupleItems(row); balanced {
				names = items
				for i, item := range items {
					names[i] = tupleName(item)
				}
			}
		}
		if len(names) == 0 || names[0] == "" || names[0][0] == '#' {
			continue
		}
		b.mention(names[0], line)
		for _, name := range names[1:] {
			if name == "#" || b.Err != nil {
				break
			}
			if strings.HasPrefix(name, "{") {
				b.Failf(line, "expected a node and its neighbours, found attributes; save a multiline adjacency list as an edge list")
			} else if name != "->" {
				b.link(names[0], name, line)
			}
		}
	}
}

var (
	colonLine = regexp.MustCompile(`^\s*(\([^():]*\)|[^\s:,;]+) ?:(\s|$)`)
	// threeTuples is a node with two neighbours, where names are tuples.
	threeTuples = regexp.MustCompile(`(?m)^(\([^()\n]*\)[ \t]+){2}\(`)
	listMarks   = strings.NewReplacer("[", " ", "]", " ", "'", "")
)

// isColonList reports whether all the first lines are such as "0: 1 2".
func isColonList(s string) bool {
	lines := 0
	for row := range strings.Lines(s[:min(len(s), 1<<14)]) {
		if trimmed := strings.TrimSpace(row); trimmed == "" || trimmed[0] == '#' || len(s) > 1<<14 && !strings.HasSuffix(row, "\n") {
			continue
		}
		if !colonLine.MatchString(row) {
			return false
		}
		lines++
	}
	return lines > 0
}
