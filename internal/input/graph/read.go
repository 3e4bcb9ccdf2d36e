package graph

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/matpower"
	"github.com/admmsim/admmsim/internal/text"
)

// Read reads a graph in any of the formats. The content decides which, and the
// extension only where the content cannot. With directed, the edges keep their direction.
func Read(f *text.File, given EdgeColumns, directed bool) (*Content, error) {
	b := newBuilder(f, directed)
	format := text.FormatOf(f.Text)
	if format == text.K7 && !strings.HasPrefix(f.Text, "{") { // a table of links with such headings
		format = ""
	}
	switch settled := given != (EdgeColumns{}); {
	case format == "" && given.Layout == "adjacency":
		counted(readAdjacencyList)(b)
	case format == "" && settled:
		readTable(b, given)
	case format == "":
		readerByExtension(f.Path, f.Text)(b)
	case readers[format] == nil:
		unreadable(format)(b)
	case settled:
		b.Failf(0, "from, to, layout and header are for a table, and this is %s; leave them out", format)
	default:
		readers[format](b)
	}
	return b.finish()
}

// A reader hands the nodes and edges in the builder's file to it.
type reader func(b *builder)

// counted is for a format whose lines do not tell the number of edges. It counts those of
// a long text without keeping them, so that too many are refused before they take memory.
func counted(read reader) reader {
	return func(b *builder) {
		const shortestEdge = len("1 ")
		if len(b.Text) > shortestEdge*text.MaxLinks {
			counter := newBuilder(b.File, false)
			counter.onlyCounts = true
			read(counter)
		}
		read(b)
	}
}

var readers = map[string]reader{
	text.MatrixMarket: counted(readMatrixMarket),
	text.XML:          readGraphML,
	text.DOT:          readDOT,
	text.GML:          readGML,
	text.Pajek:        counted(readPajek),
	text.MATPOWER:     readMATPOWER,
	text.K7:           func(b *builder) { b.Failf(0, "this is a k7 trace of measured links; use measured:file=%s", b.Path) },
}

// readUnmarked reads what has no mark of a format: lists of neighbours, tuples or a table.
func readUnmarked(b *builder) {
	switch {
	case isColonList(b.Text), startsWithTuple.MatchString(b.Head(1<<14)) && threeTuples.MatchString(b.Text):
		b.did("took each line as a node and its neighbours")
		counted(readAdjacencyList)(b)
	case startsWithTuple.MatchString(b.Head(1 << 14)):
		readTuples(b)
	default:
		readTable(b, EdgeColumns{})
	}
}

// readMATPOWER reads a power grid: its buses, and the branches and DC lines in service.
func readMATPOWER(b *builder) {
	grid := matpower.Parse(b.File)
	for _, bus := range grid.Buses {
		b.declare(node{id: bus.Name, line: bus.Line})
	}
	grid.EachLink(b.link)
	b.undirected = true // from and to only fix the sign of a flow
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
	return readUnmarked
}

const formatsRead = "save the graph as an edge list, GML, GraphML, DOT, Pajek or Matrix Market"

func unreadable(format string) reader {
	return func(b *builder) { b.NotRead(format, formatsRead) }
}
