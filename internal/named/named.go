// Package named has the numbers that only some runs have, such as a radio's energy.
// They travel as one list, so tables, plots and metrics need know none of them by name.
package named

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
)

// Number is one of them. Its name heads its column in every table.
type Number struct {
	Name  string
	Value float64
}

// Numbers is those of one round. Every round of a run has the same names, in the same order.
// Like a string it cannot be changed and compares with ==, so a struct that holds one does too.
type Numbers struct {
	packed string // for each number the 8 bytes of its value, its name, and a zero byte
}

// Of returns a list. No name may hold a zero byte.
func Of(list ...Number) Numbers { return new(Packer).pack(list, 1) }

// Packer makes many lists with few allocations. Each keeps a block of memory alive.
type Packer struct{ block strings.Builder }

// Pack is like [Of].
func (p *Packer) Pack(list []Number) Numbers {
	const listsInBlock = 64
	return p.pack(list, listsInBlock)
}

func (p *Packer) pack(list []Number, listsInBlock int) Numbers {
	size := 0
	for _, n := range list {
		size += 8 + len(n.Name) + 1
	}
	if p.block.Cap()-p.block.Len() < size {
		p.block.Reset()
		p.block.Grow(listsInBlock * size)
	}
	var value [8]byte
	for _, n := range list {
		binary.LittleEndian.PutUint64(value[:], math.Float64bits(n.Value))
		p.block.Write(value[:])
		p.block.WriteString(n.Name)
		p.block.WriteByte(0)
	}
	return Numbers{p.block.String()[p.block.Len()-size:]}
}

// All yields the numbers in their order.
func (numbers Numbers) All() iter.Seq[Number] {
	return func(yield func(Number) bool) {
		for rest := numbers.packed; rest != ""; {
			n := Number{Value: math.Float64frombits(binary.LittleEndian.Uint64([]byte(rest[:8])))}
			n.Name, rest, _ = strings.Cut(rest[8:], "\x00")
			if !yield(n) {
				return
			}
		}
	}
}

func (numbers Numbers) String() string { return fmt.Sprint(slices.Collect(numbers.All())) }

// Get returns the number of that name, if there is one.
func (numbers Numbers) Get(name string) (value float64, ok bool) {
	for n := range numbers.All() {
		if n.Name == name {
			return n.Value, true
		}
	}
	return 0, false
}

// AddNames appends those of the names that the list lacks.
func (numbers Numbers) AddNames(names []string) []string {
	for n := range numbers.All() {
		if !slices.Contains(names, n.Name) {
			names = append(names, n.Name)
		}
	}
	return names
}

// The names of the built-in numbers.
const (
	BroadcastBytes = "broadcast_bytes"
	Frames         = "frames"
	Airtime        = "airtime_seconds"
	Energy         = "energy_joules"
	WorstEnergy    = "worst_energy_joules"
)

// Meaning says how to show a number.
type Meaning struct {
	Label string // of an axis, with any unit in brackets
	// Cost is true for a total that only grows during a run. Runs compare by what it
	// was when they converged, and Prometheus has it as a counter.
	Cost bool
	Help string // of that counter
}

var meanings = map[string]Meaning{
	BroadcastBytes: {"broadcast bytes", true, "Bytes sent, with a message that went alike to every neighbour counted once."},
	Frames:         {"frames", true, "Frames put on the air, retries and acknowledgements included."},
	Airtime:        {"airtime (s)", true, "Time that the radios spent sending, summed over the agents."},
	Energy:         {"energy (J)", true, "Energy that the radios used, summed over the agents."},
	WorstEnergy:    {"worst agent's energy (J)", true, "Energy of the radio that used most."},
}

// MeaningOf describes a number. One that is not built in is labelled with its name.
func MeaningOf(name string) Meaning {
	if meaning, ok := meanings[name]; ok {
		return meaning
	}
	return Meaning{Label: name}
}
