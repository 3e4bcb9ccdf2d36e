package plugin

import (
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/phrase"
)

// measureDeclaration is a measure as the greeting describes it.
type measureDeclaration struct {
	Name string `json:"name"`
}

func (g greeting) checkMeasures() error {
	for i, d := range g.Measures {
		switch {
		case !named.Valid(d.Name):
			return fmt.Errorf("a measure cannot be named %s; begin with a letter, and use lower-case letters, digits and _", phrase.Quote(d.Name))
		case named.Taken(d.Name) || origin.IsUsers(origin.Measure, d.Name) || slices.Contains(g.Measures[:i], d):
			return fmt.Errorf("the tables have a column %s already; give the measure another name", d.Name)
		}
	}
	return nil
}

// measure returns the function that takes the measure with that place in the greeting.
func (p *Plugin) measure(number int, name string) func([][]float64) (float64, error) {
	return func(estimates [][]float64) (float64, error) {
		h, err := p.leastBusyHost()
		if err != nil {
			return 0, err
		}
		c := &call{where: place{plugin: p.name, what: "its function"}, kind: origin.Measure, name: name, done: make(chan error, 1)}
		width := 0
		for _, estimate := range estimates {
			width = max(width, len(estimate))
		}
		c.write(requestMeasure, number, func(e *encoder) {
			e.integer(len(estimates))
			e.integer(len(estimates) * width)
			for _, estimate := range estimates {
				e.reals(estimate)
				for range width - len(estimate) { // blocks may differ in size
					e.real(math.NaN())
				}
			}
		})
		h.building.Lock() // the plug-in is loaded afresh for it, which must not happen between two costs of a problem
		defer h.building.Unlock()
		if err := h.do(c); err != nil {
			return 0, err
		}
		reply := decoder{rest: c.reply}
		return reply.real(), reply.finish()
	}
}
