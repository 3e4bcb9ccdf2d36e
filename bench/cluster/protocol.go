package cluster

import (
	"errors"
	"fmt"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/remote"
)

// This file is the messages between a submitter and its workers during a run.

const maxSites = 4096

// invitation asks a worker to be one site of a run. It goes as JSON, and the
// answer is empty or the reason for a refusal.
type invitation struct {
	Build      build            `json:"build"`
	Run        string           `json:"run"`
	Site       int              `json:"site"`
	Sites      int              `json:"sites"`
	Experiment bench.Experiment `json:"experiment"`
	Inputs     int              `json:"inputs"` // their size in the object store
	Layout     string           `json:"layout"` // a digest of the links and their sites
	Events     bool             `json:"events"`
	Expose     bool             `json:"expose"`
	Patience   time.Duration    `json:"patience"`
	Code       origin.Code      `json:"code,omitempty"`
}

func (i *invitation) subject(site int, what string) string {
	return fmt.Sprintf("admmsim.run.%s.%d.%s", i.Run, site, what)
}

func (i *invitation) check(own build) error {
	switch {
	case !own.matches(i.Build):
		return fmt.Errorf("it has version %v, which is incompatible with the submitter's %v", own, i.Build)
	case !validID.MatchString(i.Run) || i.Site < 0 || i.Site >= i.Sites || i.Sites > maxSites || i.Patience < leastPatience:
		return errors.New("the invitation is malformed")
	}
	return nil
}

// layout lets two machines make sure that they built the same network.
func layout(g *topology.Graph, owners []int) string {
	var described []byte
	for i, owner := range owners {
		described = wire.AppendUint32(wire.AppendUint32(described, uint32(owner)), uint32(g.Degree(i)))
		for _, j := range g.Neighbors(i) {
			described = wire.AppendUint32(described, uint32(j))
		}
	}
	return digest(described)
}

func agentsOf(owners []int, site int) (agents []int) {
	for agent, owner := range owners {
		if owner == site {
			agents = append(agents, agent)
		}
	}
	return agents
}

// command goes from the submitter to a site: an order, or the sites that were lost.
type command struct {
	Order remote.Order
	Lost  []int
}

// siteUpdate goes from a site to the submitter. The first has no reports, and
// says whether the experiment could be built; the last has the tally.
type siteUpdate struct {
	Refusal string
	Reports []remote.Report
	Tally   *tally
	Reads   origin.Reads // with the tally: the files that its plug-ins have read
}
