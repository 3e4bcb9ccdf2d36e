package algorithms

import "strings"

// Upset is a set of troubles that go beyond lost messages. Stress campaigns hold
// a method to those that its entry says it survives.
type Upset uint

// The upsets.
const (
	Lateness Upset = 1 << iota // a message misses a deadline, and is used in a later round
	Absence                    // an agent sits rounds out, and keeps its state
	Amnesia                    // an agent restarts from its first state
	Damage                     // messages are changed a little, by noise or quantization
	GivingUp                   // neighbours are given up and taken back, or lost for good

	// AnyUpset is for a method that reaches the optimum from whatever state.
	AnyUpset = Lateness | Absence | Amnesia | Damage | GivingUp
)

// String lists the upsets in the set.
func (u Upset) String() string {
	var names []string
	for bit, name := range []string{"lateness", "absence", "amnesia", "damage", "giving up"} {
		if u&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}
