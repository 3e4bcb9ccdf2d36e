package data

import (
	"maps"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// This file codes a column of categories as indicators. Such a column stands in features
// once for each indicator, and levels says which category each indicates.

// categoriesIn returns the values of a column of text in order, or nil if it is more like one of
// ids or remarks. Categories are few, fill most rows, and on average come at least twice.
func (l *layout) categoriesIn(k int) []string {
	const most = 100
	seen, filled := map[string]bool{}, 0
	for j := 0; j < len(l.Rows) && len(seen) <= most; j++ {
		if cell := l.Rows[j].Cells[k]; namesCategory(cell) {
			seen[text.Name(cell)] = true
			filled++
		}
	}
	if len(seen) < 2 || len(seen) > most || 2*len(seen) > filled || 2*filled <= len(l.Rows) {
		return nil
	}
	return slices.Sorted(maps.Keys(seen))
}

func namesCategory(cell string) bool { return !text.Missing(cell) || strings.EqualFold(cell, "none") }

// findCategories marks the columns of categories among the features, and returns the other columns of text.
// A layout that has its levels already, from another table, keeps to those.
func (l *layout) findCategories() (others []int) {
	l.categorical = map[int]bool{}
	for i, k := range l.features {
		switch {
		case l.level(i) != "", l.levels == nil && l.firstWord(k) != nil && l.categoriesIn(k) != nil:
			l.categorical[k] = true
		case l.firstWord(k) != nil:
			others = append(others, k)
		}
	}
	return others
}

// codeCategories gives each category of a column an indicator, but the first, for which the intercept
// stands. Without an intercept, the first such column keeps them all.
func (l *layout) codeCategories() {
	if l.levels != nil {
		return
	}
	var features []int
	l.categories = map[int][]string{}
	hasConstant := l.asked.Intercept()
	for _, k := range l.features {
		levels := []string{""}
		if l.categorical[k] {
			cells := table.Names(table.CellsAt(l.Rows, k))
			levels = slices.Sorted(maps.Keys(table.SetOf(cells)))
			l.RequireUTF8(0, levels...)
			l.categories[k] = levels
			against := ""
			if hasConstant && len(levels) > 1 {
				against, levels = ", against "+phrase.Quote(levels[0]), levels[1:]
			}
			hasConstant = true
			l.Notef(0, "took %s as categories, with 1 or 0 for %s%s; --exclude %s leaves it out", l.describe(k), table.ListFirst(levels, 3, phrase.Quote), against, ordinal(k))
		}
		features, l.levels = append(features, slices.Repeat([]int{k}, len(levels))...), append(l.levels, levels...)
	}
	l.features = features
	l.Fail(l.checkSize())
}

// indicators lists the features of each column of categories.
func (l *layout) indicators() (columns [][]int) {
	for i, k := range l.features {
		switch {
		case l.level(i) == "":
		case i == 0 || l.features[i-1] != k:
			columns = append(columns, []int{i})
		default:
			columns[len(columns)-1] = append(columns[len(columns)-1], i)
		}
	}
	return columns
}

// level is the category that the i-th feature indicates, or "" if it is a number.
func (l *layout) level(i int) string { return table.Row{Cells: l.levels}.Cell(i) }

// feature reads the i-th feature of a row.
func (l *layout) feature(row table.Row, i int) float64 {
	switch k, level := l.features[i], l.level(i); {
	case level == "":
		return l.number(row, k)
	case text.Name(row.Cells[k]) == level:
		return 1
	}
	return 0
}
