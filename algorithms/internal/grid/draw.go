package grid

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/admmsim/admmsim/internal/input/matpower"
)

// Draw makes a grid on a square lattice. Every row of it is a chain of lines, the first column
// joins the rows, and a third of the other places have a line too. Every fourth bus has a generator.
// Each line is rated somewhat above its flow when all generators run at the same share of
// their capacity. So the grid is feasible, and the cheapest dispatch is held back by some lines.
func Draw(buses int, random *rand.Rand) *Grid {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	g, width := &Grid{Base: 100}, int(math.Ceil(math.Sqrt(float64(buses))))
	var capacity float64
	for i := range buses {
		name := strconv.Itoa(i + 1)
		g.Buses = append(g.Buses, Bus{Name: name, Load: between(0.1, 0.5)})
		if i%width > 0 {
			g.Lines = append(g.Lines, Line{From: i - 1, To: i, B: between(5, 25)})
		}
		if i >= width && (i%width == 0 || random.IntN(3) == 0) {
			g.Lines = append(g.Lines, Line{From: i - width, To: i, B: between(5, 25)})
		}
		if i%4 == 0 {
			plant := matpower.Generator{
				Name: fmt.Sprintf("gen%d_bus%s", len(g.Generators)+1, name), Bus: name,
				Quadratic: between(0, 0.04), Linear: between(10, 40), Most: between(200, 300),
			}
			g.Generators = append(g.Generators, Generator{plant, i})
			capacity += plant.Most
		}
	}
	demand, _ := g.Demand()
	var outputs []float64
	for _, generator := range g.Generators {
		outputs = append(outputs, demand*generator.Most/capacity)
	}
	for k, flow := range g.NewFlow().Of(outputs) {
		rating := math.Abs(flow) + between(0.3, 1.5)
		g.Lines[k].Least, g.Lines[k].Most = -rating, rating
	}
	return g
}
