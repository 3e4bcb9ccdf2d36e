package graphfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// readAdjacencyList reads lines of a node and then its neighbours, as networkx writes
// them or with a colon between.
func readAdjacencyList(b *builder, s string) error {
	line := 0
	for row := range strings.Lines(s) {
		line++
		if colonLine.MatchString(row) {
			row = listMarks.Replace(strings.Replace(row, ":", " ", 1))
		}
		names := strings.FieldsFunc(row, func(c rune) bool { return c <= ' ' || c == ',' })
		if len(names) == 0 || names[0][0] == '#' {
			continue
		}
		if _, err := b.mention(names[0], line); err != nil {
			return err
		}
		for _, name := range names[1:] {
			if name == "#" {
				break
			}
			if name == "->" {
				continue
			}
			if name[0] == '{' {
				return b.errorf(line, "expected a node and its neighbours, found attributes; save a multiline adjacency list as an edge list")
			}
			if err := b.link(names[0], name, line); err != nil {
				return err
			}
		}
	}
	return nil
}

var (
	colonLine = regexp.MustCompile(`^\s*[^\s:,;]+ ?:(\s|$)`)
	listMarks = strings.NewReplacer("[", " ", "]", " ", "'", "")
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

// mayBeAdjacencyList reports whether each row is a node and then three or more of its
// neighbours, all of which list it too.
func mayBeAdjacencyList(t *text.Table) bool {
	if t.Header != nil || t.Width() < 4 || !text.Distinct(t.Sample(0)) {
		return false
	}
	rowOf := map[string][]string{}
	for _, row := range t.Rows {
		rowOf[row.Cells[0]] = row.Cells[1:]
	}
	return !slices.ContainsFunc(t.Rows[:min(len(t.Rows), 100)], func(row text.Row) bool {
		return slices.ContainsFunc(row.Cells[1:], func(neighbor string) bool { return !slices.Contains(rowOf[neighbor], row.Cells[0]) })
	})
}
