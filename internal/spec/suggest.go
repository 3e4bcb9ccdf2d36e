package spec

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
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
		if d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(k)); d < least && d < len(k) {
			nearest, least = k, d
		}
	}
	return nearest
}
