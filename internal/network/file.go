package network

import (
	"github.com/admmsim/admmsim/internal/input/graph"
	"github.com/admmsim/admmsim/internal/text"
)

type file struct {
	Path string `param:"path" is:"file,required" help:"a graph in any format that --graph reads"`
	graph.EdgeColumns
}

func (m *file) Build(src Source) (*Graph, error) {
	return src.fromFile(m.Path, func(f *text.File) (*graph.Content, error) { return graph.Read(f, m.EdgeColumns, src.Directed) })
}
