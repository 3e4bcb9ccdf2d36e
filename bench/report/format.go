package report

import (
	"fmt"
	"math"
	"strconv"
)

// brief writes three significant digits, or a whole number in full.
func brief(x float64) string {
	switch size := math.Abs(x); {
	case !finite(x):
		return "not finite"
	case size >= 999.5 && size < 1e9:
		return grouped(int64(math.Round(x)))
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// grouped writes a number with commas between its thousands.
func grouped(n int64) string {
	if -1000 < n && n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), max(n%1000, -n%1000))
}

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
