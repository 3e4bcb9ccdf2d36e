package spec

import (
	"fmt"
	"strings"
)

// Unknown is the error for a name that is not among the known ones. It offers
// the nearest, or else lists them.
func Unknown(kind, name string, known []string) error {
	if near := Nearest(name, known); near != "" {
		return fmt.Errorf("unknown %s %q; did you mean %s?", kind, name, near)
	}
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %q; there are none to set", kind, name)
	}
	return fmt.Errorf("unknown %s %q; choose from %s", kind, name, strings.Join(known, ", "))
}

// Nearest returns the known name that name is most likely a slip for, or "".
func Nearest(name string, known []string) string {
	nearest, least := "", min(len(name)/3+1, 3)+1
	for _, k := range known {
		if len(name) > len(k)+least {
			continue
		}
		if d := editDistance(strings.ToLower(name), strings.ToLower(k)); d < least && d < len(k) {
			nearest, least = k, d
		}
	}
	return nearest
}

// editDistance is Levenshtein's.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
