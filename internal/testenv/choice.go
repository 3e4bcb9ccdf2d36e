package testenv

import "github.com/admmsim/admmsim/internal/spec"

// NumberIn returns a parameter of a choice that a result has stored, or 0 if it has
// none of that key. It panics at text that is no choice, or a value that is no number.
func NumberIn(text, key string) float64 {
	choice, err := spec.Parse(text)
	var x float64
	if value, found := choice.Get(key); found && err == nil {
		x, err = spec.Number(value)
	}
	if err != nil {
		panic(err)
	}
	return x
}
