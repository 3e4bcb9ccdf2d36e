package graph_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/testenv"
)

const kite = "1-2 1-3 2-3 3-4"

var graphFiles = []struct{ name, content, edges, note string }{
	{"lookalikes", "oslo rome\nrome Oslo\n", "Oslo-rome oslo-rome", `took "oslo" and "Oslo" as two nodes`},
	{"plain", "3 4\n1 2\n2 3\n3 1", kite, ""},
	{"snap", "# Directed graph\n# FromNodeId\tToNodeId\n1\t2\n2\t1\n1\t3\n2\t3\n3\t4\n4\t4\n", kite,
		"snap: dropped direction, merged 1 repeated edge, removed 1 self-loop"},
	{"konect", "% sym unweighted\n% 4 4 4\n1 2 \n1 3\n2 3\n3 4\n", kite, ""},
	{"konect-bipartite", "% bip unweighted\n1 1\n1 2\n", "a1-b1 a1-b2", "named the two sides"},
	{"networkx", "1 2 {}\n1 3 {'weight': 2, 'w': 'a b'}\n2 3 {'weight': 0.5, 'w': 1}\n3 4 {}\n", kite, ""},
	{"numpy", "1.0e+00 2.0e+00\n1.0e+00 3.0e+00\n2.0e+00 3.0e+00\n3.0e+00 4.0e+00\n", kite, ""},
	{"gephi", "Id,Source,Target,Type,Label\n0,2.0,1,Directed,\n1,1,3,Directed,\n2,2,3.0,Directed,\n3,3,4,Directed,x\n", kite, "dropped direction"},
	{"pandas", ",a,b\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", kite, "took line 1 as the header"},
	{"citation", "source,from,to\nx,1,2\ny,1,3\ny,2,3\nx,3,4\n", kite, ""},
	{"excel", "\uFEFFOur network;;\r\n\r\nTO;FROM;Weight\r\n\"1\"; 2 ;0,5\r\n1;3;1\r\n2;3;1\r\n3;4;1\r\n;;\r\n", kite, "skipped 1 line as a title"},
	{"some-weights", "1 2\n1 3 7\n2 3\n3 4 # the tail\n", kite, ""},
	{"words", "n10 n2\nn2 C#\n7 n2\n", "7-n2 C#-n2 n2-n10", ""},
	{"spaces", "New York\tSão Paulo\rNew York\tOslo\r", "New York-Oslo New York-São Paulo", ""},
	{"doubtful-header", "Who,Whom\nann,bob\n", "Who-Whom ann-bob", "if it is a header"},
	{"typo", "1 2\n2 3\n3 l\n", "1-2 2-3 3-l", `typo:3: took "l" as a node`},
	{"probabilities", "1 2 0.5\n2 3 0.25\n", "1-2 2-3", "use measured:file="},
	{"matrix", "0 1 0\n1 0 1\n0 1 0\n", "0-1 1-2", "read as an adjacency matrix"},
	{"labelled-matrix", ",a,b,c\na,0,2,0\nb,0,0,0\nc,0,0,0\n", "a-b c", "dropped direction"},
	{"numbered-matrix", ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", kite, "adjacency matrix"},
	{"r-matrix", `"","V1","V2","V3","V4"` + "\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", kite, "adjacency matrix"},
	{"pandas-matrix", "1,2,3,4\n0,5,1,0\n5,0,1,0\n1,1,0,2\n0,0,2,0\n", kite, "adjacency matrix"},
	{"laplacian", "2 -1 -1 0\n-1 2 -1 0\n-1 -1 3 -1\n0 0 -1 1\n", "0-1 0-2 1-2 2-3", "adjacency matrix"},
	{"small-laplacian", "1 -1 0\n-1 2 -1\n0 -1 1\n", "0-1 1-2", "adjacency matrix"},
	{"row-stochastic", ".5 .5 0 0\n.3 .4 .3 0\n0 .3 .4 .3\n0 0 .5 .5\n", "0-1 1-2 2-3", "adjacency matrix"},
	{"four-timed-edges", "1 2 1 9\n1 3 1 9\n2 3 1 9\n3 4 1 9\n", kite, "further columns"},
	{"symmetric-edges", "1 2 3\n2 3 1\n3 1 2\n", "1-2 1-3 2-3", "further columns"},
	{"r-table", `"V1" "V2"` + "\n1 1 2\n2 1 3\n3 2 3\n4 3 4\n", kite, "first column as row numbers"},
	{"r-words", `"","V1","V2"` + "\n1,a,b\n2,b,c\n", "a-b b-c", "took line 1 as the header"},
	{"pandas-words", ",0,1\n0,a,b\n1,b,c\n2,c,d\n", "a-b b-c c-d", "took line 1 as the header"},
	{"pandas-bare-words", "0,1\na,b\nb,c\n", "0-1 a-b b-c", "if it is a header"},
	{"unnamed-weights", "from to\n1 2 7\n1 3 7\n2 3 8\n3 4 9\n", kite, "further columns"},
	{"r-tabs", "from\tto\n1\ta\tb\n2\tb\tc\n", "a-b b-c", "first column as row numbers"},
	{"r-cornerless", "a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", "a-b b-c", "adjacency matrix"},
	{"weighted-path", "from to\n1 2 7\n2 3 7\n3 4 9\n", "1-2 2-3 3-4", "further columns"},
	{"counted", "4 3\n0 1\n1 2\n2 3\n", "0-1 1-2 2-3 3-4", "if it counts the nodes and edges"},
	{"matlab", "EndNodes_1,EndNodes_2\na,b\nb,c\n", "a-b b-c", `took "EndNodes_1" and "EndNodes_2" as the ends`},
	{"three-weighted-edges", "0 1 1\n1 0 1\n2 1 0\n", "0-1 1-2", "merged 1"},
	{"list.adjlist", "# networkx\n1 2 3\n2 3\n3 4\n4\n5\n", kite + " 5", ""},
	{"gml", `Creator "a [b]" # remark
		graph [ directed 1 edge [ source 1 target 2 ] node [ id 2 label "x" ] node [ ID 1 label "x" deep [ id 9 ] ]
		node[id "3"] node [ id 4 label "a \"b\" and
		c" w NAN ] edge [ target 1 source 3 id "e" ] edge [ source 2 target 3 ] edge [ source 3 target 4 ] edge [ source 4 target 3 ] ]`,
		kite, "gml: dropped direction, merged 1 repeated edge"},
	{"gml-by-label", `graph [ node [ label "a" ] node [ label "b&amp;c" ] edge [ source "a" target "b&amp;c" ] ]`, "a-b&c", ""},
	{"one-node", "graph [ node [ id 0 ] ]", "0", ""},
	{"graphml", `<?xml version="1.1" encoding="UTF-16"?><!-- c --><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
		<graph edgedefault="undirected"><edge source="1" target="2"/><node id="2"/><node id="1"><graph><node id="3"/></graph></node>
		<node id="4"/><edge source="1" target="3"/><edge source="3" target="2"/><edge source="3" target="4"/></graph></graphml>`, kite, ""},
	{"dot", "/* c */ strict graph \"G\" {\n node [shape=box]; \"1\" -- 2:p -- 3 [label=<<b>\"x</b>> w=\"a\" +\n \"b\"] // c\n 3 -- {1, 4}\n}", kite, ""},
	{"digraph", "digraph{subgraph s {1->2} subgraph s {} -> 3 -> 4}", kite, "dropped direction"},
	{"market", "%%MatrixMarket matrix coordinate pattern symmetric\n% c\n5 5 4\n2 1\n3 1\n3 2\n4 3\n", kite + " 5", ""},
	{"market-real", "%MatrixMarket matrix coordinate real general\n4 4 5\n2 1 1D0\n1 3 -2\n3 2 1\n4 3 1\n1 4 0.0\n", kite,
		"dropped direction, left out 1 stored zero, ignored the weights"},
	{"market-dense", "%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n1\n0\n0\n1\n0\n0\n1\n0\n", kite, ""},
	{"market-skew", "%%MatrixMarket matrix array real skew-symmetric\n4 4\n1\n1\n0\n1\n0\n1\n", kite, ""},
	{"pajek", "% c\n*Vertices 5\n1 \"New York\" 0.1 0.2\n2 b\n*Edges\n1 2 0.5\n*Arcs :1 \"likes\"\n1 3\n*Edgeslist\n3 2 4\n", kite + " 5",
		"dropped direction, ignored the weights"},
	{"pajek-matrix", "*Network n\n*vertices 4\n*Matrix\n0 1 1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n", kite, "dropped direction"},
	{"pajek-two-mode", "*Vertices 3 1\n*Matrix\n1 1\n", "1-2 1-3", ""},
	{"matpower", "mpc.bus = [1 3; 2 1; 3 1; 4 1];\nmpc.branch = [1 2; 1 3; 3 1; 2 3; 3 4];\n", kite, "merged 1 repeated edge"},
	{"python-list", "[(1, 2), (1, 3),\n (2, 3), (3, 4)]\n", kite, ""},
	{"colons", "1: [2, 3]\n2: 3\n3: 4\n", kite, "a node and its neighbours"},
	{"no-diagonal", ",1.5,3.5\n1.5,,0\n3.5,0,\n", "0-1 0-2", "adjacency matrix"},
	{"labels-and-no-diagonal", ",1,2,3\n1,,5,0\n2,5,,7\n3,0,7,\n", "1-2 2-3", "adjacency matrix"},
	{"letters", "F,T,F\nT,F,T\nF,T,F\n", "0-1 1-2", "adjacency matrix"},
	{"yes-and-no", "no,Yes,no\nYes,no,Yes\nno,Yes,no\n", "0-1 1-2", "adjacency matrix"},
	{"minus-one", "0 -1 5 3\n-1 0 2 0\n5 2 0 0\n3 0 0 0\n", "0-1 0-2 0-3 1-2", "took -1 as a link"},
	{"counted-edges", "count,foo,bar\n7,1,2\n3,2,3\n3,1,3\n2,3,4\n", kite, `took "foo" and "bar" as the ends`},
	{"first-has-no-weight", "1 2\n1 3 7\n2 3 7\n", "1-2 1-3 2-3", "as the ends"},
	{"tree", "id,parent\n1,1\n2,1\n3,1\n4,2\n", "1-2 1-3 2-4", "removed 1 self-loop"},
	{"star", "hub,leaf\n0,1\n0,2\n0,3\n", "0-1 0-2 0-3", `took "hub" and "leaf" as the ends`},
	{"counts", "5\n1 2\n1 3\n2 3\n3 4\n", kite + " 5", "took line 1 as counts"},
	{"bare.mtx", "4 4 4\n2 1\n3 1\n3 2\n4 3\n", kite, ""},
	{"misnamed.gml", "1 2\n1 3\n2 3\n3 4\n", kite, ""},
}

func TestEveryFormatGivesItsGraphAndSaysWhatWasDone(t *testing.T) {
	for _, c := range graphFiles {
		var notes []string
		g, err := topology.Read(c.name, []byte(c.content), func(line string) { notes = append(notes, line) })
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		note := strings.Join(notes, "\n")
		if got := describe(g); got != c.edges || !strings.Contains(note, c.note) || c.note == "" && note != "" {
			t.Errorf("%s: got %q with note %q, want %q with %q", c.name, got, note, c.edges, c.note)
		}
	}
}

func TestABadFileIsRefusedWithItsLineAndCause(t *testing.T) {
	const market = "%%MatrixMarket matrix coordinate pattern general\n"
	for content, want := range map[string]string{
		"":                                        "f: no nodes or edges",
		"a,b\nberlin\nb,c\n":                      `f:2: expected two node names, found one ("berlin")`,
		"from,to\n1,2\n,3\n":                      "f:3: expected two node names",
		"from,to\n1,2\nfrom,to\n2,3\n":            "f:3: the header is repeated",
		"1 2\n2 3\nNaN 3\n":                       "f:3: expected a node's number",
		"Oslo Rome\nNew York Oslo\n":              "f:2: expected two node names, found 3 cells",
		"1 2 3 4\n2 3\n":                          "f:1: expected two node names, found 4 cells",
		"1 21.5 23\n2 24.5 20\n":                  "use positions:file=f",
		"1;0.5;3;4;5\n2;0.7;3;4;5\n":              "table of data",
		"graph [\nnode [ id 1 ]\nnode [ id 1 ] ]": `f:3: node "1" is on line 2 already`,
		"graph [\nedge [ source 1 target 2 ] ]":   `f:2: an edge ends at "1"`,
		"graph [\nedge [ source 1 ] ]":            "f:2: this edge needs both",
		"graph [\nnode [ id 1":                    "f:2: this [ is never closed",
		"graph [\nnode [ label \"a ] ]":           "f:2: this quote is never closed",
		"graph [ ]\ngraph [ ]":                    "f:2: a second graph",
		"<graphml><graph>\n<node id='a'>":         "f:2: this is not well-formed XML",
		"<graphml><graph><hyperedge/>":            "hyperedge",
		"1 1 2\n2 1 3\n3 2 3\n4 3 4\n":            "column 1 is a running number",
		"line,node\n1,2\n2,4\n3,4\n4,1\n":         `"line" is a running number`,
		"foo,bar\n1,1\n2,1\n3,2\n4,2\n":           `"foo" is a running number`,
		"[1, 2]\n[1, 3]\n[2, 3]\n":                `the bracket in "[1"`,
		"edge(1,2).\nedge(1,3).\n":                "remove the brackets",
		"[[0 1]\n [1 0]]\n":                       "as NumPy prints it",
		"1 1 0\n1 0 1\n0 1 1\n0 0 1\n":            "an incidence matrix",
		"True,False,x\nFalse,True,y\n":            "not square",
		",12,30\n12,,25\n30,25,\n":                "header=true or header=false",
		"1 2 2 3 4\n2 3 4 5 5\n":                  "a row of senders",
		"a b\nc d\ne f\n":                         "no two links meet",
		"p edge 3 2\ne 1 2\ne 2 3\n":              "this is DIMACS",
		"foo,bar,baz\n1,2,3\n2,3,3\n1,3,2\n":      `which two of "foo", "bar", "baz" are the ends of a link; name the ends with file:path=f,from=`,
		"<gexf></gexf>":                           "<gexf>, which is not read",
		"*Vertices 2\n*Edges\n1 3\n":              "f:3: expected a vertex from 1 to 2",
		`{"nodes": [], "links": []}`:              "JSON",
		"graph {\n/*\n*/ a -- }":                  `f:3: this is not valid DOT: did not expect "}"`,
		market + "3 3 2\n1 2\n":                   "promises 2 entries, but the file has 1",
		market + "3 3 1\n0 2\n":                   "f:3: expected a row and a column from 1 to 3",
		market + "3 4 1\n1 2\n":                   "square",

		market + "99999999999999999999 99999999999999999999 1\n":   "limit of 2,000,000",
		market + "3 3 30000000\n":                                  "limit of 20,000,000",
		"graph [" + strings.Repeat("a [", 200):                     "limit of 100",
		"<graphml>" + strings.Repeat("<a>", 200):                   "limit of 100",
		"graph " + strings.Repeat("{", 200):                        "limit of 100",
		"graph {{" + numbers(5000) + "}--{" + numbers(5000) + "}}": "limit of 20,000,000",
	} {
		_, err := topology.Read("f", []byte(content), nil)
		wantError(t, err, want)
	}
}

func TestFormatsThatWouldPassForAnotherAreRefused(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"f.lgl", "# 0\n1 4\n2 5\n", "this is LGL"},
		{"f.sif", "a pp b\nb pp c\n", "this is SIF"},
		{"f", ">>graph6<<C|~\n", "this is graph6"},
		{"f.adjlist", "0 2\n1 {}\n2 {}\n", "f.adjlist:2: expected a node and its neighbours"},
	} {
		_, err := topology.Read(c.name, []byte(c.content), nil)
		wantError(t, err, c.want)
	}
}

func numbers(n int) string {
	var s strings.Builder
	for i := range n {
		fmt.Fprint(&s, i, " ")
	}
	return s.String()
}

func TestCommasInQuotedNamesSeparateNothing(t *testing.T) {
	g, err := topology.Read("f", []byte(`"Salem, OR" "Boise, ID"`+"\n"+`"Boise, ID" "Provo, UT"`), func(string) {})
	if err != nil || g.Len() != 3 || g.Name(0) != "Boise, ID" || g.Degree(0) != 2 {
		t.Errorf("got %v, %v", g, err)
	}
}

func TestLabelsAndPositionsAreRead(t *testing.T) {
	for _, content := range []string{
		`graph [ node [ id 0 label "Bern" Longitude 7.5 Latitude 47 ] node [ id 1 label "twin" ] node [ id 2 label "twin" ] node [ id 3 label "1" ] ]`,
		`<graphml><key id="a" attr.name="label"/><key id="b" attr.name="x"/><key id="c" attr.name="y"/><graph>
		<node id="0"><data key="a">Bern</data><data key="b">7.5</data><data key="c">47</data></node>
		<node id="1"><data key="a">twin</data></node><node id="2"><data key="d"><y:NodeLabel>twin</y:NodeLabel></data></node>
		<node id="3"><data key="a">1</data></node></graph></graphml>`,
		`graph { 0 [label=Bern pos="7.5,47!"]; 1 [label=twin]; 2 [label=twin]; 3 [label=1] }`,
	} {
		g, err := topology.Read("f", []byte(content), nil)
		if err != nil {
			t.Fatal(err)
		}
		x, y, placed := g.Position(0)
		_, _, unplaced := g.Position(1)
		bern, found := g.Index("Bern")
		_, ambiguous := g.Index("twin")
		one, _ := g.Index("1.0")
		if got := fmt.Sprintln(x, y, placed, unplaced, bern, found, ambiguous, one, g.Label(2)); got != "7.5 47 true false 0 true false 1 twin\n" {
			t.Errorf("%.10s: got %s", content, got)
		}
	}
}

func TestPositionsAndMeasurementsBecomeEdges(t *testing.T) {
	for _, c := range []struct{ choice, content, want string }{
		{"positions:file=f,radius=5", "a 0 0\nb 3 4\nc 3 9.1\n", "a-b c"},
		{"positions:file=f,radius=0.1", "Y;Name;X\n0;a;0,7\n0;b;0,8\n", "a-b"},
		{"positions:file=f,radius=1", "0.5 0\n0.5 1\n0.5 3\n", "0-1 2"},
		{"positions:file=f,radius=1", "a 0 0 0\nb 0 0 1\nc 0 0 3\n", "a-b c"},
		{"positions:file=f,radius=9", "id,x,y\na,1,2\nb,2,2\nTotal,3,4\n", "a-b"},
		{"positions:file=f", "a 1 1\nb 1 1\n", "a-b"},
		// A degree of the equator is 111.2 km, also across the date line.
		{"positions:file=f,radius=112", "id,lat,lon\na,0,179.5\nb,0,-179.5\nc,1.02,179.5\n", "a-b c"},
		{"positions:file=f,radius=112", "stop_id,Longitude (deg),stop_lat\na,0,0\nb,1,0\nc,0,1.02\n", "a-b c"},
		{"positions:file=f,radius=112,lat=breadth,lon=3", "id,breadth,other\na,0,0\nb,1,0\nc,0,1.02\n", "a-b c"},
		{"measured:file=f,min=0.5", "1 2 0.9\n2 1 0.6\n2 3 0.9\n3 2 0.5\n1 4 1\n1 1 1\n", "1-2 3 4"},
		{"measured:file=f,min=0.5", "1 2 0.9\n1 2 0.3\n2 1 1\n2 3 0.9\n2 3 0\n3 2 1\n", "1-2 3"},
	} {
		g, err := model(t, c.choice).Build(holding(c.content))
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
		} else if got := describe(g); got != c.want {
			t.Errorf("%q: got %q, want %q", c.content, got, c.want)
		}
	}
	for content, want := range map[string]string{
		"a 0 0\na 1 1\n":                              `f:2: node "a" is on line 1 already`,
		"a 0 0\nb 1\n":                                "f:2: expected 3 cells",
		"a 0 0\nb 1 ?\n":                              "f:2: expected a number",
		"1 0.5\n2 0.7\n3 0.1\n":                       "cannot tell the position",
		"id,foo,bar\na,50,8\n":                        `the headings "id", "foo", "bar"; name the columns with x= and y=, or lat= and lon=`,
		"id,x_km,y_m\na,1,2\n":                        "different units",
		"# sites by latitude and longitude\na 50 8\n": "lat= and lon=",
		"lat,lon\n95,0\n":                             "not on Earth",
	} {
		_, err := model(t, "positions:file=f,radius=1").Build(holding(content))
		wantError(t, err, want)
	}
}

func TestPublicNetworksHaveTheirKnownCounts(t *testing.T) {
	read := func(name string) ([]byte, error) { return os.ReadFile(testenv.Data(t, name)) }
	expected, err := read("EXPECTED.tsv")
	if err != nil {
		t.Fatal(err)
	}
	byNetwork := map[string]string{}
	for _, row := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		name, want, _ := strings.Cut(row, "\t")
		var g *topology.Graph
		if strings.Contains(name, ":") {
			g, err = model(t, name).Build(network.Source{ReadFile: read})
		} else {
			raw, _ := read(name)
			g, err = topology.Read(name, raw, nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%d\t%d\t%d\t%d", g.Len(), g.EdgeCount(), len(g.Components()), g.LargestComponent().Len()); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
		network := name[:strings.IndexAny(name, "._")]
		if other, ok := byNetwork[network]; ok && other != describe(g) {
			t.Errorf("%s differs from the same network in another format", name)
		}
		byNetwork[network] = describe(g)
	}
}

func TestARefusedFileStillGivesItsNotes(t *testing.T) {
	notes := ""
	_, err := topology.Read("f", []byte("Our network of sites\n\n1 2\n2 3\n3 4\n4\n"), func(note string) { notes += note })
	if err == nil || !strings.Contains(notes, "as a title") {
		t.Errorf("got %v with the notes %q", err, notes)
	}
}

func TestAMatrixWithAHeadedCornerIsNoEdgeList(t *testing.T) {
	g, err := topology.Read("f", []byte("id,1,2,3\n1,0,5,0\n2,5,0,7\n3,0,7,0\n"), nil)
	if err != nil || describe(g) != "1-2 2-3" {
		t.Errorf("got %v, %v", g, err)
	}
}
