package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
)

// threeDigits writes three significant digits, or a whole number in full.
func threeDigits(x float64) string {
	switch {
	case !floating.Finite(x):
		return "not finite"
	case x >= 999.5 && x < 1e9:
		return grouped(int64(math.Round(x)))
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

func grouped[T int | int64](n T) string { return phrase.Grouped(int(n)) }

// byteUnit returns the unit that suits so many bytes.
func byteUnit(bytes float64) (size float64, name string) {
	size, name = 1, "B"
	for _, larger := range []string{"kB", "MB", "GB", "TB"} {
		if bytes >= 1000*size {
			size, name = 1000*size, larger
		}
	}
	return size, name
}

// atMost keeps a table's first rows, and says where the rest are.
func (t Table) atMost(rows int, rest string) Table {
	if len(t.Rows) > rows {
		t.Title += fmt.Sprintf(" (the first %d of %d; %s has all)", rows, len(t.Rows), rest)
		t.Rows = t.Rows[:rows]
	}
	return t
}

// joined puts a separator between those parts that are not empty.
func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}
