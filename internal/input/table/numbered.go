package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// This file is about headings that are numbers. Such a line could be data, so a note
// says what was made of it.

// WholeNumbers returns nil unless all the cells are such.
func WholeNumbers(cells []string) []int {
	numbers := make([]int, len(cells))
	for k, cell := range cells {
		var err error
		numbers[k], err = strconv.Atoi(cell)
		if err != nil {
			return nil
		}
	}
	return numbers
}

// CountsFrom reports whether the cells are first, first+1 and so on.
func CountsFrom(first int, cells []string) bool {
	for k, cell := range cells {
		if cell != strconv.Itoa(first+k) {
			return false
		}
	}
	return true
}

// CountsUp reports whether the cells are consecutive whole numbers, in order.
func CountsUp(cells []string) bool {
	first, err := strconv.Atoi(cells[0])
	return err == nil && CountsFrom(first, cells)
}

// NumbersColumns reports whether the cells are 0,1,2,…, as pandas heads columns that have no names.
func NumbersColumns(cells []string) bool { return len(cells) > 1 && CountsFrom(0, cells) }

// headsUnnamedColumns recognises such a header that has an index before it or words after it.
func headsUnnamedColumns(cells []string, words int) bool {
	enough := 3
	if cells[0] == "" {
		cells, enough = cells[1:], 2
	} else if words == 0 {
		return false
	}
	n := Count(cells, text.Numeric)
	return n >= enough && NumbersColumns(cells[:n])
}

// DecimalColumns counts the columns in which only the first row has a number written as a whole one.
func (t *Table) DecimalColumns() int {
	return len(Where(t.Columns(), t.neverWhole))
}

func writtenWhole(cell string) bool { return text.Numeric(cell) && !strings.ContainsAny(cell, ".,eE") }

func (t *Table) neverWhole(k int) bool {
	return All(t.Rows[1:], func(row Row) bool { return !writtenWhole(row.Cell(k)) })
}

// SkipColumnNumbers passes over the first row, with a note of the words that keep it.
func (t *Table) SkipColumnNumbers(keep string) {
	t.Notef(t.Rows[0].Line, "skipped %s as the columns' numbers; %s keeps it", t.Rows[0].Quoted(), keep)
	t.Rows = t.Rows[1:]
}

const mayBeHeader = "took %s as data; if it holds headings, add --header yes"

// FindNumericHeader looks at the first of several rows of measurements that have no header.
// It passes over the columns' numbers, if they are written unlike the rest.
func (t *Table) FindNumericHeader() {
	const enoughRows = 5
	first, width := t.Rows[0], len(t.Rows[0].Cells)
	fromZero := CountsFrom(0, first.Cells)
	counts := len(t.Rows) > enoughRows && (fromZero || CountsFrom(1, first.Cells))
	switch {
	case counts && width > 1 && t.DecimalColumns() == width, counts && width > 2 && fromZero && t.DecimalColumns() > 0:
		t.SkipColumnNumbers("--header no")
	case counts && width > 2:
		t.Notef(first.Line, mayBeHeader, first.Quoted())
	case slices.Equal(first.Cells, []string{strconv.Itoa(len(t.Rows) - 1), "2"}):
		// Above more than two columns such a row is too short, and is refused for that.
		t.Notef(first.Line, "took %s as data; if it counts the rows and columns, add --header yes", first.Quoted())
	default:
		t.findYears()
	}
}

// findYears looks at a first row whose numbers rise or fall from column to column.
// Years that lie far from all the values below are the header. Any other such row stays,
// with a note if it is unlike the rest, as wavelengths or the columns' numbers would be.
func (t *Table) findYears() {
	first, rest := t.Rows[0], t.Rows[1:]
	var numbers []float64
	years, apart, unlike := true, true, true
	for k, cell := range first.Cells {
		x, err := t.Number(cell)
		if err != nil {
			continue
		}
		numbers = append(numbers, x)
		far := t.farFromColumn(k, x)
		years = years && writtenWhole(cell) && 1800 <= x && x <= 2200
		apart = apart && far
		unlike = unlike && (far || writtenWhole(cell) && t.neverWhole(k))
	}
	if len(numbers) < 2 || !strictlyOrdered(numbers) {
		return
	}
	consecutive := math.Abs(numbers[len(numbers)-1]-numbers[0]) == float64(len(numbers)-1)
	switch {
	case years && apart && len(rest) > 2:
		t.TakeHeader()
		t.Notef(first.Line, "took the years %s as the header; --header no keeps them as data", first.Quoted())
	case unlike && len(rest) > 1, years && consecutive:
		t.Notef(first.Line, mayBeHeader, first.Quoted())
	}
}

func strictlyOrdered(numbers []float64) bool {
	rising := slices.Compact(slices.Sorted(slices.Values(numbers)))
	if numbers[0] > numbers[1] {
		slices.Reverse(rising)
	}
	return slices.Equal(numbers, rising)
}

// farFromColumn reports whether x is further from the values below it than they are from each other.
func (t *Table) farFromColumn(k int, x float64) bool {
	least, most := math.Inf(1), math.Inf(-1)
	for _, cell := range t.Sample(k)[1:] {
		if y, err := t.Number(cell); err == nil {
			least, most = min(least, y), max(most, y)
		}
	}
	return least <= most && max(x-most, least-x) > most-least
}
