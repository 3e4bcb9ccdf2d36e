package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/input/graph"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

type positions struct {
	File   string  `param:"file" is:"file,required" help:"table of node, x, y and perhaps z; or of node, latitude, longitude under those headings"`
	Radius float64 `param:"radius" is:"positive" auto:"for about 12 neighbours, or more until connected" help:"nodes this near are linked; in km for latitude and longitude"`
	graph.PositionColumns
}

func (m *positions) Build(src Source) (*Graph, error) {
	return src.fromFile(m.File, func(f *text.File) (*graph.Content, error) {
		layout, err := graph.ReadLayout(f, m.PositionColumns, src.Directed)
		if err != nil {
			return nil, err
		}
		edges, err := m.link(pointsOf(layout), layout.OnEarth)
		if err != nil {
			return nil, err
		}
		return layout.Linked(edges)
	})
}

// link returns the pairs of points within the radius. If none was given, it takes
// one that connects the points.
func (m *positions) link(points []point, onEarth bool) ([][2]int, error) {
	derived := m.Radius == 0
	if derived {
		m.Radius = firstRadius(points)
	}
	for {
		distance := m.Radius
		if onEarth { // from the great circle to its chord
			distance = 2 * earthRadius * math.Sin(min(m.Radius/earthRadius, math.Pi)/2)
		}
		pairs := pairsWithin(points, distance)
		count := 0
		for range pairs {
			count++
			if count > text.MaxLinks {
				return nil, fmt.Errorf("%w; choose a radius below %g", phrase.LimitError(m.File, "the number of links", text.MaxLinks), m.Radius)
			}
		}
		edges := slices.AppendSeq(make([][2]int, 0, count), pairs)
		if !derived || Numbered(len(points), edges).connected() {
			return edges, nil
		}
		m.Radius = floating.Short(1.25 * m.Radius)
	}
}

const earthRadius = 6371.0088 // km

// pointsOf puts the nodes in space: on a sphere, if they have latitudes and longitudes.
func pointsOf(layout *graph.Layout) []point {
	points := make([]point, len(layout.Points))
	for i, at := range layout.Points {
		p := point{at[0], at[1], at[2]}
		if layout.OnEarth {
			sinLon, cosLon := math.Sincos(p.x * math.Pi / 180)
			sinLat, cosLat := math.Sincos(p.y * math.Pi / 180)
			p = point{earthRadius * cosLat * cosLon, earthRadius * cosLat * sinLon, earthRadius * sinLat}
		}
		points[i] = p
	}
	return points
}

// firstRadius would give 12 neighbours if the points were spread evenly over a
// square as wide as they are.
func firstRadius(points []point) float64 {
	low, high := points[0], points[0]
	for _, p := range points {
		low = point{min(low.x, p.x), min(low.y, p.y), min(low.z, p.z)}
		high = point{max(high.x, p.x), max(high.y, p.y), max(high.z, p.z)}
	}
	extent := max(high.x-low.x, high.y-low.y, high.z-low.z)
	return floating.Short(min(max(extent*usualRadius(len(points)), 1e-12), 1e300))
}
