package neighbor

import (
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/kernel"
)

// links is an agent's links as the kernels take them. The weights last. The messages are
// set anew before each use, as they belong to the step in which they were set.
type links []kernel.Link

func newLinks(degree int, weight float64) links {
	return slices.Repeat(links{{Weight: weight}}, degree)
}

// post makes each link's message the payload of that size that is to be sent on it.
func (l links) post(out *actor.Outbox, size int) {
	for link := range l {
		l[link].Message = out.Post(link, size)
	}
}
