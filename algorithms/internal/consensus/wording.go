package consensus

import (
	"fmt"
)

// What the catalogue says of the methods that mix their neighbours' values.
const (
	reusesAndIsBiased = "reuses the last value, and ends on a wrong answer"
	reusesSlowly      = "reuses the last value; it closes in too slowly to be exact, with loss or without"
)

// adviseDefault words the advice to change a parameter, and quotes its default.
func adviseDefault(what string, value float64) string {
	return fmt.Sprintf("%s: the default here is %.4g", what, value)
}
