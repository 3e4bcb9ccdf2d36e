package cluster

import (
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func TestPartitionIsEvenAndCutsFewEdges(t *testing.T) {
	for _, c := range []struct {
		graph               string
		agents, sites, most int
	}{
		// These are the least possible.
		{"ring", 100, 7, 7}, {"path", 50, 3, 2}, {"grid", 144, 2, 12}, {"grid", 144, 4, 24},
		{"star", 9, 3, 6}, {"complete", 5, 5, 10}, {"ring", 9, 1, 0},
		// Chance would cut three quarters of some 6,000 edges, and two straight lines about 450.
		{"geometric", 1000, 4, 450},
	} {
		g, _, err := bench.ReadGraph(bench.Experiment{Graph: c.graph, Agents: c.agents}, nil)
		must(t, err)
		owners := partition(g, c.sites)
		if cut := cutEdges(g, owners); cut > c.most {
			t.Errorf("%+v: %d edges are cut", c, cut)
		}
		for site := range c.sites {
			if size := len(agentsOf(owners, site)); size < c.agents/c.sites || size > (c.agents+c.sites-1)/c.sites {
				t.Errorf("%+v: site %d has %d agents", c, site, size)
			}
		}
	}
}
