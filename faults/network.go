package faults

import (
	"errors"
	"iter"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/internal/inputfile"
)

// Network is the agents and links that faults act on. Only Agents must be set.
// By default agents are named by their numbers, each is linked to every other,
// files are read from the disk, and notes are dropped.
type Network struct {
	Agents    int
	Hub       bool // the last agent is a hub, which the user's graph does not have
	Name      func(agent int) string
	Index     func(name string) (int, bool)
	Neighbors func(agent int) []int // ascending
	ReadFile  func(path string) ([]byte, error)
	Note      func(line string) // tells the user something that is no error
}

func (n Network) withDefaults() (Network, error) {
	if n.Agents < 1 {
		return n, errors.New("faults need a network of at least one agent")
	}
	if n.Name == nil {
		n.Name = strconv.Itoa
	}
	if n.Index == nil {
		numbers := make(map[string]int, n.Agents)
		for agent := range n.Agents {
			numbers[n.Name(agent)] = agent
		}
		n.Index = func(name string) (int, bool) {
			agent, found := numbers[name]
			return agent, found
		}
	}
	if n.Neighbors == nil {
		n.Neighbors = n.allOthers
	}
	if n.ReadFile == nil {
		n.ReadFile = inputfile.Read
	}
	if n.Note == nil {
		n.Note = func(string) {}
	}
	return n, nil
}

func (n Network) allOthers(agent int) []int {
	others := make([]int, 0, n.Agents)
	for other := range n.Agents {
		if other != agent {
			others = append(others, other)
		}
	}
	return others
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
