package graphfile

import (
	"cmp"
	"html"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A gmlParser reads the Graph Modelling Language (Himsolt, 1996): a list of keys
// with values, where a value is a word, a quoted string or a [ list ].
type gmlParser struct {
	*builder
	rest  string
	line  int
	depth int
}

// A gmlPair is a key and its value. If isList, the value is still to be read.
type gmlPair struct {
	key, value string
	isList     bool
	line       int
}

func readGML(b *builder, s string) error {
	if err := checkGMLSize(b, s); err != nil {
		return err
	}
	p := &gmlParser{builder: b, rest: s, line: 1}
	seen := false
	err := p.list(func(pair gmlPair) error {
		if pair.key != "graph" || !pair.isList {
			return p.skip(pair)
		}
		if seen {
			return p.errorf(pair.line, "a second graph starts here; keep one graph in a file")
		}
		seen = true
		return p.list(p.graphPair)
	})
	if err == nil && !seen {
		return b.errorf(0, `no "graph [ … ]" in this GML file`)
	}
	b.undirected = !b.directed
	return cmp.Or(err, b.checkDeclared())
}

// checkGMLSize counts the lists of nodes and of edges before they take memory.
func checkGMLSize(b *builder, s string) error {
	nodes, edges := 0, 0
	for before := range strings.SplitSeq(s, "[") {
		switch key := strings.TrimSpace(before); {
		case strings.HasSuffix(key, "node"):
			nodes++
		case strings.HasSuffix(key, "edge"):
			edges++
		}
	}
	switch {
	case nodes > MaxAgents:
		return b.tooManyAgents()
	case edges > MaxLinks:
		return b.tooManyLinks()
	}
	return nil
}

func (p *gmlParser) graphPair(pair gmlPair) error {
	switch {
	case pair.key == "node" && pair.isList:
		return p.node(pair.line)
	case pair.key == "edge" && pair.isList:
		return p.edge(pair.line)
	case pair.key == "directed":
		p.directed = pair.value == "1"
	}
	return p.skip(pair)
}

func (p *gmlParser) node(line int) error {
	var id string
	var a attributes
	err := p.list(func(pair gmlPair) error {
		switch {
		case pair.key == "id":
			id = pair.value
		case pair.key == "graphics" && pair.isList:
			return p.list(func(pair gmlPair) error {
				if pair.key == "x" || pair.key == "y" {
					a.set(pair.key, pair.value)
				}
				return p.skip(pair)
			})
		default:
			a.set(pair.key, pair.value)
		}
		return p.skip(pair)
	})
	if err != nil {
		return err
	}
	id = cmp.Or(id, a.label, a.name)
	if id == "" {
		return p.errorf(line, "this node has no id; give it one")
	}
	return p.declare(a.node(id, line))
}

func (p *gmlParser) edge(line int) error {
	var source, target string
	err := p.list(func(pair gmlPair) error {
		// The Topology Zoo and others also use these words for later attributes.
		switch pair.key {
		case "source":
			source = cmp.Or(source, pair.value)
		case "target":
			target = cmp.Or(target, pair.value)
		}
		return p.skip(pair)
	})
	if err != nil {
		return err
	}
	if source == "" || target == "" {
		return p.errorf(line, "this edge needs both a source and a target")
	}
	return p.link(source, target, line)
}

func (p *gmlParser) skip(pair gmlPair) error {
	if pair.isList {
		return p.list(p.skip)
	}
	return nil
}

// list hands each pair to visit, up to the closing bracket, or up to the end of
// the file for the outermost list. visit must read or skip a value that is a list.
func (p *gmlParser) list(visit func(gmlPair) error) error {
	opened, outermost := p.line, p.depth == 0
	p.depth++
	if p.depth > text.MaxNesting {
		return p.tooDeep(p.line)
	}
	for {
		key := p.token()
		switch {
		case key == "" && outermost, key == "]" && !outermost:
			p.depth--
			return nil
		case key == "":
			return p.errorf(opened, "this [ is never closed; the file may be cut short")
		case strings.ContainsAny(key[:1], `[]"`):
			return p.errorf(p.line, "expected a key, found %s; check the brackets and quotes before it", phrase.Quote(key))
		}
		pair := gmlPair{key: strings.ToLower(key), line: p.line}
		switch value := p.token(); {
		case value == "" || value == "]":
			return p.errorf(pair.line, "%s has no value; check the quotes, and that the file is whole", phrase.Quote(key))
		case value == `"`:
			return p.errorf(p.line, "this quote is never closed")
		case value == "[":
			pair.isList = true
		case value[0] == '"':
			pair.value = html.UnescapeString(value[1 : len(value)-1])
		default:
			pair.value = value
		}
		if err := visit(pair); err != nil {
			return err
		}
	}
}

// token returns a bracket, a word, a string with its quotes, a lone quote if
// that is never closed, or "" at the end.
func (p *gmlParser) token() string {
	s := p.rest
	for s != "" && (s[0] <= ' ' || s[0] == '#') {
		n := 1
		switch s[0] {
		case '\n':
			p.line++
		case '#':
			comment, _, _ := strings.Cut(s, "\n")
			n = len(comment)
		}
		s = s[n:]
	}
	n := min(1, len(s))
	switch {
	case s == "" || s[0] == '[' || s[0] == ']':
	case s[0] == '"':
		n = gmlPlainLength(s, gmlStringLength(s))
		p.line += strings.Count(s[:n], "\n")
	default:
		for n < len(s) && s[n] > ' ' && s[n] != '[' && s[n] != ']' && s[n] != '"' {
			n++
		}
	}
	p.rest = s[n:]
	return s[:n]
}

// gmlStringLength returns 1 for a string with no end. GML has no backslash
// escapes, but some programs write them, so \" ends a string only with its line.
func gmlStringLength(s string) int {
	for i := 1; i < len(s); i++ {
		if s[i] == '"' && (s[i-1] != '\\' || i+1 == len(s) || s[i+1] == '\n') {
			return i + 1
		}
	}
	return 1
}

// gmlPlainLength ends a string at its first quote, as in "C:\", unless the length that
// escapes give it ends where a string can.
func gmlPlainLength(s string, escaped int) int {
	if escaped > 1 && (escaped == len(s) || s[escaped] <= ' ' || s[escaped] == ']') {
		return escaped
	}
	return strings.IndexByte(s[1:], '"') + 2
}
