package bench_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

// These tests write one known network in many ways. A file must be read right or refused,
// and the parameters that a refusal names must then settle it.

var knownLinks = [][2]int{{1, 2}, {1, 3}, {2, 3}, {2, 4}, {3, 5}, {4, 5}, {4, 6}, {5, 7}, {6, 7}, {6, 8}, {3, 8}}

// A column is a heading and its cells.
type column struct {
	heading string
	cells   []string
}

// A drawnTable has the senders, the receivers and any measurements as its first columns.
type drawnTable struct {
	*rand.Rand
	links   [][2]string
	columns []column
}

func (d *drawnTable) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

// madeUp returns a heading that means nothing.
func (d *drawnTable) madeUp() string {
	return d.pick("kw", "zy", "qo", "vl", "gr") + d.pick("am", "ix", "ub", "oth") + d.pick("", "ek", "ol", "_zed", " Quib") + d.pick("a", "o", "y", "u")
}

func (d *drawnTable) add(heading string, cell func(row int) string) {
	c := column{heading: heading}
	for row := range d.links {
		c.cells = append(c.cells, cell(row))
	}
	d.columns = append(d.columns, c)
}

func drawEnds(seed uint64, bothWays bool) *drawnTable {
	d := &drawnTable{Rand: rand.New(rand.NewPCG(seed, 1))}
	name := d.pick("%d", "%d", "%d0", "site%d")
	for _, link := range knownLinks {
		from, to := fmt.Sprintf(name, link[0]), fmt.Sprintf(name, link[1])
		d.links = append(d.links, [2]string{from, to})
		if bothWays {
			d.links = append(d.links, [2]string{to, from})
		}
	}
	if d.IntN(2) == 0 {
		d.Shuffle(len(d.links), func(i, j int) { d.links[i], d.links[j] = d.links[j], d.links[i] })
	}
	from, to, _ := strings.Cut(d.pick("source|target", "From Bus|To Bus", "f_bus|t_bus", "fromNode|toNode", "bus0|bus1", "i|j",
		"start_node|end_node", "SRC_ID|DST_ID", "Node A|Node B", "sender|receiver"), "|")
	switch d.IntN(5) {
	case 0, 1:
		from, to = d.madeUp(), d.madeUp()
	case 2:
		to = d.pick(to, to, d.madeUp())
	}
	d.add(from, func(row int) string { return d.links[row][0] })
	d.add(to, func(row int) string { return d.links[row][1] })
	return d
}

// addOthers adds an id, and columns that are neither ends nor the measurement.
func (d *drawnTable) addOthers() {
	if d.IntN(4) > 0 {
		id, first := d.pick("%d", "%d", "L%d"), d.IntN(2)
		d.add(d.pick("id", "line", "", "No.", "name", d.madeUp(), d.madeUp()), func(row int) string { return fmt.Sprintf(id, first+row) })
	}
	for range d.IntN(4) {
		kind := d.IntN(5)
		d.add(d.pick("x", "length_km", "weight", "circuits", d.madeUp(), d.madeUp()), func(int) string {
			return []string{fmt.Sprintf("%.2f", d.Float64()), fmt.Sprint(1 + d.IntN(8)), fmt.Sprint(100 + d.IntN(900)), d.pick("cable", "radio"), "1"}[kind]
		})
	}
}

// write shuffles the columns. It returns where each has gone, counted from 1.
func (d *drawnTable) write() (content string, places []int) {
	order := d.Perm(len(d.columns))
	separator := d.pick(",", ";", "\t")
	lines := make([][]string, 1+len(d.links))
	places = make([]int, len(order))
	for place, k := range order {
		places[k] = place + 1
		for row, cell := range slices.Insert(slices.Clone(d.columns[k].cells), 0, d.columns[k].heading) {
			lines[row] = append(lines[row], cell)
		}
	}
	for _, cells := range lines {
		content += strings.Join(cells, separator) + "\n"
	}
	return content, places
}

// wantRightOrRefused draws many files. Each gives a reader that takes further parameters and reports
// whether it read the truth, and the parameters that say what the file holds.
func wantRightOrRefused(t *testing.T, draw func(seed uint64) (content, settled string, read func(parameters string) (right bool, err error))) {
	t.Helper()
	const files = 300
	refused := 0
	for seed := range uint64(files) {
		content, settled, read := draw(seed)
		right, err := read("")
		if err != nil {
			refused++
			if !strings.Contains(err.Error(), "=") {
				t.Fatalf("seed %d: the refusal names no parameter: %v\n%s", seed, err, content)
			}
			right, err = read(settled)
		}
		if !right || err != nil {
			t.Fatalf("seed %d: misread, or refused even with %s (%v):\n%s", seed, settled, err, content)
		}
	}
	if refused == 0 || refused > files*2/3 {
		t.Errorf("%d of %d files were refused", refused, files)
	}
	t.Logf("%d of %d files were refused", refused, files)
}

func decode[Model any](t *testing.T, parameters string, model Model) {
	t.Helper()
	choice, err := spec.Parse(strings.Trim("model:"+parameters, ":,"))
	if err == nil {
		err = spec.Decode(choice, model)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestATableOfEdgesIsReadRightOrRefused(t *testing.T) {
	entries := network.Catalogue()
	file := entries[slices.IndexFunc(entries, func(e network.Entry) bool { return e.Name == "file" })]
	wantRightOrRefused(t, func(seed uint64) (string, string, func(string) (bool, error)) {
		d := drawEnds(seed, false)
		d.addOthers()
		content, at := d.write()
		return content, fmt.Sprintf("from=%d,to=%d", at[0], at[1]), func(parameters string) (bool, error) {
			model := file.New()
			decode(t, "path=f,"+parameters, model)
			g, err := model.Build(network.Source{ReadFile: func(string) ([]byte, error) { return []byte(content), nil }})
			if err != nil {
				return false, err
			}
			return g.Len() == 8 && g.EdgeCount() == len(d.links) && !slices.ContainsFunc(d.links, func(link [2]string) bool {
				from, foundFrom := g.Index(link[0])
				to, foundTo := g.Index(link[1])
				return !foundFrom || !foundTo || !g.HasArc(from, to)
			}), nil
		}
	})
}

// holds reports whether a table has the drawn links, with these values.
func (d *drawnTable) holds(found *links.Measurements, want []float64) bool {
	var ends [][2]string
	var values []float64
	for _, link := range found.Links {
		ends = append(ends, [2]string{link.From, link.To})
		if found.RoundTrip {
			link.Value /= 2
		}
		values = append(values, link.Value)
	}
	return slices.Equal(ends, d.links) && floats.EqualApprox(values, want, 1e-12)
}

func TestATableOfLossIsReadRightOrRefused(t *testing.T) {
	wantRightOrRefused(t, func(seed uint64) (string, string, func(string) (bool, error)) {
		d := drawEnds(seed, true)
		values, percent := d.pick("loss", "delivery"), d.IntN(3) == 0
		heading := d.pick("pdr", "Delivery Ratio", "prr", "success_rate", "PacketDeliveryRatio", "p_success")
		if values == "loss" {
			heading = d.pick("loss", "Packet Loss", "plr", "PER", "drop_rate", "dropProb", "p_loss", "error_rate")
		}
		if percent {
			heading += d.pick(" (%)", "_pct", " in percent")
		}
		var delivery []float64
		d.add(d.pick(heading, heading, heading, d.madeUp()), func(int) string {
			written := 1 + d.IntN(99)
			p := float64(written) / 100
			if values == "loss" {
				delivery = append(delivery, 1-p)
			} else {
				delivery = append(delivery, p)
			}
			if percent {
				return fmt.Sprint(written)
			}
			return fmt.Sprint(p)
		})
		d.addOthers()
		content, at := d.write()
		settled := fmt.Sprintf("from=%d,to=%d,column=%d,values=%s,percent=%t", at[0], at[1], at[2], values, percent)
		return content, settled, func(parameters string) (bool, error) {
			var p links.Delivery
			decode(t, parameters, &p)
			found, err := links.ReadDelivery(&text.File{Path: "f", Text: content}, p)
			return err == nil && d.holds(found, delivery), err
		}
	})
}

func TestATableOfDelaysIsReadRightOrRefused(t *testing.T) {
	units := []struct {
		spellings   []string
		nanoseconds float64
	}{{[]string{"us", "µs", "usec", "microseconds"}, 1e3}, {[]string{"ms", "msec", "Millis"}, 1e6}, {[]string{"s", "sec", "seconds"}, 1e9}}
	wantRightOrRefused(t, func(seed uint64) (string, string, func(string) (bool, error)) {
		d := drawEnds(seed, true)
		unit, ways := units[d.IntN(len(units))], 1+d.IntN(2)
		heading := d.pick("latency", "Delay", "one-way delay", "mean_latency", "OWD")
		if ways == 2 {
			heading = d.pick("rtt", "Round Trip Time", "avgRTT", "ping", "round_trip_latency")
		}
		heading += fmt.Sprintf(d.pick("_%s", " (%s)", " [%s]", " in %s"), d.pick(unit.spellings...))
		var times []float64
		d.add(d.pick(heading, heading, heading, d.madeUp()), func(int) string {
			ns := float64(1+d.IntN(200)) * 1e6
			times = append(times, ns)
			return fmt.Sprint(ns * float64(ways) / unit.nanoseconds)
		})
		d.addOthers()
		content, at := d.write()
		settled := fmt.Sprintf("from=%d,to=%d,column=%d,unit=%.0fns,round-trip=%t", at[0], at[1], at[2], unit.nanoseconds, ways == 2)
		return content, settled, func(parameters string) (bool, error) {
			var p links.Latency
			decode(t, parameters, &p)
			found, err := links.ReadLatency(&text.File{Path: "f", Text: content}, p)
			return err == nil && d.holds(found, times), err
		}
	})
}
