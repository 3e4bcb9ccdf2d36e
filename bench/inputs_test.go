package bench_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

func fromInputs(name string) ([]byte, error) {
	return os.ReadFile(filepath.Join("testdata/inputs", name))
}

// A view says what a setup made of its files.
type view func(*testing.T, *bench.Setup) string

func graphSize(_ *testing.T, s *bench.Setup) string {
	return fmt.Sprintf("%d agents, %d edges", s.Graph.Len(), s.Graph.EdgeCount())
}

func optimumOf(t *testing.T, s *bench.Setup) string {
	t.Helper()
	gauge, err := s.Problem.Gauge(nil, false)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%s %.5g", s.Problem.Variables(), gauge.Optimum())
}

// eachLink transmits so many messages over each link, and gives measure the outcomes.
func eachLink(t *testing.T, s *bench.Setup, count int, measure func([]faults.Transmission) float64) []float64 {
	t.Helper()
	config, err := s.Config()
	if err != nil {
		t.Fatal(err)
	}
	var values []float64
	for number, link := range (faults.Network{Agents: s.Graph.Len(), Neighbors: s.Graph.Neighbors}).Links() {
		batch := make([]faults.Transmission, count)
		for k := range batch {
			batch[k] = faults.Transmission{From: link.From, To: link.To, Link: number, Count: uint64(k), Step: 1, Now: 1e9}
		}
		config.Faults.Transmit(batch)
		config.Faults.Travel(&batch[0], 0)
		values = append(values, measure(batch))
	}
	return values
}

func delaysInMilliseconds(t *testing.T, s *bench.Setup) string {
	t.Helper()
	return fmt.Sprint(eachLink(t, s, 1, func(sent []faults.Transmission) float64 { return sent[0].Delay.Seconds() * 1000 }))
}

// lossRates has one decimal, which 2,000 messages give to four standard deviations.
func lossRates(t *testing.T, s *bench.Setup) string {
	t.Helper()
	return fmt.Sprintf("%.1f", eachLink(t, s, 2000, func(sent []faults.Transmission) (rate float64) {
		for _, message := range sent {
			if message.Dropped != faults.NotDropped {
				rate += 1 / float64(len(sent))
			}
		}
		return rate
	}))
}

const (
	lossFrom  = "graph=complete agents=3 problem=average loss=measured:file="
	delayFrom = "graph=complete agents=3 problem=average delay=measured:file="
	dataFrom  = "graph=ring agents=2 data="
)

// The optima are those of NumPy's lstsq.
func TestFilesThatInviteAWrongGuessAreReadRight(t *testing.T) {
	for _, c := range []struct {
		flags      string
		view       view
		want, note string
	}{
		{"graph=branch-table.csv", graphSize, "5 agents, 7 edges", ""},
		{"graph=lines-bus0-bus1.csv", graphSize, "4 agents, 4 edges", `took "bus0" and "bus1" as the ends`},
		{"graph=pandas-edges-no-index.csv", graphSize, "5 agents, 5 edges", "if it is a header, add header=true"},
		{"graph=file:path=pandas-edges-no-index.csv,header=true", graphSize, "4 agents, 4 edges", ""},
		{"graph=counts-nodes-links.txt", graphSize, "4 agents, 3 edges", "as counts"},
		{"graph=node-count-first.edges", graphSize, "4 agents, 4 edges", "as counts"},
		{"graph=matrix-one-diagonal-entry.txt", graphSize, "5 agents, 10 edges", "adjacency matrix"},
		{"graph=boolean-matrix.csv", graphSize, "4 agents, 4 edges", "adjacency matrix"},
		{"graph=distance-matrix-inf.txt", graphSize, "4 agents, 4 edges", "adjacency matrix"},
		{"graph=tuple-nodes.txt", graphSize, "6 agents, 7 edges", ""},
		{"graph=tuple-lines.txt", graphSize, "3 agents, 3 edges", ""},
		{"graph=colon.adjlist", graphSize, "3 agents, 3 edges", ""},
		{"graph=arrows.txt", graphSize, "4 agents, 4 edges", ""},
		{"graph=comma-in-names.txt", graphSize, "3 agents, 3 edges", ""},
		{"graph=self-times-4.txt", graphSize, "4 agents, 6 edges", "adjacency matrix"},
		{"graph=self-times.txt", graphSize, "5 agents, 10 edges", "adjacency matrix"},
		{"graph=tuple-names.adjlist", graphSize, "6 agents, 7 edges", ""},
		{"graph=first-has-none.txt", graphSize, "3 agents, 3 edges", ""},
		{"graph=unknown-headings.csv", graphSize, "3 agents, 3 edges", "took line 1 as the header"},
		{"graph=extra-row.csv", graphSize, "5 agents, 10 edges", "adjacency matrix"},
		{"graph=matrix-with-means.csv", graphSize, "3 agents, 3 edges", `"Mittel" as a summary`},
		{"graph=dc-line.m", graphSize, "4 agents, 3 edges", ""},
		{"graph=case.m", graphSize, "3 agents, 2 edges", ""},
		{"graph=quoted-numbers.dot", graphSize, "5 agents, 4 edges", ""},
		{"graph=backslash.gml", graphSize, "3 agents, 2 edges", ""},

		{"graph=positions:file=pandas-positions.csv,radius=5", graphSize, "3 agents, 3 edges", "as the columns' numbers"},
		{"graph=positions:file=positions-lat-deg.csv,radius=100", graphSize, "4 agents, 3 edges", ""},
		{"graph=positions:file=positions-xyz.txt,radius=9.3", graphSize, "3 agents, 2 edges", "as x, y and z"},
		{"graph=positions:file=sites.csv", nil, "", `"loc" as the names`},
		{"graph=positions:file=bus-and-name.csv,radius=15", graphSize, "3 agents, 2 edges", `"bus_i" as the names`},

		{lossFrom + "packet-loss-heading.csv", lossRates, "[0.1 0.1 0.1 0.1 0.1 0.1]", ""},
		{lossFrom + "delivery-matrix.csv", lossRates, "[0.1 0.2 0.1 0.3 0.2 0.3]", "a matrix of delivery"},
		{lossFrom + "changes-only.k7,speed=1000", lossRates, "[0.0 0.0 0.0 0.0 0.0 0.0]", "rows=changes"},
		{lossFrom + "changes-only.k7,speed=1000,rows=volleys", lossRates, "[0.0 1.0 0.0 0.0 0.0 0.0]", ""},
		{lossFrom + "empty-ends.k7", lossRates, "[0.3 0.3 0.3 0.3 0.3 0.3]", "no src or no dst"},
		{lossFrom + "ping-running-totals.txt", nil, "", "3 of 4 pings came back"},
		{lossFrom + "ping-german-linux.txt", nil, "", "2 of 4 pings came back"},
		{lossFrom + "ping-unreachable-chinese.txt", nil, "", "1 of 2 pings came back"},

		{delayFrom + "latency-microseconds.csv", delaysInMilliseconds, "[2 2 2 2 2 2]", "units of 1µs"},
		{delayFrom + "latency-seconds.csv", delaysInMilliseconds, "[20 20 20 20 20 20]", "units of 1s"},
		{delayFrom + "latency-rtt-heading.csv", delaysInMilliseconds, "[10 10 10 10 10 10]", "round trips"},
		{delayFrom + "latency-upper-triangle.csv", delaysInMilliseconds, "[10 30 10 20 30 20]", "triangle of zeros"},
		{delayFrom + "latency-pandas.csv", delaysInMilliseconds, "[10 30 10 20 30 20]", "a matrix"},
		{"graph=three-cities.txt problem=average delay=measured:file=extra-row.csv", delaysInMilliseconds, "[213 325 212 326]", "a matrix"},
		{"fault=straggler:factor=1e30", nil, "", "limit of 10,000 hours"},
		{"delay=exp:mean=5000h", nil, "", "limit of 10,000 hours"},

		{dataFrom + "thousands-points.csv", nil, "", "if it separates thousands, write 120000"},
		{dataFrom + "years-as-headings.csv", optimumOf, "[2021 2022 intercept] [1.1624 0.64487 0.13397]", "as the header"},
		{dataFrom + "booleans.csv", optimumOf, "[age member intercept] [0.30392 6.5989 -3.3504]", "true and false as 1 and 0"},
		{dataFrom + "named-columns.arff target=cost", optimumOf, "[size intercept] [1.94 0.15]", ""},
		{dataFrom + "named-columns.arff", optimumOf, "[size intercept] [1.94 0.15]", `the target is column 2 ("cost")`},
		{dataFrom + "units-row.csv", optimumOf, "[length mass intercept] [1.0667 0.61667 0.7]", "a row of units"},
		{dataFrom + "mean-row.csv exclude=site", optimumOf, "[a intercept] [1.7857 1.6429]", `"Mean" as a summary`},
		{dataFrom + "escapes.arff exclude=town", optimumOf, "[a intercept] [2 1]", ""},
		{dataFrom + "categories.csv", optimumOf, "[colour=green colour=red a intercept] [-3 -2 2 3]", `against "blue"`},
		{dataFrom + "categories.csv raw=true", nil, "", `1 or 0 for "blue", "green", "red";`},
		{dataFrom + "answers.csv problem=logistic", nil, "", `1 or 0 for "y", against "n"`},
		{"graph=island.m largest-component=true problem=average data=by-bus.csv agent-column=bus", optimumOf, "[y] [4]", "left out 1 row"},
		{dataFrom + "small.svm.bz2", optimumOf, "[feature 1 intercept] [1.25 0.29167]", ""},
	} {
		s, err := bench.Prepare(fromFlags(t, c.flags), fromInputs)
		if err != nil {
			t.Errorf("%s: %v", c.flags, err)
			continue
		}
		if c.view != nil && c.view(t, s) != c.want {
			t.Errorf("%s: got %s, want %s", c.flags, c.view(t, s), c.want)
		}
		if !strings.Contains(strings.Join(s.Notes, "\n"), c.note) {
			t.Errorf("%s: the notes are %q, want one with %q", c.flags, s.Notes, c.note)
		}
	}
}

func TestAFormatThatIsNotReadOrALimitIsNamed(t *testing.T) {
	for flags, want := range map[string]string{
		dataFrom + "sparse-data.mtx":         "this is Matrix Market",
		dataFrom + "multilabel.svm":          "this is a multi-label LIBSVM file",
		dataFrom + "records.json":            "this is JSON",
		dataFrom + "case.m":                  "--problem dispatch",
		delayFrom + "latency.json":           "this is JSON",
		delayFrom + "latency-past-limit.csv": "limit of 10,000",
		// These graphs cannot be made, so the limit must come first.
		"graph=regular:degree=3 agents=1999999 problem=least-squares:dim=2001": "limit of 2,000",
		"graph=regular:degree=3 agents=1999999 problem=average:dim=51":         "limit of 100,000,000",
	} {
		_, err := bench.Prepare(fromFlags(t, flags), fromInputs)
		if input := (*bench.InputError)(nil); !errors.As(err, &input) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", flags, err, want)
		}
	}
}

// wantDispatch requires convergence at the default parameters, with and without loss.
func wantDispatch(t *testing.T, e bench.Experiment, cost float64) {
	t.Helper()
	e.Algorithm, e.Problem = "parallel-admm", "dispatch"
	for _, loss := range [][]string{nil, {"20%"}} {
		e.Loss = loss
		r, err := bench.Run(t.Context(), e)
		if err != nil {
			t.Fatal(err)
		}
		if r.Status != bench.Converged || !floating.Near(r.Objective, cost, 1e-5*cost) {
			t.Errorf("%s with loss %v: %s after %d rounds at a cost of %v, want %v", e.Data, loss, r.Status, r.Rounds, r.Objective, cost)
		}
	}
}

// By equal marginal costs, 120 MW cost 1296. With the pieces, 70 and 50 MW cost 900 and 750.
func TestAGridIsDispatchedAsItsOwnerMeantIt(t *testing.T) {
	for name, cost := range map[string]float64{
		"island.m": 1296, "island-load.m": 1296, "shunt.m": 1296, "kilowatts.m": 1296, "no-upper-limit.m": 1296, "dc-line.m": 1296, "piecewise.m": 1650,
	} {
		path := filepath.Join("testdata/inputs", name)
		wantDispatch(t, bench.Experiment{Data: path, Graph: path, LargestComponent: true}, cost)
	}
}

func TestPublicPowerGridsGiveTheirGraphsAndCosts(t *testing.T) {
	for _, c := range []struct {
		name, size string
		cost       float64
	}{
		{"pglib_opf_case14_ieee.m", "14 agents, 20 edges", 2051.5263},
		{"pglib_opf_case24_ieee_rts.m", "24 agents, 34 edges", 61001.2403},
	} {
		path := testenv.Data(t, c.name)
		s, err := bench.Prepare(bench.Experiment{Graph: path}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := graphSize(t, s); got != c.size {
			t.Errorf("%s: got %s, want %s", c.name, got, c.size)
		}
		wantDispatch(t, bench.Experiment{Data: path}, c.cost)
		wantDispatch(t, bench.Experiment{Data: path, Graph: path}, c.cost)
	}
}

// Nine generators of 10 MW cost next to nothing, and the demand of 120 MW takes 30 from one at 50.
func TestADearGeneratorThatIsNeededIsReached(t *testing.T) {
	path := filepath.Join(t.TempDir(), "dear.m")
	content := fmt.Sprintf("mpc.bus = [1 3 120];\nmpc.gen = [%s 1 0 0 0 0 1 1 1 100 0];\nmpc.gencost = [%s 2 0 0 2 50 0];",
		strings.Repeat("1 0 0 0 0 1 1 1 10 0;", 9), strings.Repeat("2 0 0 2 0.001 0;", 9))
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	wantDispatch(t, bench.Experiment{Data: path}, 90*0.001+30*50)
}

// Every fifth generator has 100 MW, at 10.00, 10.05, … per MW, and the others have none.
// The demand of 450 MW takes the four cheapest and half of the fifth.
func TestLinearCostsWithManyIdleGeneratorsConverge(t *testing.T) {
	var generators, costs strings.Builder
	for i := range 50 {
		most, price := 0, 0.0
		if i%5 == 0 {
			most, price = 100, 10+float64(i)/100
		}
		fmt.Fprintf(&generators, "1 0 0 0 0 1 100 1 %d 0;\n", most)
		fmt.Fprintf(&costs, "2 0 0 2 %g 0;\n", price)
	}
	path := filepath.Join(t.TempDir(), "idle.m")
	content := fmt.Sprintf("mpc.bus = [1 3 450];\nmpc.gen = [\n%s];\nmpc.gencost = [\n%s];\n", &generators, &costs)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	wantDispatch(t, bench.Experiment{Data: path}, 100*(10+10.05+10.1+10.15)+50*10.2)
}
