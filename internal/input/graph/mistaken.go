package graph

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

// This file finds the ends in a list of edges, and says what else a table may be.

// findEnds finds the two columns of nodes, and refuses a table that is no list of edges.
func findEnds(b *builder, t *links.Table, given EdgeColumns) (links.Ends, error) {
	if given.From+given.To == "" && konectKind.MatchString(b.Head(1024)) {
		return links.Ends{From: 0, To: 1, Oriented: true}, nil
	}
	if len(t.Header) < 2 {
		t.Header = nil
	}
	ends, err := t.FindEnds()
	switch guessed := given.From+given.To == "" && (err != nil || ends.Guessed); {
	case !guessed:
	case len(t.Header) > 2 && namesAxes(t.Header):
		return ends, b.Errorf(0, "%s, or %s", likePositions(t), t.Advice())
	case given.Layout == "" && mayBeAdjacencyList(t):
		return ends, b.Errorf(0, "each line may be a node and its neighbours; say so with %slayout=adjacency, or %s", t.Choice, t.Advice())
	case given.Layout == "" && otherLayout(t) != "":
		return ends, b.Errorf(0, "this may be %s; write one edge on each line or, if it has that already, %s", otherLayout(t), t.Advice())
	case err != nil && t.Header == nil && misreadAs(t) != "":
		return ends, b.Errorf(0, "%s, or %s", misreadAs(t), t.Advice())
	case err == nil && b.keepsDirection && !ends.Oriented:
		return ends, t.NoDirection(ends)
	}
	return ends, err
}

// otherLayout names a table whose first two columns would make a graph that leaves out
// nearly all of it, or returns "".
func otherLayout(t *links.Table) string {
	rows, width := len(t.Rows), t.Width()
	// every looks at so many columns from the left.
	every := func(columns int, holds func(cell string) bool) bool {
		return table.All(t.Rows, func(row table.Row) bool {
			return table.All(table.Names(row.Cells[:min(columns, len(row.Cells))]), holds)
		})
	}
	isTruth := func(cell string) bool {
		_, ok := text.Truth(cell)
		return ok
	}
	isSign := func(cell string) bool { return cell == "0" || cell == "1" || cell == "-1" }
	switch {
	case every(2, isTruth), rows > 2 && width > 2 && every(3, isSign):
		return "an incidence matrix, or another that is not square"
	case rows == 2 && width > 4 && t.Header == nil && every(width, isDigits):
		return "a row of senders over a row of receivers"
	}
	return ""
}

func likePositions(t *links.Table) string {
	return "these look like positions, not edges; use positions:file=" + t.Path + ",radius=R"
}

// misreadAs says what a table with measurements in its second column looks like, or returns "".
func misreadAs(t *links.Table) string {
	firsts, seconds := table.SetOf(t.Sample(0)), t.Sample(1)
	fractions := table.Count(seconds, func(cell string) bool { return !firsts[cell] && strings.ContainsAny(cell, ".,") })
	switch {
	case !table.All(seconds, text.Numeric) || fractions <= len(seconds)/4:
	case len(t.Rows[0].Cells) > 4:
		return "this looks like a table of data, not edges; give it to --data"
	case len(firsts) == len(seconds): // no node has two lines
		return likePositions(t)
	}
	return ""
}

// mayBeAdjacencyList reports whether each row is a node and then three or more of its
// neighbours, all of which list it too.
func mayBeAdjacencyList(t *links.Table) bool {
	if t.Header != nil || t.Width() < 4 || !table.Distinct(t.Sample(0)) {
		return false
	}
	rowOf := map[string][]string{}
	for _, row := range t.Rows {
		rowOf[row.Cells[0]] = row.Cells[1:]
	}
	return table.All(t.Rows[:min(len(t.Rows), 100)], func(row table.Row) bool {
		return table.All(row.Cells[1:], func(neighbor string) bool { return slices.Contains(rowOf[neighbor], row.Cells[0]) })
	})
}
