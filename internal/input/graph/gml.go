package graph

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
	rest      string
	line      int
	depth     int
	listAhead bool // a list has opened, and nobody has ranged over it
}

// A gmlPair is a key and its value. If isList, the value is still to be read.
type gmlPair struct {
	key, value string
	isList     bool
	line       int
}

func readGML(b *builder) {
	b.admits(countGMLLists(b.Text))
	p := &gmlParser{builder: b, rest: b.Text, line: 1}
	seen := false
	for pair := range p.pairs {
		if pair.key != "graph" || !pair.isList {
			continue
		}
		if seen {
			p.Failf(pair.line, secondGraph)
		}
		seen = true
		p.graph()
	}
	if !seen {
		b.Failf(0, `no "graph [ … ]" in this GML file`)
	}
	b.undirected = !b.directed
	b.checkDeclared()
}

// countGMLLists counts the nodes and the edges before they take memory.
func countGMLLists(s string) (nodes, edges int) {
	for before := range strings.SplitSeq(s, "[") {
		switch key := strings.TrimSpace(before); {
		case strings.HasSuffix(key, "node"):
			nodes++
		case strings.HasSuffix(key, "edge"):
			edges++
		}
	}
	return nodes, edges
}

func (p *gmlParser) graph() {
	for pair := range p.pairs {
		switch {
		case pair.key == "node" && pair.isList:
			p.node(pair.line)
		case pair.key == "edge" && pair.isList:
			p.edge(pair.line)
		case pair.key == "directed":
			p.directed = pair.value == "1"
		}
	}
}

func (p *gmlParser) node(line int) {
	var id string
	var a attributes
	for pair := range p.pairs {
		switch {
		case pair.key == "id":
			id = pair.value
		case pair.key == "graphics" && pair.isList:
			for pair := range p.pairs {
				if pair.key == "x" || pair.key == "y" {
					a.set(pair.key, pair.value)
				}
			}
		default:
			a.set(pair.key, pair.value)
		}
	}
	id = cmp.Or(id, a.label, a.name)
	if id == "" {
		p.Failf(line, "this node has no id; give it one")
	}
	p.declare(a.node(id, line))
}

func (p *gmlParser) edge(line int) {
	var source, target string
	for pair := range p.pairs {
		// The Topology Zoo and others also use these words for later attributes.
		switch pair.key {
		case "source":
			source = cmp.Or(source, pair.value)
		case "target":
			target = cmp.Or(target, pair.value)
		}
	}
	if source == "" || target == "" {
		p.Failf(line, "this edge needs both a source and a target")
	}
	p.link(source, target, line)
}

// pairs yields the pairs up to the closing bracket, or up to the end of the file for the
// outermost list. A value that is a list is skipped, unless the loop ranges over its pairs.
func (p *gmlParser) pairs(yield func(gmlPair) bool) {
	opened, outermost := p.line, p.depth == 0
	p.depth++
	p.listAhead = false
	if p.depth > text.MaxNesting {
		p.failTooDeep(p.line)
	}
	for p.Err == nil {
		switch key := p.token(); {
		case key == "" && outermost, key == "]" && !outermost:
			p.depth--
			return
		case key == "":
			p.Failf(opened, "this [ is never closed; the file may be cut short")
		case key == "[" || key == "]" || key[0] == '"':
			p.Failf(p.line, "expected a key, found %s; check the brackets and quotes before it", phrase.Quote(key))
		case !yield(p.pair(key)):
			return
		case p.listAhead:
			p.pairs(func(gmlPair) bool { return true })
		}
	}
}

// pair reads the value of a key.
func (p *gmlParser) pair(key string) gmlPair {
	pair := gmlPair{key: strings.ToLower(key), line: p.line}
	switch value := p.token(); {
	case value == "" || value == "]":
		p.Failf(pair.line, "%s has no value; check the quotes, and that the file is whole", phrase.Quote(key))
	case value == `"`:
		p.Failf(p.line, "this quote is never closed")
	case value == "[":
		pair.isList, p.listAhead = true, true
	case value[0] == '"':
		pair.value = html.UnescapeString(value[1 : len(value)-1])
	default:
		pair.value = value
	}
	return pair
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
