// Package topology holds the networks that agents live on: graphs,
// their generators and file readers, colourings and spectra.
//
// Take a [Graph] from a [Model] of the [Catalogue], from a file with [Read], or
// from your own edges with [New].
package topology

import (
	"github.com/admmsim/admmsim/internal/text"
)

// Limits on a graph. Generators and readers refuse to pass them.
const (
	MaxAgents = text.MaxAgents // 2,000,000
	MaxLinks  = text.MaxLinks  // 20,000,000 undirected edges; in a file, before repeats are merged
)
