package problem

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/phrase"
)

// This file lays the dispatch of a power grid on the grid's own graph. Each bus is an
// agent, which runs its first generator or only passes messages on. Each further
// generator is one more agent, linked to its bus.

// Leaves returns the agents that src's graph needs beside its nodes, each with the
// node that it is linked to. It reports whether the file lays its generators on those nodes.
func (m *dispatchModel) Leaves(src Source) (names []string, nodes []int, onGrid bool) {
	if m.followGraph(src) && m.plants.Buses == nil {
		return nil, nil, true
	}
	if m.plants == nil || src.Agents != len(m.plants.Buses) || !m.isGrid(src) {
		return nil, nil, false
	}
	taken := map[string]bool{}
	for _, g := range m.plants.Generators {
		if node, _ := src.index(g.Bus); taken[g.Bus] {
			names, nodes = append(names, g.Name), append(nodes, node)
		}
		taken[g.Bus] = true
	}
	return names, nodes, true
}

// followGraph leaves out the generators and loads at the nodes that the graph has dropped, if
// the file's buses, or else its generators, are the nodes. It reports whether it did.
func (m *dispatchModel) followGraph(src Source) bool {
	if m.plants == nil || src.Dropped == nil {
		return false
	}
	kept := m.plants.Without(src.Dropped)
	nodes := kept.Nodes()
	isForeign := func(name string) bool {
		_, found := src.index(name)
		return !found
	}
	if len(nodes) != src.Agents || len(nodes) == len(m.plants.Nodes()) || slices.ContainsFunc(nodes, isForeign) {
		return false
	}
	src.notef("%s: left out what stands at the dropped nodes: %s and any load there", src.Data.File,
		phrase.Count(len(m.plants.Generators)-len(kept.Generators), "generator"))
	m.plants = kept
	return true
}

// isGrid reports whether the nodes are all the buses, and otherwise only generators.
func (m *dispatchModel) isGrid(src Source) bool {
	isNode := func(name string) bool {
		node, found := src.index(name)
		return found && src.name(node) == name
	}
	nodes := len(m.plants.Buses)
	if nodes == 0 || slices.ContainsFunc(m.plants.Buses, func(bus string) bool { return !isNode(bus) }) {
		return false
	}
	for _, g := range m.plants.Generators {
		if isNode(g.Name) {
			nodes++
		}
	}
	return nodes == src.Agents
}

// generatorsAtBuses gives an agent with no generator one that can produce nothing.
func (m *dispatchModel) generatorsAtBuses(src Source) ([]data.Generator, error) {
	placed := make([]data.Generator, src.Agents)
	for _, g := range m.plants.Generators {
		node, found := src.index(g.Bus)
		if placed[node].Name != "" {
			node, found = src.index(g.Name)
		}
		if !found {
			return nil, fmt.Errorf("%s: bus %s has several generators, and the graph has no node %s", src.Data.File, g.Bus, g.Name)
		}
		placed[node] = g
	}
	for node := range placed {
		if placed[node].Name == "" {
			placed[node].Name = "bus" + src.name(node)
		}
	}
	return placed, nil
}
