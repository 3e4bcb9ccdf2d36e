package graph

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A pajekReader reads Pajek's format (Batagelj and Mrvar): sections that begin with a
// star, of which the first numbers the vertices from 1.
type pajekReader struct {
	*builder
	section   string
	firstMode int // the vertices that are the rows of a two-mode matrix, or 0
	entry     int // the next of a matrix
}

func readPajek(b *builder) {
	links.CheckLinkCount(b.File, b.Text[max(strings.LastIndex(b.Text, "\n*"), 0):])
	p := &pajekReader{builder: b}
	for line, row := range b.Lines("%#") {
		switch {
		case row[0] == '*':
			p.endSection()
			p.startSection(strings.Fields(strings.ToLower(row)), line)
		case p.section == "" || p.section == pajekOther:
		case p.section == "vertices":
			p.readVertex(row, line)
		case p.section == "matrix":
			p.readEntries(strings.Fields(row), line)
		default:
			p.readEdges(row, line)
		}
	}
	p.endSection()
}

const pajekOther = "other" // a section about the network, which adds nothing to it

func (p *pajekReader) startSection(fields []string, line int) {
	name := fields[0][1:]
	switch name {
	case "network", "description":
		p.section = pajekOther
		if name == "network" && p.nodes != nil {
			p.Failf(line, secondGraph)
		}
	case "partition", "vector", "permutation", "cluster", "hierarchy":
		p.section = pajekOther
	case "vertices":
		if p.nodes != nil && p.section == pajekOther { // of a partition or a vector
			return
		}
		p.section = name
		p.countVertices(fields[1:], line)
	case "edges", "arcs", "edgeslist", "arcslist", "matrix":
		p.section, p.entry = name, 0
		if p.nodes == nil {
			p.Failf(line, "expected *Vertices and their number before %s", fields[0])
		}
	default:
		p.Failf(line, "the Pajek section %s is not read; keep *Vertices, *Edges and *Arcs", phrase.Quote(fields[0]))
	}
}

func (p *pajekReader) countVertices(fields []string, line int) {
	if p.nodes != nil {
		p.Failf(line, secondGraph)
	}
	fields = append(fields, "", "")
	// A number too large to hold comes back as the largest, which is over the limit.
	n, _ := strconv.Atoi(fields[0])
	p.firstMode, _ = strconv.Atoi(fields[1])
	if n < 1 || p.firstMode < 0 || p.firstMode >= n {
		p.Failf(line, "expected the number of vertices after *Vertices")
	}
	if p.admits(n, 0) {
		p.numberNodes(n)
	}
}

// matrixShape returns the size of a matrix, and the vertex of its first column.
func (p *pajekReader) matrixShape() (rows, columns, offset int) {
	if p.firstMode > 0 {
		return p.firstMode, len(p.nodes) - p.firstMode, p.firstMode
	}
	return len(p.nodes), len(p.nodes), 0
}

func (p *pajekReader) endSection() {
	if rows, columns, _ := p.matrixShape(); p.section == "matrix" && p.entry != rows*columns {
		p.Failf(0, "the matrix has %d entries, where %d by %d are needed", p.entry, rows, columns)
	}
}

func (p *pajekReader) readEdges(row string, line int) {
	fields := strings.Fields(row)
	if strings.HasSuffix(fields[0], ":") { // the number of a relation
		fields = fields[1:]
	}
	isList := strings.HasSuffix(p.section, "list")
	if len(fields) < 2 && (!isList || len(fields) == 0) {
		p.Failf(line, "expected the numbers of two vertices, found %s", phrase.Quote(row))
		return
	}
	if !isList {
		p.weighted = p.weighted || len(fields) > 2 && text.Numeric(fields[2]) && text.Name(fields[2]) != "1"
		fields = fields[:2]
	}
	from, first := p.numbered(fields[0], "a vertex", line), len(p.edges)
	for _, field := range fields[1:] {
		p.join(from, p.numbered(field, "a vertex", line))
	}
	if strings.HasPrefix(p.section, "edges") {
		p.mirror(first)
	} else {
		p.directed = true
	}
}

var pajekVertex = regexp.MustCompile(`^(\S+)\s*(?:"([^"]*)"|(\S*))\s*(\S*)\s*(\S*)`)

// readVertex reads a number, a label and perhaps x and y.
func (p *pajekReader) readVertex(row string, line int) {
	m := pajekVertex.FindStringSubmatch(row)
	n := &p.nodes[p.numbered(m[1], "a vertex", line)]
	n.label, n.place = strings.Clone(m[2]+m[3]), parsePlace(m[4], m[5])
}

func (p *pajekReader) readEntries(fields []string, line int) {
	rows, columns, offset := p.matrixShape()
	for _, field := range fields {
		x, err := strconv.ParseFloat(field, 64)
		switch {
		case err != nil:
			p.Failf(line, "expected a number, found %s", phrase.Quote(field))
		case p.entry == rows*columns:
			p.Failf(line, "the matrix has more entries than %d by %d", rows, columns)
			return
		}
		from, to := p.entry/columns, offset+p.entry%columns
		p.entry++
		if x == 0 {
			continue
		}
		p.weighted = p.weighted || x != 1
		p.join(from, to)
		if offset == 0 {
			p.directed = true
		} else {
			p.mirror(len(p.edges) - 1)
		}
	}
}
