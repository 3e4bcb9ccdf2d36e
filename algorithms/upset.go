package algorithms

import "strings"

// Upset is a set of troubles that go beyond lost messages. Stress campaigns
// require an exact method to recover from all but those that its entry names.
type Upset uint

// The upsets.
const (
	Lateness Upset = 1 << iota // a message misses a deadline, and is used in a later round
	Absence                    // an agent sits rounds out, and keeps its state
	Amnesia                    // an agent restarts from its first state
	Damage                     // messages are changed a little, by noise or quantization
	GivingUp                   // neighbours are given up and taken back, or lost for good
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
