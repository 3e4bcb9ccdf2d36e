package graph

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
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
func ReadLayout(f *text.File, given PositionColumns, directed bool) (*Layout, error) {
	if format := text.FormatOf(f.Text); format != "" {
		f.NotRead(format, "give lines of node, x and y as CSV")
	}
	const mostAbove = 1000 // lines of comments and titles
	lines := strings.Count(f.Text, "\n") - strings.Count(f.Text, "\n\n") - strings.Count(f.Text, "\n#")
	f.Within("agents", (lines-mostAbove)/2, text.MaxAgents)
	known := []string{given.Name, given.X, given.Y, given.Lat, given.Lon}
	t := table.Split(f, table.Options{Known: known, IsHeader: namesAxes, Header: given.Header})
	if len(t.Rows) == 0 {
		return nil, cmp.Or(f.Err, f.Errorf(0, "no positions; expected lines of node, x and y"))
	}
	t.DropLastTotal()
	links.JoinHeadings(t)
	t.NoteThousands()
	if given.Header == nil {
		dropColumnNumbers(t)
	}
	t.JoinUnits(func(cell string) bool { return len(text.Without(axisWords(cell), placeWords, angleWords)) == 0 })
	columns := findPositionColumns(t, given)
	l := &Layout{OnEarth: columns.onEarth, builder: newBuilder(f, directed)}
	l.builder.undirected = true
	for i := 0; i < len(t.Rows) && f.Within("agents", len(t.Rows), text.MaxAgents); i++ {
		l.add(t, columns, i)
	}
	return l, f.Err
}

// add adds the node in row i.
func (l *Layout) add(t *table.Table, columns positionColumns, i int) {
	row, width := t.Rows[i], max(len(t.Header), len(t.Rows[0].Cells))
	if len(row.Cells) <= max(columns.name, slices.Max(columns.axes)) || len(row.Cells) > width {
		t.Failf(row.Line, "expected %d cells with a node's position, found %s", width, row.Quoted())
	}
	var at [3]float64
	for k, column := range columns.axes {
		var err error
		if at[k], err = t.Number(row.Cell(column)); err != nil {
			t.Failf(row.Line, "%w", err)
		}
		if columns.radians {
			at[k] *= 180 / math.Pi
		}
	}
	id, x, y := strconv.Itoa(i), at[0], at[1]
	if columns.name >= 0 {
		id = row.Cell(columns.name)
	}
	l.builder.declare(node{id: id, place: Place{x, y, true}, line: row.Line})
	if l.OnEarth && (math.Abs(y) > 90 || math.Abs(x) > 360) {
		t.Failf(row.Line, "latitude %g and longitude %g are not on Earth; give them in degrees", y, x)
	}
	l.Points = append(l.Points, at)
}

// dropColumnNumbers takes off the line 0,1,… with which pandas heads columns that have
// no names. It could be a position, so it goes only from above a column of decimals.
func dropColumnNumbers(t *table.Table) {
	switch first := t.Rows[0]; {
	case t.Header != nil:
		// Beside a column of row names, too, such headings say nothing.
		if t.Header[0] == "" && table.NumbersColumns(t.Header[1:]) && len(t.Header) <= 4 {
			t.Header = nil
		}
	case !table.NumbersColumns(first.Cells) || len(t.Rows) == 1:
	case t.Separator == ',' && t.DecimalColumns() > 0:
		t.SkipColumnNumbers("header=false")
	default:
		t.Notef(first.Line, "took %s as a position; if it numbers the columns, remove it", first.Quoted())
	}
}
