package graph

import (
	"github.com/admmsim/admmsim/internal/text"
)

// Readers has each reader by its format, for fuzzing it whatever the text looks like.
var Readers = map[string]reader{
	"edge list":      readUnmarked,
	"adjacency list": readAdjacencyList,
	"GML":            readGML,
	"GraphML":        readGraphML,
	"DOT":            readDOT,
	"Matrix Market":  readMatrixMarket,
}

// Content reads the text s as the file "f".
func (read reader) Content(s string) (*Content, error) {
	b := newBuilder(&text.File{Path: "f", Text: s}, false)
	read(b)
	return b.finish()
}
