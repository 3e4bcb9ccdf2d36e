package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Unknown is the error for a name that is not among the known ones. It offers
// the nearest, or else lists them: all of a few, and the closest of many.
func Unknown(kind, name string, known []string) error {
	if near := Nearest(name, known); near != "" {
		return fmt.Errorf("unknown %s %q; did you mean %s?", kind, name, near)
	}
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %q; there are none to set", kind, name)
	}
	if len(known) > mostListed {
		return fmt.Errorf("unknown %s %q; the nearest of the %d are %s", kind, name, len(known), strings.Join(closest(name, known), ", "))
	}
	return fmt.Errorf("unknown %s %q; choose from %s", kind, name, strings.Join(known, ", "))
}

const mostListed = 40

// closest returns up to five of many names: those that hold the name, or else the nearest by edit distance.
func closest(name string, known []string) []string {
	const most, longest = 5, 100 // a pasted file must cost no time
	name = strings.ToLower(name[:min(len(name), longest)])
	near := slices.DeleteFunc(slices.Clone(known), func(k string) bool { return !strings.Contains(strings.ToLower(k), name) })
	if len(near) < 2 {
		near = slices.Clone(known)
	}
	distance := func(k string) int {
		if k = strings.ToLower(k); strings.Contains(k, name) {
			return 0
		}
		return levenshtein.ComputeDistance(name, k)
	}
	slices.SortStableFunc(near, func(a, b string) int { return cmp.Compare(distance(a), distance(b)) })
	return near[:min(len(near), most)]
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
