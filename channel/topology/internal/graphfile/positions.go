package graphfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

var (
	longitudeWords = []string{"longitude", "lon", "long", "lng"}
	latitudeWords  = []string{"latitude", "lat"}
)

// A Layout is the content of a file of positions.
type Layout struct {
	Points  [][3]float64 // x, y and z of each node, in the order of the file
	OnEarth bool         // x is the longitude and y the latitude, in degrees

	builder *builder
}

// Linked returns the nodes with these edges, whose ends are indices into Points.
func (l *Layout) Linked(edges [][2]int) (*Content, error) {
	l.builder.edges = edges
	return l.builder.finish()
}

// ReadLayout reads a table of nodes and their positions.
func ReadLayout(path string, raw []byte, given PositionColumns, opt Options) (*Layout, error) {
	s, err := text.Decode(path, raw)
	if err != nil {
		return nil, err
	}
	const mostAbove = 1000 // lines of comments and titles
	if strings.Count(s, "\n")-strings.Count(s, "\n\n")-strings.Count(s, "\n#") > 2*MaxAgents+mostAbove {
		return nil, phrase.LimitError(path, "the number of agents", MaxAgents)
	}
	t, columns, err := splitPositions(path, s, given)
	if err != nil {
		return nil, err
	}
	l := &Layout{OnEarth: columns.onEarth, builder: newBuilder(path, opt)}
	l.builder.undirected = true
	l.builder.notes = t.Notes
	if len(t.Rows) > MaxAgents {
		return nil, l.builder.tooManyAgents()
	}
	width := max(len(t.Header), len(t.Rows[0].Cells))
	for i, row := range t.Rows {
		if len(row.Cells) <= max(columns.name, slices.Max(columns.axes)) || len(row.Cells) > width {
			return nil, t.Errorf(row, "expected %d cells with a node's position, found %s", width, row.Quoted())
		}
		var at [3]float64
		for k, column := range columns.axes {
			at[k], err = t.Number(row.Cells[column])
			if err != nil {
				return nil, t.Errorf(row, "%w", err)
			}
			if columns.radians {
				at[k] *= 180 / math.Pi
			}
		}
		id := strconv.Itoa(i)
		if columns.name >= 0 {
			id = row.Cells[columns.name]
		}
		if err := l.add(id, at, row.Line); err != nil {
			return nil, err
		}
	}
	return l, nil
}

// countsUp reports whether the first column holds the numbers of the rows, and
// so is more likely to be names than x.
func countsUp(rows []text.Row) bool {
	first, err := strconv.Atoi(text.Name(rows[0].Cells[0]))
	for i, row := range rows {
		if text.Name(row.Cells[0]) != strconv.Itoa(first+i) {
			return false
		}
	}
	return err == nil && len(rows) > 2
}

func (l *Layout) add(name string, at [3]float64, line int) error {
	x, y := at[0], at[1]
	if err := l.builder.declare(node{id: name, place: Place{x, y, true}, line: line}); err != nil {
		return err
	}
	if l.OnEarth && (math.Abs(y) > 90 || math.Abs(x) > 360) {
		return l.builder.errorf(line, "latitude %g and longitude %g are not on Earth; give them in degrees", y, x)
	}
	l.Points = append(l.Points, at)
	return nil
}
