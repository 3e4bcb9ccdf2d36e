package network

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func describeArcs(g *Graph) string {
	var arcs []string
	for i := range g.Len() {
		for j := range g.Len() {
			if g.HasArc(i, j) {
				arcs = append(arcs, g.Name(i)+">"+g.Name(j))
			}
		}
	}
	return strings.Join(arcs, " ")
}

func TestEveryFormatKeepsItsDirection(t *testing.T) {
	const cycle, mixed, both = "1>2 2>3 3>1", "1>2 2>1 2>3", "1>2 2>1 2>3 3>2"
	const gml = "node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] edge [ source 2 target 3 ]"
	const nodes = `<node id="1"/><node id="2"/><node id="3"/>`
	for _, c := range []struct{ name, content, arcs string }{
		{"f", "1 2\n2 3\n3 1\n", cycle},
		{"f", "to,from\n2,1\n3,2\n1,3\n", cycle},
		{"f", "# Undirected graph\n1 2\n2 3\n", both},
		{"f", "% sym\n1 2\n2 3\n", both},
		{"f", "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n", mixed},
		{"f", ",1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", cycle},
		{"f.adjlist", "1 2\n2 1 3\n", mixed},
		{"f", "graph [ " + gml + " directed 1 ]", "1>2 2>3"},
		{"f", "graph [ " + gml + " ]", both},
		{"f", `<graphml><graph edgedefault="directed">` + nodes + `<edge source="1" target="2" directed="false"/><edge source="2" target="3"/></graph></graphml>`, mixed},
		{"f", `<graphml><graph edgedefault="undirected">` + nodes + `<edge source="1" target="2"/><edge source="2" target="3" directed="true"/></graph></graphml>`, mixed},
		{"f", "digraph { 1 -> 2 -> 3 -> 1 }", cycle},
		{"f", "digraph { 1 -> 2 [dir=both]; 3 -> 2 [dir=back] }", mixed},
		{"f", "digraph { { edge [dir=none]; 1 -> 2 } 2 -> 3 }", mixed},
		{"f", "graph { 1 -- 2 -- 3 }", both},
		{"f", "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 1\n", cycle},
		{"f", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", both},
	} {
		var notes string
		src := Source{Directed: true, Note: func(line string) { notes += line }}
		g, err := src.Read(c.name, []byte(c.content))
		if err != nil {
			t.Fatal(err)
		}
		if got := describeArcs(g); got != c.arcs || g.Directed() == (got == both) {
			t.Errorf("%q: got %s, want %s", c.content, got, c.arcs)
		}
		if strings.Contains(notes, "both ways") != (c.arcs == both) || strings.Contains(notes, "dropped") || strings.Contains(notes, "merged") {
			t.Errorf("%q: the notes are %q", c.content, notes)
		}
	}
}

func TestADirectedRingGoesOneWay(t *testing.T) {
	g, err := model(t, "ring").Build(Source{Agents: 4, Directed: true})
	if err != nil || describeArcs(g) != "0>1 1>2 2>3 3>0" || g.EdgeCount() != 4 || g.Degree(0) != 2 {
		t.Errorf("got %s, %v", describeArcs(g), err)
	}
}

func TestStrongComponentsAreThoseOfTheTransitiveClosure(t *testing.T) {
	const n = 9
	names := strings.Split("abcdefghi", "")
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		var reaches [n][n]bool
		arcs := make([][2]int, 8+random.IntN(20))
		for k := range arcs {
			arcs[k] = [2]int{random.IntN(n), random.IntN(n)}
			reaches[arcs[k][0]][arcs[k][1]] = true
		}
		for via := range n {
			reaches[via][via] = true
			for i := range n {
				for j := range n {
					reaches[i][j] = reaches[i][j] || reaches[i][via] && reaches[via][j]
				}
			}
		}
		g := NewDirected(names, arcs)
		parts := g.Components()
		for _, part := range parts {
			for j := range n {
				if slices.Contains(part, j) != (reaches[part[0]][j] && reaches[j][part[0]]) {
					t.Fatalf("%v has the components %v", arcs, parts)
				}
			}
		}
		if from, to, found := g.Unreachable(); found != (len(parts) > 1) || found && reaches[from][to] {
			t.Fatalf("%v: Unreachable gives %d, %d, %v", arcs, from, to, found)
		}
		var want []string
		for _, i := range parts[0] {
			for _, j := range parts[0] {
				if i != j && slices.Contains(arcs, [2]int{i, j}) {
					want = append(want, fmt.Sprint(names[i], ">", names[j]))
				}
			}
		}
		if got := describeArcs(g.LargestComponent()); got != strings.Join(want, " ") {
			t.Fatalf("%v: the largest component has %s, want %v", arcs, got, want)
		}
	}
}
