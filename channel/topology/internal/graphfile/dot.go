package graphfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/admmsim/admmsim/internal/text"
)

// gonum's syntax errors are of an internal type, so only their text tells the line.
var dotErrorPlace = regexp.MustCompile(`^(\d+):\d+: (?:error: )?(?s:.*?)(?:got: (.*))?$`)

// readDOT reads Graphviz's language, through gonum's parser.
func readDOT(b *builder, s string) error {
	plain, err := plainDOT(b, s)
	if err != nil {
		return err
	}
	if len(plain) > 2*MaxAgents && hasTooManyDOTNodes(string(plain)) {
		return b.tooManyAgents()
	}
	file, err := dot.ParseBytes(plain)
	if err != nil {
		if m := dotErrorPlace.FindStringSubmatch(err.Error()); m != nil && m[2] != "" {
			line, _ := strconv.Atoi(m[1])
			return b.errorf(line, "this is not valid DOT: did not expect %.80s", m[2])
		}
		return b.errorf(0, "this is not valid DOT: %.200s", strings.ReplaceAll(err.Error(), "\n", " "))
	}
	if len(file.Graphs) != 1 {
		return b.errorf(0, "the file holds %d graphs; keep one graph in a file", len(file.Graphs))
	}
	b.directed = file.Graphs[0].Directed
	b.undirected = !b.directed
	d := dotReader{builder: b, subgraphs: map[string][]int{}}
	_, err = d.statements(file.Graphs[0].Stmts)
	shortenNames(b.nodes)
	return err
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
func (d dotReader) statements(statements []ast.Stmt) ([]int, error) {
	var all []int
	for _, statement := range statements {
		var nodes []int
		var err error
		switch s := statement.(type) {
		case *ast.NodeStmt:
			nodes, err = d.vertex(s.Node)
			if err == nil {
				d.describe(&d.nodes[nodes[0]], s.Attrs)
			}
		case *ast.EdgeStmt:
			nodes, err = d.chain(s)
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				d.dir = d.direction(s.Attrs)
			}
		case *ast.Subgraph:
			nodes, err = d.subgraph(s)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, nodes...)
	}
	return distinct(all), nil
}

// chain reads a -- b -- { c d }, where a subgraph stands for all its nodes.
func (d dotReader) chain(s *ast.EdgeStmt) ([]int, error) {
	from, err := d.vertex(s.From)
	if err != nil {
		return nil, err
	}
	all := slices.Clone(from)
	for edge := s.To; edge != nil; edge = edge.To {
		to, err := d.vertex(edge.Vertex)
		if err != nil {
			return nil, err
		}
		if len(d.edges)+len(from)*len(to) > MaxLinks {
			return nil, d.tooManyLinks()
		}
		first := len(d.edges)
		for _, i := range from {
			for _, j := range to {
				d.edges = append(d.edges, [2]int{i, j})
			}
		}
		if err := d.orient(first, d.direction(s.Attrs)); err != nil {
			return nil, err
		}
		all = append(all, to...)
		from = to
	}
	return all, nil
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

// orient makes the edges from the first on go as Graphviz would draw their arrows.
func (d dotReader) orient(first int, dir string) error {
	switch dir {
	case "both", "none":
		return d.mirror(first)
	case "back":
		for k := first; k < len(d.edges); k++ {
			slices.Reverse(d.edges[k][:])
		}
	}
	return nil
}

func (d dotReader) vertex(v ast.Vertex) ([]int, error) {
	sub, ok := v.(*ast.Subgraph)
	if !ok {
		i, err := d.mentionExactly(strings.TrimSpace(unquoteDOT(v.(*ast.Node).ID)), 0)
		return []int{i}, err
	}
	nodes, err := d.subgraph(sub)
	if name := unquoteDOT(sub.ID); name != "" {
		d.subgraphs[name] = distinct(d.subgraphs[name])
		nodes = slices.Clone(d.subgraphs[name])
	}
	return nodes, err
}

// subgraph returns the nodes between these braces. A name that is used again
// continues its subgraph.
func (d dotReader) subgraph(sub *ast.Subgraph) ([]int, error) {
	nodes, err := d.statements(sub.Stmts)
	if name := unquoteDOT(sub.ID); name != "" {
		d.subgraphs[name] = append(d.subgraphs[name], nodes...)
	}
	return nodes, err
}

func distinct(nodes []int) []int {
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func (dotReader) describe(n *node, attrs []*ast.Attr) {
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
	if len(id) < 2 || id[0] != '"' {
		return id
	}
	return unescapeDOT(id[1 : len(id)-1])
}
