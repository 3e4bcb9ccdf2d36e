package graph

import (
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

// gonum's syntax errors are of an internal type, so only their text tells the line.
var dotErrorPlace = regexp.MustCompile(`^(\d{1,9}):\d+: (?:error: )?(?s:.*?)(?:got: (.*))?$`)

// readDOT reads Graphviz's language, through gonum's parser.
func readDOT(b *builder) {
	plain := plainDOT(b)
	if len(plain) > 2*text.MaxAgents {
		b.admits(countDOTNodes(string(plain)), 0)
	}
	if b.Err != nil {
		return
	}
	file, err := dot.ParseBytes(plain)
	if err != nil {
		if m := dotErrorPlace.FindStringSubmatch(err.Error()); m != nil && m[2] != "" {
			b.Failf(table.WholeNumbers(m[1:2])[0], "this is not valid DOT: did not expect %.80s", m[2])
		} else {
			b.Failf(0, "this is not valid DOT: %.200s", strings.ReplaceAll(err.Error(), "\n", " "))
		}
		return
	}
	if len(file.Graphs) != 1 {
		b.Failf(0, "the file holds %d graphs; keep one graph in a file", len(file.Graphs))
		return
	}
	b.directed = file.Graphs[0].Directed
	b.undirected = !b.directed
	dotReader{builder: b, subgraphs: map[string][]int{}}.statements(file.Graphs[0].Stmts)
	shortenNames(b.nodes)
}

// shortenNames writes 2.0 as 2, as all other formats do, unless that would make one of
// two nodes: in DOT a name is text.
func shortenNames(nodes []node) {
	short := map[string]bool{}
	for _, n := range nodes {
		short[text.Name(n.id)] = true
	}
	if len(short) < len(nodes) {
		return
	}
	for i, n := range nodes {
		nodes[i].id = text.Name(n.id)
	}
}

type dotReader struct {
	*builder
	subgraphs map[string][]int // the nodes of those that have a name
	dir       string           // the default for edges, which ends with the subgraph that sets it
}

// statements returns the nodes that the statements mention, each once.
func (d dotReader) statements(statements []ast.Stmt) []int {
	var all []int
	for _, statement := range statements {
		switch s := statement.(type) {
		case *ast.NodeStmt:
			i := d.vertex(s.Node)[0]
			d.nodes[i].describe(s.Attrs)
			all = append(all, i)
		case *ast.EdgeStmt:
			all = append(all, d.chain(s)...)
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				d.dir = d.direction(s.Attrs)
			}
		case *ast.Subgraph:
			all = append(all, d.subgraph(s)...)
		}
	}
	return distinct(all)
}

// chain reads a -- b -- { c d }, where a subgraph stands for all its nodes. The edges go
// as Graphviz would draw their arrows.
func (d dotReader) chain(s *ast.EdgeStmt) []int {
	from, dir := d.vertex(s.From), d.direction(s.Attrs)
	all := slices.Clone(from)
	for edge := s.To; edge != nil && d.Err == nil; edge = edge.To {
		to := d.vertex(edge.Vertex)
		first := len(d.edges)
		if !d.admits(0, first+len(from)*len(to)) {
			break
		}
		for _, i := range from {
			for _, j := range to {
				if dir == "back" {
					d.join(j, i)
				} else {
					d.join(i, j)
				}
			}
		}
		if dir == "both" || dir == "none" {
			d.mirror(first)
		}
		all = append(all, to...)
		from = to
	}
	return all
}

// direction returns the dir among the attributes, or else the default.
func (d dotReader) direction(attrs []*ast.Attr) string {
	for _, attr := range slices.Backward(attrs) {
		if unquoteDOT(attr.Key) == "dir" {
			return unquoteDOT(attr.Val)
		}
	}
	return d.dir
}

func (d dotReader) vertex(v ast.Vertex) []int {
	sub, ok := v.(*ast.Subgraph)
	if !ok {
		return []int{d.mentionExactly(strings.TrimSpace(unquoteDOT(v.(*ast.Node).ID)), 0)}
	}
	nodes := d.subgraph(sub)
	if name := unquoteDOT(sub.ID); name != "" {
		d.subgraphs[name] = distinct(d.subgraphs[name])
		nodes = slices.Clone(d.subgraphs[name])
	}
	return nodes
}

// subgraph returns the nodes between these braces. A name that is used again
// continues its subgraph.
func (d dotReader) subgraph(sub *ast.Subgraph) []int {
	nodes := d.statements(sub.Stmts)
	if name := unquoteDOT(sub.ID); name != "" {
		d.subgraphs[name] = append(d.subgraphs[name], nodes...)
	}
	return nodes
}

func distinct(nodes []int) []int {
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func (n *node) describe(attrs []*ast.Attr) {
	for _, attr := range attrs {
		switch value := unquoteDOT(attr.Val); unquoteDOT(attr.Key) {
		case "label":
			n.label = strings.ReplaceAll(value, `\N`, n.id)
		case "pos":
			x, y, _ := strings.Cut(strings.TrimSuffix(value, "!"), ",")
			n.place = parsePlace(x, y)
		}
	}
}

var unescapeDOT = strings.NewReplacer(`\"`, `"`, "\\\n", "").Replace

func unquoteDOT(id string) string {
	id = strings.ReplaceAll(id, garbledInDOT, garbled)
	if len(id) < 2 || id[0] != '"' {
		return id
	}
	return unescapeDOT(id[1 : len(id)-1])
}
