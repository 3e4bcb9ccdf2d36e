package graph

import (
	"cmp"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
)

// attributes are the keys of a node that we read, in GML and GraphML alike.
type attributes struct{ label, name, longitude, latitude, x, y string }

func (a *attributes) set(key, value string) {
	switch strings.ToLower(key) {
	case "label":
		a.label = value
	case "name":
		a.name = value
	case "x":
		a.x = value
	case "y":
		a.y = value
	case "longitude", "lon", "long", "lng":
		a.longitude = value
	case "latitude", "lat":
		a.latitude = value
	}
}

func (a *attributes) node(id string, line int) node {
	n := node{id: id, label: cmp.Or(a.label, a.name), line: line}
	n.place = parsePlace(a.longitude, a.latitude)
	if !n.place.Known {
		n.place = parsePlace(a.x, a.y)
	}
	return n
}

// parsePlace is lenient, since a place serves only for drawing.
func parsePlace(x, y string) Place {
	if x == "" || y == "" {
		return Place{}
	}
	var numbers table.Table
	px, errX := numbers.Number(x)
	py, errY := numbers.Number(y)
	return Place{px, py, errX == nil && errY == nil}
}
