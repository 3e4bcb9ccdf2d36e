package trait

import "strings"

// Upset is a set of kinds of fault other than message loss. The stress command
// requires an exact method to recover from all but those that its entry names.
type Upset uint

// The kinds of fault.
const (
	Lateness    Upset = 1 << iota // a message misses a deadline, and is used in a later round
	Absence                       // an agent sits rounds out, and keeps its state
	Amnesia                       // an agent restarts from its first state
	Damage                        // messages are changed a little, by noise or quantization
	GivingUp                      // neighbours are given up and taken back, or lost for good
	Persistence                   // loss or long delay never ends, in any pattern that lets some messages through
)

// String lists the kinds of fault in the set.
func (u Upset) String() string {
	var names []string
	for bit, name := range []string{"lateness", "absence", "amnesia", "damage", "giving up", "faults that last"} {
		if u&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}
