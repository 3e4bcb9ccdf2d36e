package grid

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// This file has the ways to divide a grid. Each returns the name of every bus's area.

// OwnAreas are those of the case's column.
func (g *Grid) OwnAreas() (names []string) {
	for _, bus := range g.Buses {
		names = append(names, strconv.Itoa(bus.Area))
	}
	return names
}

// border counts the lines between two areas, each of which is known by its first bus.
type border struct{ first, second, lines int }

// Split makes so many connected areas, numbered from 1 in the order of their first buses. Starting
// from single buses, it keeps merging the two areas that have the most lines per product of their sizes.
func (g *Grid) Split(count int) (names []string) {
	n := len(g.Buses)
	size, into := slices.Repeat([]int{1}, n), make([]int, n)
	var borders []border
	for _, l := range g.Lines {
		if l.From != l.To {
			borders = append(borders, border{min(l.From, l.To), max(l.From, l.To), 1})
		}
	}
	borders = combine(borders)
	for i := range into {
		into[i] = i
	}
	for range n - count {
		best := borders[0]
		for _, b := range borders {
			denser := cmp.Compare(b.lines*size[best.first]*size[best.second], best.lines*size[b.first]*size[b.second])
			if denser > 0 || denser == 0 && compareBorders(b, best) < 0 {
				best = b
			}
		}
		into[best.second] = best.first
		size[best.first] += size[best.second]
		var moved []border
		borders = slices.DeleteFunc(borders, func(b border) bool {
			first, second := into[b.first], into[b.second]
			touches := first == best.first || second == best.first
			if touches && first != second {
				moved = append(moved, border{min(first, second), max(first, second), b.lines})
			}
			return touches
		})
		borders = append(borders, combine(moved)...)
	}
	areas := 0
	for i, earlier := range into {
		if earlier < i {
			names = append(names, names[earlier])
		} else {
			areas++
			names = append(names, strconv.Itoa(areas))
		}
	}
	return names
}

func compareBorders(a, b border) int { return cmp.Or(a.first-b.first, a.second-b.second) }

// combine adds up the borders between the same two areas.
func combine(borders []border) (sums []border) {
	slices.SortFunc(borders, compareBorders)
	for _, b := range borders {
		if last := len(sums) - 1; last >= 0 && compareBorders(b, sums[last]) == 0 {
			sums[last].lines += b.lines
		} else {
			sums = append(sums, b)
		}
	}
	return sums
}

// ReadAreas reads a table with the columns bus and area.
func (g *Grid) ReadAreas(f *text.File) ([]string, error) {
	t := table.Split(f, table.Options{Known: []string{"bus", "area"}})
	busColumn, areaColumn := 0, 1
	for k, heading := range t.Header {
		switch strings.ToLower(heading) {
		case "bus", "bus_i":
			busColumn = k
		case "area", "bus_area":
			areaColumn = k
		}
	}
	if busColumn == areaColumn {
		f.Failf(t.HeaderLine, "expected the headings bus and area")
	}
	areaOf := map[string]string{}
	for _, row := range t.Rows {
		bus, area := text.Name(row.Cell(busColumn)), text.Name(row.Cell(areaColumn))
		f.RequireUTF8(row.Line, bus, area)
		if bus == "" || area == "" || t.Header == nil && len(row.Cells) != 2 {
			f.Failf(row.Line, "expected a bus and its area, found %s", row.Quoted())
		} else if earlier := areaOf[bus]; earlier != "" && earlier != area {
			f.Failf(row.Line, "bus %s is already in area %s; give each bus one area", phrase.Quote(bus), phrase.Quote(earlier))
		}
		areaOf[bus] = area
	}
	var names, missing []string
	for _, bus := range g.Buses {
		if names = append(names, areaOf[bus.Name]); areaOf[bus.Name] == "" {
			missing = append(missing, bus.Name)
		}
	}
	if missing != nil {
		f.Failf(0, "found no area for bus %s; give every bus a line bus,area", phrase.FirstFew(missing))
	} else if extra := len(areaOf) - len(names); extra > 0 {
		f.Notef(0, "left out %s whose bus the grid does not have in service", phrase.Count(extra, "line"))
	}
	return names, f.Err
}
