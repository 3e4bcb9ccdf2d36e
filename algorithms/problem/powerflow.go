package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/algorithms/internal/grid"
	"github.com/admmsim/admmsim/algorithms/internal/qp"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// powerFlowModel is the DC optimal power flow. Package grid has its equations.
type powerFlowModel struct {
	Areas string `param:"areas" is:"file,or-case,or-count" auto:"--agents if given, or else case" help:"case: the case's own column, or 3 if that is constant; a number: split the grid into so many; or a file with the columns bus and area"`
	Model string `param:"model" is:"matpower|pglib" help:"matpower: a line has b = 1/(x·tap) and its phase shift, as in rundcopf; pglib: b = x/(r² + x²), as in PGLib's published costs"`
	Buses int    `param:"buses" is:"positive" auto:"60, without --data" help:"size of the generated grid"`
}

const (
	defaultBuses, defaultAreas = 60, 3
	maxBuses                   = 20_000
)

// HasNetwork says that the areas are the graph.
func (*powerFlowModel) HasNetwork(Source) (bool, error) { return true, nil }

func (m *powerFlowModel) Build(src Source) (Problem, error) {
	g, err := m.grid(src)
	if err != nil {
		return nil, err
	}
	names, err := m.areas(g, src)
	if err != nil {
		return nil, err
	}
	d := g.Divide(names)
	l := &Linked{Parts: d.Parts, Ties: d.Ties, grid: d}
	for _, area := range d.Areas {
		l.agents = append(l.agents, area.Name)
	}
	if err = l.solve(d.Whole()); errors.Is(err, qp.ErrInfeasible) {
		err = whyInfeasible(g)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(src.Data.File, "dc-opf"), err)
	}
	return l, nil
}

func (m *powerFlowModel) grid(src Source) (*grid.Grid, error) {
	if err := checkWholeFile(src, "dc-opf"); err != nil {
		return nil, err
	}
	if src.Data.File == "" {
		if m.Buses = cmp.Or(m.Buses, defaultBuses); m.Buses > maxBuses {
			return nil, phrase.LimitError("dc-opf", "the number of buses", maxBuses)
		}
		return grid.Draw(m.Buses, src.Rand), nil
	}
	if m.Buses != 0 {
		return nil, fmt.Errorf("buses=%d is the size of a generated grid; leave it out, or leave out --data", m.Buses)
	}
	g, err := readData(src, func(f *text.File) (*grid.Grid, error) { return grid.Read(f, m.Model == "pglib") })
	if err == nil && len(g.Buses) > maxBuses {
		return nil, phrase.LimitError(src.Data.File, "the number of buses", maxBuses)
	}
	return g, err
}

// areas returns the name of each bus's area.
func (m *powerFlowModel) areas(g *grid.Grid, src Source) ([]string, error) {
	if m.Areas == "" && src.Agents > 0 {
		m.Areas = strconv.Itoa(src.Agents)
	}
	if m.Areas = cmp.Or(m.Areas, "case"); m.Areas == "case" {
		if own := g.OwnAreas(); slices.Min(own) != slices.Max(own) {
			return own, nil
		}
		return g.Split(min(defaultAreas, len(g.Buses))), nil
	}
	if count, err := strconv.Atoi(m.Areas); err == nil {
		if count < 1 || count > len(g.Buses) {
			return nil, fmt.Errorf("areas=%d: the grid has %s buses, so give from 1 to that many", count, phrase.Grouped(len(g.Buses)))
		}
		return g.Split(count), nil
	}
	f, err := text.Open(m.Areas, src.ReadFile)
	if err != nil {
		return nil, fmt.Errorf("areas is case, a whole number or a file: %w", err)
	}
	names, err := g.ReadAreas(f)
	for _, note := range f.Notes {
		src.notef("%s", note)
	}
	return names, err
}

func whyInfeasible(g *grid.Grid) error {
	demand, _ := g.Demand()
	demand *= g.Base
	var least, most float64
	for _, generator := range g.Generators {
		least += generator.Least
		most += generator.Most
	}
	if demand < least || demand > most {
		return fmt.Errorf("the case is infeasible: the buses draw %.10g MW, and the generators' total output runs from %.10g to %.10g MW", demand, least, most)
	}
	return errors.New("the case is infeasible: no dispatch keeps every line within its rateA and its angle limits; raise those, or lower the load")
}

// checkWholeFile is checkSource for a problem whose file is no table of samples.
func checkWholeFile(src Source, name string) error {
	d := src.Data
	if d.Target != "" || d.AgentColumn != "" || len(d.Columns)+len(d.Exclude) > 0 || d.Deal != "" || d.Raw || d.DropMissing || d.Header != nil {
		return fmt.Errorf("%s takes its file whole; leave out --target, --columns, --exclude, --agent-column, --deal, --raw, --drop-missing and --header", name)
	}
	return checkSource(src)
}
