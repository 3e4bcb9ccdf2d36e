package topology

import (
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/text"
)

// The parts of the catalogue.
type (
	Source = network.Source
	Model  = network.Model
	Entry  = network.Entry
)

// MaxAgents limits the nodes of a graph.
const MaxAgents = text.MaxAgents

// Catalogue lists the kinds of graph, the default first.
func Catalogue() []Entry { return network.Catalogue() }
