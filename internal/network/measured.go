package network

import (
	"github.com/admmsim/admmsim/internal/input/graph"
	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/text"
)

type measured struct {
	File string  `param:"file" is:"file,required" help:"lines of sender, receiver and probability; a matrix; or a k7 trace"`
	Min  float64 `param:"min" is:"probability" help:"an edge needs both directions to deliver more than this"`
	links.Delivery
}

func (m *measured) Build(src Source) (*Graph, error) {
	return src.fromFile(m.File, func(f *text.File) (*graph.Content, error) {
		return graph.ReadMeasured(f, m.Min, m.Delivery, src.Directed)
	})
}
