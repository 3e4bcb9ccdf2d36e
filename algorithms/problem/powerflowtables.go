package problem

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Tables describes the answer to a power flow for people: its areas, its tie lines, and the lines at their limits. Each
// table begins with its headings. It takes the agents' estimates as [Gauge.InUnits] gives them. Other problems have none.
func (l *Linked) Tables(inUnits [][]float64) [][][]string {
	const atLimit = 1e-4 // the share of its rating by which a line may fall short
	const mostTies = 20
	d := l.grid
	if d == nil {
		return nil
	}
	outputs, prices := make([]float64, len(d.Generators)), make([][2]float64, len(d.TieLines))
	for k := range prices {
		prices[k] = [2]float64{math.NaN(), math.NaN()} // a user's method need not give them
	}
	areas := [][]string{{"area", "buses", "load MW", "generation MW", "cost $/h", "prices at its ties $/MWh"}}
	for i, area := range d.Areas {
		x, own := make([]float64, l.Parts[i].Dim()), inUnits[i][len(area.Generators):]
		var buses, load, generation float64
		for place, k := range area.Generators {
			x[place] = inUnits[i][place] / d.Base
			outputs[k] = x[place]
			generation += inUnits[i][place]
		}
		for bus, owner := range d.AreaOf {
			if owner == i {
				buses++
				load += d.Buses[bus].Load * d.Base
			}
		}
		cost := l.Parts[i].Constant + l.Parts[i].Value(x)
		areas = append(areas, []string{area.Name, strconv.Itoa(int(buses)), figure(load), figure(generation), figure(cost), figureRange(own)})
		for _, shared := range l.Parts[i].Shared {
			if shared.Tie%2 == 0 && len(own) > 0 {
				prices[shared.Tie/2][slices.Index(l.Ties[shared.Tie].Ends[:], i)], own = own[0], own[1:]
			}
		}
	}

	flows := d.NewFlow().Of(outputs)
	name := func(k int) string { return d.Buses[d.Lines[k].From].Name + " to " + d.Buses[d.Lines[k].To].Name }
	ties := [][]string{{"tie line", "areas", "flow MW", "price $/MWh"}}
	for t, k := range d.TieLines {
		ends := l.Ties[2*t].Ends
		ties = append(ties, []string{name(k), l.name(ends[0]) + " to " + l.name(ends[1]), figure(flows[k] * d.Base), figureRange(prices[t][:])})
	}
	full := [][]string{{"line at its limit", "flow MW", "limit MW"}}
	for k, line := range d.Lines {
		limit := line.Most
		if line.Least-flows[k] > flows[k]-line.Most {
			limit = line.Least
		}
		if line.Overload(flows[k]) >= -atLimit {
			full = append(full, []string{name(k), figure(flows[k] * d.Base), figure(limit * d.Base)})
		}
	}
	if len(full) == 1 {
		full = [][]string{{"no line is at its limit"}}
	}
	if more := len(ties) - 1 - mostTies; more > 0 {
		ties = append(ties[:1+mostTies], []string{fmt.Sprintf("and %d more", more)})
	}
	if len(ties) == 1 {
		return [][][]string{areas, full}
	}
	return [][][]string{areas, ties, full}
}

func figure(x float64) string {
	if math.Abs(x) > 1e12 {
		return fmt.Sprintf("%.3g", x)
	}
	return fmt.Sprintf("%.2f", math.Round(100*x)/100+0) // adding zero drops the sign of −0
}

// figureRange writes the least and the largest of some numbers, or only one if they look the same.
func figureRange(values []float64) string {
	if len(values) == 0 || math.IsNaN(slices.Min(values)) {
		return "-"
	}
	least, most := figure(slices.Min(values)), figure(slices.Max(values))
	if least == most {
		return least
	}
	return least + " to " + most
}
