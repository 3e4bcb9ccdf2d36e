// Package phrase words the parts of messages that many packages share: counts,
// quotations and refusals at a limit.
package phrase

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// LimitError words a refusal, as in
// "big.csv: the number of lines is over the limit of 25,000,000".
// where may be empty.
func LimitError(where, what string, limit int) error {
	if where != "" {
		where += ": "
	}
	return fmt.Errorf("%s%s is over the limit of %s", where, what, Grouped(limit))
}

// Grouped writes n with commas between the thousands.
func Grouped(n int) string {
	s := strconv.Itoa(n)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Count writes a number of things: "1 line", "2 lines".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// Quote quotes a user's text for a message, shortened to fit on a line.
func Quote(s string) string {
	const most = 60
	seen := 0
	for i := range s {
		if seen++; seen > most {
			return strconv.Quote(s[:i] + "…")
		}
	}
	return strconv.Quote(s)
}

// Capitalize makes a clause the beginning of a sentence.
func Capitalize(clause string) string {
	first, size := utf8.DecodeRuneInString(clause)
	return string(unicode.ToUpper(first)) + clause[size:]
}

// FirstFew lists the first few names.
func FirstFew(names []string) string {
	const shown = 4
	if len(names) > shown {
		names = append(slices.Clone(names[:shown-1]), fmt.Sprintf("%d others", len(names)-shown+1))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}
