package faults

import (
	"iter"
	"slices"
)

// Network is the agents and links that faults act on.
type Network struct {
	Agents    int
	Hub       bool // the last agent is a hub, which the user's graph does not have
	Name      func(agent int) string
	Index     func(name string) (int, bool)
	Neighbors func(agent int) []int // ascending
	ReadFile  func(path string) ([]byte, error)
	Note      func(line string) // tells the user something that is no error
}

// Link is one direction of an edge.
type Link struct{ From, To int }

// Links yields every link with its number: by sender, then by receiver.
func (n Network) Links() iter.Seq2[int, Link] {
	return func(yield func(int, Link) bool) {
		number := 0
		for from := range n.Agents {
			for _, to := range n.Neighbors(from) {
				if !yield(number, Link{from, to}) {
					return
				}
				number++
			}
		}
	}
}

// LinkCount is twice the number of edges.
func (n Network) LinkCount() int {
	count := 0
	for agent := range n.Agents {
		count += len(n.Neighbors(agent))
	}
	return count
}

func (n Network) joined(from, to int) bool {
	_, found := slices.BinarySearch(n.Neighbors(from), to)
	return found
}
