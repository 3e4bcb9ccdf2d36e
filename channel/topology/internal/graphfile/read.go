package graphfile

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// Read reads a graph in any of the formats. The content decides which, and the
// extension only where the content cannot.
func Read(path string, raw []byte, opt Options) (*Content, error) {
	s, err := text.Decode(path, raw)
	if err != nil {
		return nil, err
	}
	b := newBuilder(path, opt)
	if err := readerFor(path, s, opt)(b, s); err != nil {
		return nil, err
	}
	return b.finish()
}

// A reader hands the nodes and edges in the text s to b.
type reader func(b *builder, s string) error

// counted is for a format whose lines do not tell the number of edges. It reads a long
// text once without keeping them, so that too many are refused before they take memory.
func counted(read reader) reader {
	return func(b *builder, s string) error {
		const shortestEdge = len("1 ")
		if len(s) > shortestEdge*MaxLinks {
			counter := newBuilder(b.path, Options{})
			counter.onlyCounts = true
			if err := read(counter, s); err != nil {
				return err
			}
		}
		return read(b, s)
	}
}

var readers = map[string]reader{
	text.MatrixMarket: counted(readMatrixMarket),
	text.XML:          readGraphML,
	text.DOT:          readDOT,
	text.GML:          readGML,
	text.Pajek:        counted(readPajek),
	text.MATPOWER:     readMATPOWER,
	text.K7: func(b *builder, _ string) error {
		return b.errorf(0, "this is a k7 trace of measured links; use measured:file=%s", b.path)
	},
}

func readerFor(path, s string, opt Options) reader {
	format := text.FormatOf(s)
	if format == text.K7 && !strings.HasPrefix(s, "{") { // a table of links with such headings
		format = ""
	}
	switch settled := opt.EdgeColumns != (EdgeColumns{}); {
	case format == "" && settled:
		return readTable
	case format == "":
		return readerByExtension(path, s)
	case readers[format] == nil:
		return unreadable(format)
	case settled:
		return func(b *builder, _ string) error {
			return b.errorf(0, "from, to, layout and header are for a table, and this is %s; leave them out", format)
		}
	}
	return readers[format]
}

// readerByExtension gives a damaged file the error of the format that it claims, if
// it has that format's brackets at all.
func readerByExtension(path, s string) reader {
	path = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".bz2")
	switch ext := filepath.Ext(path); {
	case ext == ".gml" && strings.Contains(s, "["):
		return readGML
	case ext == ".graphml" && strings.Contains(s, "<"):
		return readGraphML
	case (ext == ".dot" || ext == ".gv") && strings.ContainsAny(s, "{}"):
		return readDOT
	case ext == ".m" && strings.Contains(s, "="):
		return readMATPOWER
	case ext == ".mtx":
		return readMatrixMarket
	case ext == ".adjlist":
		return counted(readAdjacencyList)
	case ext == ".g6" || ext == ".s6":
		return unreadable("graph6")
	case slices.Contains([]string{".lgl", ".sif", ".tgf", ".gdf", ".metis", ".tntp"}, ext): // they would pass for edge lists, with the wrong edges
		return unreadable(strings.ToUpper(ext[1:]))
	}
	return readTable
}

const formatsRead = "save the graph as an edge list, GML, GraphML, DOT, Pajek or Matrix Market"

func unreadable(format string) reader {
	return func(b *builder, _ string) error { return text.NotRead(b.path, format, formatsRead) }
}
