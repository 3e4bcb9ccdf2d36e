package choice

import (
	"slices"
	"strings"
)

// TakesWhole reports whether a parameter is a count in each of a flag's choices that has it.
func TakesWhole(flag, key string) (whole bool) {
	for _, kind := range Kinds() {
		for _, item := range listItems(kind) {
			for _, f := range parametersOf(flag, item.Name) {
				if !slices.Contains(item.Flags, flag) || !strings.EqualFold(f.Key, key) {
					continue
				}
				if whole = f.TakesWhole(); !whole {
					return false
				}
			}
		}
	}
	return whole
}
