package topology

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
	s, err := plainDOT(b, s)
	if err != nil {
		return err
	}
	file, err := dot.ParseString(s)
	if err != nil {
		if m := dotErrorPlace.FindStringSubmatch(err.Error()); m != nil && m[2] != "" {
			line, _ := strconv.Atoi(m[1])
			return b.errorf(line, "this is not valid DOT: did not expect %s", m[2])
		}
		return b.errorf(0, "this is not valid DOT: %s", text.Quote(err.Error()))
	}
	if len(file.Graphs) != 1 {
		return b.errorf(0, "the file holds %d graphs; keep one graph in a file", len(file.Graphs))
	}
	b.directed = file.Graphs[0].Directed
	d := dotReader{b, map[string][]int{}}
	_, err = d.statements(file.Graphs[0].Stmts)
	return err
}

// plainDOT checks the limits, and rewrites what Graphviz accepts but gonum does
// not, keeping every line in its place: it drops comments and the text of HTML
// strings' markup, and joins "a" + "b".
func plainDOT(b *builder, s string) (string, error) {
	var out strings.Builder
	out.Grow(len(s) + 1)
	depth, edges := 0, 0
	for i := 0; i < len(s); {
		rest, n, keep := s[i:], 1, true
		switch c := rest[0]; {
		case c == '"':
			n = dotStringLength(rest)
		case c == '<':
			n = dotHTMLLength(rest)
			out.WriteString(`"` + strings.NewReplacer(`"`, "", `\`, "").Replace(strings.TrimSuffix(rest[1:n], ">")) + `"`)
			i += n
			continue
		case c == '#' || strings.HasPrefix(rest, "//"):
			comment, _, _ := strings.Cut(rest, "\n")
			n, keep = len(comment), false
		case strings.HasPrefix(rest, "/*"):
			if comment, _, closed := strings.Cut(rest[2:], "*/"); closed {
				n, keep = len(comment)+4, false
			} else {
				n = len(rest)
			}
		case c == '{':
			if depth++; depth > text.MaxNesting {
				return "", b.tooDeep(1 + strings.Count(s[:i], "\n"))
			}
		case c == '}':
			depth--
		case strings.HasPrefix(rest, "--") || strings.HasPrefix(rest, "->"):
			if n, edges = 2, edges+1; edges > MaxLinks {
				return "", b.tooManyLinks()
			}
		}
		if keep {
			out.WriteString(rest[:n])
		} else {
			out.WriteString(" " + strings.Repeat("\n", strings.Count(rest[:n], "\n")))
		}
		i += n
	}
	return out.String(), nil
}

func dotStringLength(s string) int {
	for i := 1; i < len(s); i++ {
		switch s[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(s)
}

func dotHTMLLength(s string) int {
	depth := 0
	for i := range len(s) {
		switch s[i] {
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(s)
}

type dotReader struct {
	*builder
	subgraphs map[string][]int // the nodes of those that have a name
}

// statements returns the nodes that the statements mention, each once.
func (d dotReader) statements(statements []ast.Stmt) ([]int, error) {
	var all []int
	for _, statement := range statements {
		var nodes []int
		var err error
		switch s := statement.(type) {
		case *ast.NodeStmt:
			if nodes, err = d.vertex(s.Node); err == nil {
				d.describe(&d.nodes[nodes[0]], s.Attrs)
			}
		case *ast.EdgeStmt:
			nodes, err = d.chain(s)
		case *ast.Subgraph:
			nodes, err = d.vertex(s)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, nodes...)
	}
	slices.Sort(all)
	return slices.Compact(all), nil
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
		for _, i := range from {
			for _, j := range to {
				d.edges = append(d.edges, [2]int{i, j})
			}
		}
		all, from = append(all, to...), to
	}
	return all, nil
}

func (d dotReader) vertex(v ast.Vertex) ([]int, error) {
	sub, ok := v.(*ast.Subgraph)
	if !ok {
		i, err := d.mention(unquoteDOT(v.(*ast.Node).ID), 0)
		return []int{i}, err
	}
	nodes, err := d.statements(sub.Stmts)
	if name := unquoteDOT(sub.ID); name != "" { // a name used again continues its subgraph
		nodes = slices.Concat(d.subgraphs[name], nodes)
		slices.Sort(nodes)
		nodes = slices.Compact(nodes)
		d.subgraphs[name] = nodes
	}
	return nodes, err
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
