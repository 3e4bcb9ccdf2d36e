package network

import (
	"github.com/admmsim/admmsim/internal/input/graph"
	"github.com/admmsim/admmsim/internal/text"
)

// Read reads a graph from a file's bytes, and keeps direction if the source says so.
func (src Source) Read(path string, raw []byte) (*Graph, error) {
	src.ReadFile = func(string) ([]byte, error) { return raw, nil }
	return (&file{Path: path}).Build(src)
}

// fromFile makes the graph that a reader finds in a file.
func (src Source) fromFile(path string, read func(*text.File) (*graph.Content, error)) (*Graph, error) {
	f, err := text.Open(path, src.ReadFile)
	if err != nil {
		return nil, err
	}
	content, err := read(f)
	if err != nil {
		src.note(f.Notes...) // which may name the cause
		return nil, err
	}
	return src.graphOf(content), nil
}

// graphOf makes the graph that a file describes, and notes what was done to it.
func (src Source) graphOf(content *graph.Content) *Graph {
	g := Numbered(len(content.Names), content.Edges)
	g.names = content.Names
	g.labels = content.Labels
	g.places = content.Places
	kept := g.EdgeCount()
	if content.OneWay {
		g.keepOnly(content.Edges)
		kept = g.arcCount()
	}
	src.note(content.Notes(kept)...)
	return g
}

// ReadColors reads a colouring from a table with the columns agent and color.
// Colours are numbers, and are returned as their ranks from 0. Every node needs
// one, and neighbours must differ.
func ReadColors(g *Graph, path string, raw []byte) ([]int, error) {
	s, err := text.Decode(path, raw)
	if err != nil {
		return nil, err
	}
	return graph.ReadColors(g, Dropped(g), &text.File{Path: path, Text: s})
}
