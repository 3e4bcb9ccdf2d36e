package graph

import (
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A marketReader reads a Matrix Market file as a graph: the nodes are named from
// 1, and an entry that is not zero is an edge.
type marketReader struct {
	*builder
	dense    bool // every entry is listed, column by column, without its indices
	general  bool // both triangles are listed
	skew     bool // the diagonal is not
	size     int  // 0 until the size line is read
	expected int
	entries  int
	row, col int // the next entry of a dense matrix
	zeros    int
}

func readMatrixMarket(b *builder) {
	first, _, _ := strings.Cut(strings.TrimSpace(b.Text), "\n")
	banner := strings.Fields(strings.ToLower(first))
	m := &marketReader{
		builder: b,
		dense:   slices.Contains(banner, "array"),
		general: slices.Contains(banner, "general"),
		skew:    slices.Contains(banner, "skew-symmetric"),
	}
	var fields []string
	for line, row := range b.Lines("%#") {
		fields = slices.AppendSeq(fields[:0], strings.FieldsSeq(row))
		if m.size == 0 {
			m.readSize(fields, line)
		} else {
			m.readEntry(fields, line)
		}
	}
	if m.entries != m.expected {
		b.Failf(0, "the size line promises %d entries, but the file has %d; it may be cut short", m.expected, m.entries)
	}
	b.directed = m.general
	b.undirected = slices.ContainsFunc(banner, func(word string) bool { return strings.HasSuffix(word, "symmetric") || word == "hermitian" })
	if b.oneWay() {
		b.did(rowSends)
	}
	if m.zeros > 0 && !m.dense {
		b.did("left out %s", phrase.Count(m.zeros, "stored zero"))
	}
}

func (m *marketReader) readSize(fields []string, line int) {
	want, meaning := 3, "rows, columns and entries"
	if m.dense {
		want, meaning = 2, "rows and columns"
	}
	var size [3]int
	for k := range want {
		// A number too large to hold comes back as the largest, which is over the limits.
		n, _ := strconv.Atoi(text.Name(fields[min(k, len(fields)-1)]))
		size[k] = n
		if len(fields) != want || n < 0 || n == 0 && (k < 2 || fields[k] != "0") {
			m.Failf(line, "expected the numbers of %s, found %s", meaning, phrase.Quote(strings.Join(fields, " ")))
		}
	}
	n := size[0]
	switch {
	case !m.admits(max(n, size[1]), size[2]):
		return
	case n != size[1]:
		m.Failf(line, "the matrix is %d by %d, but that of a graph is square", n, size[1])
	case !m.dense:
		m.expected = size[2]
	case m.general:
		m.expected = n * n
	case m.skew:
		m.expected, m.row = n*(n-1)/2, 1
	default:
		m.expected = n * (n + 1) / 2
	}
	m.size = n
	m.numberNodes(n)
}

func (m *marketReader) readEntry(fields []string, line int) {
	m.entries++
	if m.entries > m.expected {
		m.Failf(line, "more entries than the %d that the size line promises; correct that line", m.expected)
	}
	ends := [2]int{m.row, m.col}
	if m.dense {
		m.advance()
	} else {
		if len(fields) < 2 {
			fields = append(fields, "")
		}
		const what = "a row and a column"
		ends = [2]int{m.numbered(fields[0], what, line), m.numbered(fields[1], what, line)}
		fields = fields[2:]
	}
	zero := len(fields) > 0
	for _, field := range fields {
		x, err := strconv.ParseFloat(fortranNumber(field), 64)
		if err != nil {
			m.Failf(line, "expected a number, found %s", phrase.Quote(field))
		}
		zero = zero && x == 0
		m.weighted = m.weighted || x != 0 && x != 1
	}
	if zero {
		m.zeros++
	} else {
		m.join(ends[0], ends[1])
	}
}

func (m *marketReader) advance() {
	m.row++
	if m.row < m.size {
		return
	}
	m.col++
	switch {
	case m.general:
		m.row = 0
	case m.skew:
		m.row = m.col + 1
	default:
		m.row = m.col
	}
}

// fortranNumber respells 1,5D+00. Only whether a value is zero matters here, so
// no comma is ambiguous.
var fortranNumber = strings.NewReplacer("D", "e", "d", "e", ",", ".").Replace
