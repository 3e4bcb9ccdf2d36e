package graph

import (
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

// This file finds which columns of a table of positions hold what.

// PositionColumns are the user's word on that, by heading or number from 1.
type PositionColumns struct {
	Name   string `param:"name" auto:"by the headings, or the first" help:"the column of the nodes' names; none numbers them from 0"`
	X      string `param:"x" auto:"by the headings" help:"the column of x, by heading or number from 1"`
	Y      string `param:"y" auto:"by the headings" help:"the column of y"`
	Z      string `param:"z" auto:"by the headings" help:"the column of z"`
	Lat    string `param:"lat" auto:"by the headings" help:"the column of latitudes, in place of x and y"`
	Lon    string `param:"lon" auto:"by the headings" help:"the column of longitudes"`
	Header *bool  `param:"header" auto:"by the content" help:"whether the first row holds headings"`
}

type positionColumns struct {
	name    int   // −1 if the nodes are numbered
	axes    []int // x, y and perhaps z; or longitude and latitude
	onEarth bool
	radians bool
}

const noNames = "none"

var (
	latitudes   = text.Set("lat latitude latitudes lattitude latitud breite breitengrad")
	longitudes  = text.Set("lon long lng longitude longitudes longtitude longitud laenge länge längengrad")
	angleWords  = text.Set("deg degree degrees dd rad radian radians")
	planeAxes   = [3]text.WordSet{text.Set("x easting east"), text.Set("y northing north"), text.Set("z")}
	siteWords   = text.Set("loc location site place city town station")
	axisLetters = text.Set("x y z")
	// placeWords may stand beside an axis without changing its meaning.
	placeWords = text.Set(`pos position loc location coord coords coordinate coordinates axis utm gps in node bus
		m km cm mm ft feet meter meters metre metres kilometers kilometres`)
)

func axisWords(heading string) []string {
	return text.CutLetter(text.Words(heading, latitudes, longitudes, angleWords, placeWords, links.NodeWords), axisLetters, placeWords)
}

// headedAs returns the columns whose headings have one of the words. If some have
// nothing else but words that are allowed, it returns only those.
func headedAs(header []string, words text.WordSet, allowed ...text.WordSet) (columns []int, plain bool) {
	var others []int
	for k, heading := range header {
		switch own := axisWords(heading); {
		case !words.Any(own):
		case len(text.Without(own, append(allowed, words)...)) == 0:
			columns = append(columns, k)
		default:
			others = append(others, k)
		}
	}
	if columns != nil {
		return columns, true
	}
	return others, false
}

// headedAxes returns the candidates for each axis, or nil if the headings name none.
func headedAxes(header []string) (candidates [][]int, onEarth bool) {
	x, plainX := headedAs(header, planeAxes[0], placeWords)
	y, plainY := headedAs(header, planeAxes[1], placeWords)
	lon, _ := headedAs(header, longitudes, angleWords, placeWords)
	lat, _ := headedAs(header, latitudes, angleWords, placeWords)
	switch {
	case plainX && plainY:
		if z, plain := headedAs(header, planeAxes[2], placeWords); plain {
			return [][]int{x, y, z}, false
		}
		return [][]int{x, y}, false
	case lon != nil && lat != nil && !slices.Equal(lon, lat):
		return [][]int{lon, lat}, true
	}
	return nil, false
}

func namesAxes(cells []string) bool {
	candidates, _ := headedAxes(cells)
	return candidates != nil
}

func findPositionColumns(t *table.Table, given PositionColumns) (c positionColumns) {
	assumed := false
	switch {
	case given.X+given.Y+given.Z+given.Lat+given.Lon != "":
		c.pickAxes(t, given)
	case t.Header == nil:
		c.axesByPlace(t, given.Name)
		assumed = true
	default:
		c.axesByHeading(t)
		assumed = t.Width() > len(c.axes)+1
	}
	if t.Err != nil {
		return c
	}
	c.radians = c.onEarth && text.Set("rad radian radians").Any(axisWords(t.Heading(c.axes[1])))
	if nameAssumed := c.findName(t, given.Name); (assumed || nameAssumed) && t.Err == nil {
		t.Notef(0, "took %s", c.describe(t))
	}
	t.Use(append([]int{c.name}, c.axes...)...)
	return c
}

const axesAdvice = "name the columns with x= and y=, or lat= and lon="

func (c *positionColumns) axesByHeading(t *table.Table) {
	candidates, onEarth := headedAxes(t.Header)
	if candidates == nil {
		t.Failf(0, "cannot tell the position from the headings %s; %s", t.Headings(), axesAdvice)
	}
	units := map[string]bool{}
	for _, columns := range candidates {
		if len(columns) > 1 {
			t.Failf(0, "%s may be the same axis; %s", t.Headings(columns...), axesAdvice)
		}
		for _, word := range axisWords(t.Header[columns[0]]) {
			units[lengthUnits[word]] = true
		}
		c.axes, c.onEarth = append(c.axes, columns[0]), onEarth
	}
	if delete(units, ""); len(units) > 1 {
		t.Failf(0, "%s are in different units; convert them to one", t.Headings(c.axes...))
	}
}

var lengthUnits = map[string]string{
	"m": "m", "meter": "m", "meters": "m", "metre": "m", "metres": "m", "km": "km", "kilometers": "km", "kilometres": "km",
	"cm": "cm", "mm": "mm", "ft": "ft", "feet": "ft",
}

func (c *positionColumns) pickAxes(t *table.Table, given PositionColumns) {
	parameters := [][2]string{{"x=", given.X}, {"y=", given.Y}}
	switch {
	case given.Lat != "" && given.Lon != "" && given.X+given.Y+given.Z == "":
		parameters, c.onEarth = [][2]string{{"lon=", given.Lon}, {"lat=", given.Lat}}, true
	case given.X == "" || given.Y == "" || given.Lat+given.Lon != "":
		t.Failf(0, "give x= and y= and perhaps z=, or else lat= and lon=")
	case given.Z != "":
		parameters = append(parameters, [2]string{"z=", given.Z})
	}
	for _, p := range parameters {
		k := t.Pick(p[0], p[1])
		if slices.Contains(c.axes, k) {
			t.Failf(0, "%s is given for two axes", t.Describe(k))
		}
		c.axes = append(c.axes, k)
	}
}

// axesByPlace takes all the columns of a table with no header but that of the names,
// which is the first unless that holds fractions, or is one of two and does not count the rows.
func (c *positionColumns) axesByPlace(t *table.Table, name string) {
	if words := text.Words(strings.Join(t.Preamble, " ")); latitudes.Any(words) && longitudes.Any(words) {
		t.Failf(0, "the text above the data speaks of latitude and longitude, and no heading says which is which; %s", axesAdvice)
	}
	names := 0
	switch {
	case name == noNames || name == "" && (t.Width() == 2 && (len(t.Rows) < 3 || !table.CountsUp(t.Sample(0))) || mayNotName(t.Sample(0))):
		names = -1
	case name != "":
		names = t.Pick("name=", name)
	}
	c.axes = t.Columns(names)
	if len(c.axes) != 2 && len(c.axes) != 3 {
		t.Failf(t.Rows[0].Line, "cannot tell the position in %s; %s", t.Rows[0].Quoted(), axesAdvice)
	}
}

func mayNotName(cells []string) bool {
	return slices.ContainsFunc(cells, text.Fraction) && table.All(cells, text.Numeric)
}

// findName takes the first column that is headed as a name and gives each node its own,
// or else the first column, if that is no axis and holds no fractions.
func (c *positionColumns) findName(t *table.Table, given string) (assumed bool) {
	c.name = -1
	switch {
	case given == noNames && t.Column(noNames) < 0:
		return false
	case given != "":
		c.name = t.Pick("name=", given)
		return false
	}
	var headed []int
	for _, word := range nodeWords {
		if k := t.Column(word); k >= 0 {
			headed = append(headed, k)
		}
	}
	// An index numbers the rows, and seldom the nodes, so it comes last.
	var indexes []int
	for _, k := range t.Columns(slices.Concat(c.axes, headed)...) {
		switch words := axisWords(t.Heading(k)); {
		case slices.Equal(words, []string{"index"}):
			indexes = append(indexes, k)
		case links.NodeWords.Any(words) && !mayNotName(t.Sample(k)):
			headed = append(headed, k)
		}
	}
	isEmpty := func(k int) bool { return table.All(t.Sample(k), text.Missing) }
	lacksNames := slices.ContainsFunc(headed, isEmpty)
	headed = slices.DeleteFunc(append(headed, indexes...), isEmpty)
	if i := slices.IndexFunc(headed, func(k int) bool { return table.Distinct(t.Sample(k)) }); i >= 0 {
		c.name = headed[i]
		return len(headed) > 1
	}
	others := slices.DeleteFunc(t.Columns(c.axes...), func(k int) bool { return mayNotName(t.Sample(k)) || isEmpty(k) })
	unique := table.Where(others, func(k int) bool { return table.Distinct(t.Sample(k)) })
	switch {
	case len(headed) > 0:
		c.name = headed[0] // and the repeat is refused at its line
	case len(unique) == 1 && table.All(t.Sample(unique[0]), text.Word) && (lacksNames || siteWords.Any(axisWords(t.Heading(unique[0])))):
		c.name = unique[0]
	case len(others) == 0 || others[0] != 0:
	case len(unique) > 1 && t.Heading(0) != "":
		t.Failf(0, "cannot tell which of %s names the nodes; say so with name=COLUMN or name=none", t.Headings(unique...))
	default:
		c.name = 0
	}
	return t.Width() > len(c.axes)
}

func (c positionColumns) describe(t *table.Table) string {
	what := map[int]string{2: "x and y in a plane", 3: "x, y and z"}[len(c.axes)]
	if c.onEarth {
		what = "longitude and latitude"
	}
	if c.name < 0 {
		return fmt.Sprintf("%s as %s, and numbered the nodes from 0", t.Headings(c.axes...), what)
	}
	return fmt.Sprintf("%s as %s, and %s as the names", t.Headings(c.axes...), what, t.Describe(c.name))
}
