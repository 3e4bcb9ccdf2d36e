// Package sheet writes CSV cells that a spreadsheet reads as they were meant.
package sheet

import (
	"regexp"
	"strconv"
	"strings"
)

var plainNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// Text keeps a user's text from being run as a formula, by a leading apostrophe.
func Text(s string) string {
	start := strings.TrimLeft(s, " ")
	if start == "" || !strings.ContainsAny(start[:1], "=+-@\t\r\n") || plainNumber.MatchString(s) {
		return s
	}
	return "'" + s
}

// Number writes the shortest digits that read back as x.
func Number(x float64) string { return string(AppendNumber(make([]byte, 0, 24), x)) }

// AppendNumber appends what [Number] writes.
func AppendNumber(text []byte, x float64) []byte { return strconv.AppendFloat(text, x, 'g', -1, 64) }

// Measure is like [Number], but writes a count in full, with no exponent.
func Measure(x float64) string {
	if whole := int64(x); float64(whole) == x && x < 1e15 && x > -1e15 {
		return strconv.FormatInt(whole, 10)
	}
	return Number(x)
}
