package faults

import (
	"fmt"
	"strings"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/phrase"
)

// This file is what the measured models share: matching a file's nodes to the
// agents, and its measurements to the links.

func (n Network) noteEach(lines []string) {
	for _, line := range lines {
		n.Note(line)
	}
}

// nodePair is a link as a file names it.
type nodePair struct{ from, to string }

// match returns the node that has each agent's name or label, or "".
func (n Network) match(nodes []string) []string {
	nodeOf := make([]string, n.Agents)
	for _, node := range nodes {
		if agent, found := n.Index(node); found && (nodeOf[agent] == "" || node == n.Name(agent)) {
			nodeOf[agent] = node
		}
	}
	return nodeOf
}

// requireCovered refuses agents that have no node and a link within the scope.
func (s Setting) requireCovered(path string, nodeOf, nodes []string) error {
	needed := make([]bool, s.Agents)
	for _, link := range s.Links() {
		if s.Covers(link.From, link.To) {
			needed[link.From], needed[link.To] = true, true
		}
	}
	var missing []string
	for agent, node := range nodeOf {
		if node == "" && needed[agent] {
			missing = append(missing, s.Name(agent))
		}
	}
	if missing == nil {
		return nil
	}
	return fmt.Errorf("%s does not cover %s (%s); it has %s (%s); take the graph from the same file, or confine this with links=",
		path, phrase.Count(len(missing), "agent"), firstFew(missing), phrase.Count(len(nodes), "node"), firstFew(nodes))
}

func firstFew(names []string) string {
	const few = 4
	var quoted []string
	for _, name := range names[:min(few, len(names))] {
		quoted = append(quoted, phrase.Quote(name))
	}
	if len(names) > few {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// byPair averages repeated measurements of a link. A file that never gives both
// directions of a link is taken to mean both.
func (n Network) byPair(path string, measurements []links.Link) map[nodePair]float64 {
	means, counts := map[nodePair]float64{}, map[nodePair]float64{}
	for _, m := range measurements {
		pair := nodePair{m.From, m.To}
		counts[pair]++
		means[pair] += (m.Value - means[pair]) / counts[pair]
	}
	if repeats := len(measurements) - len(means); repeats > 0 {
		n.Note(fmt.Sprintf("%s: averaged %s of a link", path, phrase.Count(repeats, "further measurement")))
	}
	if !links.BothWays(measurements) {
		n.Note(path + ": " + links.OneWayServesBoth)
		for _, m := range measurements {
			means[nodePair{m.To, m.From}] = means[nodePair{m.From, m.To}]
		}
	}
	return means
}
