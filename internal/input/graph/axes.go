package graph

import (
	"cmp"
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

func findPositionColumns(t *table.Table, given PositionColumns) (positionColumns, error) {
	c, assumed, err := findAxes(t, given)
	if err != nil {
		return c, err
	}
	c.radians = c.onEarth && text.Set("rad radian radians").Any(axisWords(t.Heading(c.axes[1])))
	nameAssumed, err := c.findName(t, given.Name)
	if assumed || nameAssumed {
		t.Notef(0, "took %s", c.describe(t))
	}
	return c, cmp.Or(err, t.Use(c.axes...), t.Use(c.name))
}

const axesAdvice = "name the columns with x= and y=, or lat= and lon="

func findAxes(t *table.Table, given PositionColumns) (c positionColumns, assumed bool, err error) {
	if given.X+given.Y+given.Z+given.Lat+given.Lon != "" {
		c, err = pickAxes(t, given)
		return c, false, err
	}
	if t.Header == nil {
		if words := text.Words(strings.Join(t.Preamble, " ")); latitudes.Any(words) && longitudes.Any(words) {
			return c, false, t.Errorf(0, "the text above the data speaks of latitude and longitude, and no heading says which is which; %s", axesAdvice)
		}
		c, err = axesByPlace(t, given.Name)
		return c, true, err
	}
	candidates, onEarth := headedAxes(t.Header)
	if candidates == nil {
		return c, false, t.Errorf(0, "cannot tell the position from the headings %s; %s", t.Headings(), axesAdvice)
	}
	c.onEarth = onEarth
	for _, columns := range candidates {
		if len(columns) > 1 {
			return c, false, t.Errorf(0, "%s may be the same axis; %s", t.Headings(columns...), axesAdvice)
		}
		c.axes = append(c.axes, columns[0])
	}
	if inSeveralUnits(t, c.axes) {
		return c, false, t.Errorf(0, "%s are in different units; convert them to one", t.Headings(c.axes...))
	}
	return c, t.Width() > len(c.axes)+1, nil
}

var lengthUnits = map[string]string{
	"m": "m", "meter": "m", "meters": "m", "metre": "m", "metres": "m", "km": "km", "kilometers": "km", "kilometres": "km",
	"cm": "cm", "mm": "mm", "ft": "ft", "feet": "ft",
}

func inSeveralUnits(t *table.Table, axes []int) bool {
	units := map[string]bool{}
	for _, k := range axes {
		for _, word := range axisWords(t.Header[k]) {
			if unit, ok := lengthUnits[word]; ok {
				units[unit] = true
			}
		}
	}
	return len(units) > 1
}

func pickAxes(t *table.Table, given PositionColumns) (c positionColumns, err error) {
	parameters := [][2]string{{"x=", given.X}, {"y=", given.Y}}
	switch {
	case given.Lat != "" && given.Lon != "" && given.X+given.Y+given.Z == "":
		parameters, c.onEarth = [][2]string{{"lon=", given.Lon}, {"lat=", given.Lat}}, true
	case given.X == "" || given.Y == "" || given.Lat+given.Lon != "":
		return c, t.Errorf(0, "give x= and y= and perhaps z=, or else lat= and lon=")
	case given.Z != "":
		parameters = append(parameters, [2]string{"z=", given.Z})
	}
	for _, p := range parameters {
		k, err := t.Pick(p[0], p[1])
		if err != nil {
			return c, err
		}
		if slices.Contains(c.axes, k) {
			return c, t.Errorf(0, "%s is given for two axes", t.Describe(k))
		}
		c.axes = append(c.axes, k)
	}
	return c, nil
}

// axesByPlace takes all the columns of a table with no header but that of the names,
// which is the first unless that holds fractions, or is one of two and does not count the rows.
func axesByPlace(t *table.Table, name string) (c positionColumns, err error) {
	names := 0
	switch {
	case name == noNames || name == "" && (t.Width() == 2 && (len(t.Rows) < 3 || !table.CountsUp(t.Sample(0))) || mayNotName(t.Sample(0))):
		names = -1
	case name != "":
		names, err = t.Pick("name=", name)
	}
	c.axes = t.Columns(names)
	if err == nil && len(c.axes) != 2 && len(c.axes) != 3 {
		err = t.Errorf(t.Rows[0].Line, "cannot tell the position in %s; %s", t.Rows[0].Quoted(), axesAdvice)
	}
	return c, err
}

func mayNotName(cells []string) bool {
	return slices.ContainsFunc(cells, text.Fraction) && table.All(cells, text.Numeric)
}

// findName takes the first column that is headed as a name and gives each node its own,
// or else the first column, if that is no axis and holds no fractions.
func (c *positionColumns) findName(t *table.Table, given string) (assumed bool, err error) {
	c.name = -1
	switch {
	case given == noNames && t.Column(noNames) < 0:
		return false, nil
	case given != "":
		c.name, err = t.Pick("name=", given)
		return false, err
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
	headed = append(headed, indexes...)
	if i := slices.IndexFunc(headed, func(k int) bool { return table.Distinct(t.Sample(k)) }); i >= 0 {
		c.name = headed[i]
		return len(headed) > 1, nil
	}
	others := slices.DeleteFunc(t.Columns(c.axes...), func(k int) bool { return mayNotName(t.Sample(k)) })
	unique := table.Where(others, func(k int) bool { return table.Distinct(t.Sample(k)) })
	switch {
	case headed != nil:
		c.name = headed[0] // and the repeat is refused at its line
	case len(others) == 0 || others[0] != 0:
	case len(unique) > 1 && t.Heading(0) != "":
		return false, t.Errorf(0, "cannot tell which of %s names the nodes; say so with name=COLUMN or name=none", t.Headings(unique...))
	default:
		c.name = 0
	}
	return t.Width() > len(c.axes), nil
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
