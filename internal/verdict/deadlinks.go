package verdict

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
)

// deadLinks are those on which permanent faults let nothing through.
type deadLinks struct {
	links  []faults.Link // by sender, and then by receiver
	has    map[faults.Link]bool
	faults []int // those that do it, by their places
}

// deadLinks looks for them once, when the run has come to rest or to its end.
func (j *Judge) deadLinks() *deadLinks {
	if j.dead != nil {
		return j.dead
	}
	j.dead = &deadLinks{has: map[faults.Link]bool{}}
	for link, killers := range j.lab.DeadLinks(j.round, j.now) {
		if j.Network.HasArc(link.From, link.To) {
			j.dead.links = append(j.dead.links, link)
			j.dead.has[link] = true
			j.dead.faults = appendNew(j.dead.faults, killers...)
		}
	}
	slices.Sort(j.dead.faults)
	slices.SortFunc(j.dead.links, func(a, b faults.Link) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	return j.dead
}

func (d *deadLinks) bothWays(link faults.Link) bool {
	return d.has[faults.Link{From: link.To, To: link.From}]
}

// oneWay reports whether some link is dead in one direction only, so that only one end gives the other up.
func (d *deadLinks) oneWay() bool {
	return slices.ContainsFunc(d.links, func(link faults.Link) bool { return !d.bothWays(link) })
}

// splits reports whether the agents that are left cannot all reach each other, in both directions.
func (d *deadLinks) splits(network *topology.Graph, gone []bool) bool {
	var arcs [][2]int
	names := make([]string, network.Len())
	left := 0
	for agent := range network.Len() {
		names[agent] = network.Name(agent)
		if gone[agent] {
			continue
		}
		left++
		for _, peer := range network.Neighbors(agent) {
			if !gone[peer] && network.HasArc(agent, peer) && !d.has[faults.Link{From: agent, To: peer}] {
				arcs = append(arcs, [2]int{agent, peer})
			}
		}
	}
	largest := topology.NewDirected(names, arcs).Components()[0]
	return len(largest) < left
}

// names writes the links as links= takes them.
func (d *deadLinks) names(network *topology.Graph) []string {
	var names []string
	for _, link := range d.links {
		from, to := network.Name(link.From), network.Name(link.To)
		if !d.bothWays(link) {
			names = append(names, fmt.Sprint(from, ">", to))
		} else if link.From < link.To {
			names = append(names, fmt.Sprint(from, "-", to))
		}
	}
	return names
}
