package graph

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// A graphMLParser reads GraphML as a stream. The nodes of nested graphs join the outer one.
type graphMLParser struct {
	*builder
	open     []string          // the elements that we are inside
	keys     map[string]string // attribute names by key id
	pending  []graphMLNode     // the nodes that we are inside
	key      string            // the attribute whose text is being read
	value    []byte
	graphs   int
	defaults []string // the edgedefault of each graph that we are inside
}

type graphMLNode struct {
	id   string
	line int
	attributes
}

func readGraphML(b *builder) {
	s := b.Text
	b.admits(strings.Count(s, "<node "), 0)
	// The text is UTF-8 by now, whatever its declaration says.
	skipped := 0
	if declaration, rest, ok := strings.Cut(s, "?>"); ok && strings.HasPrefix(strings.TrimSpace(declaration), "<?xml") {
		s, skipped = rest, strings.Count(declaration, "\n")
	}
	decoder := xml.NewDecoder(strings.NewReader(s))
	decoder.Entity = xml.HTMLEntity
	p := &graphMLParser{builder: b, keys: map[string]string{}}
	for b.Err == nil {
		line, _ := decoder.InputPos()
		line += skipped
		token, err := decoder.Token()
		switch syntax, isSyntax := errors.AsType[*xml.SyntaxError](err); {
		case errors.Is(err, io.EOF):
			b.checkDeclared()
			return
		case isSyntax:
			b.Failf(syntax.Line+skipped, "this is not well-formed XML (%s); export the graph again", syntax.Msg)
		case err != nil:
			b.Failf(line, "%w", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			p.start(token, line)
		case xml.EndElement:
			p.end()
		case xml.CharData:
			if p.key != "" {
				p.value = append(p.value, token...)
			}
		}
	}
}

func (p *graphMLParser) start(e xml.StartElement, line int) {
	attribute := func(name string) string {
		for _, a := range e.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	p.open = append(p.open, e.Name.Local)
	if len(p.open) > text.MaxNesting {
		p.failTooDeep(line)
	}
	switch parent, name := p.innermost(); {
	case parent == "" && name != "graphml":
		unreadable("XML of the kind <" + name + ">")(p.builder)
	case name == "key":
		p.keys[attribute("id")] = attribute("attr.name")
	case name == "graph":
		if parent == "graphml" {
			p.graphs++
		}
		if p.graphs > 1 {
			p.Failf(line, secondGraph)
		}
		p.defaults = append(p.defaults, attribute("edgedefault"))
		p.directed = p.directed || attribute("edgedefault") == "directed"
	case name == "hyperedge":
		p.Failf(line, "a hyperedge is not a link between two agents; replace it with edges")
	case parent == "graph" && name == "node":
		p.pending = append(p.pending, graphMLNode{id: attribute("id"), line: line})
	case parent == "graph" && name == "edge":
		p.edge(attribute("source"), attribute("target"), attribute("directed"), line)
	case parent == "node" && name == "data":
		p.key, p.value = cmp.Or(p.keys[attribute("key")], attribute("key")), p.value[:0]
	case name == "NodeLabel": // yEd
		p.key, p.value = "label", p.value[:0]
	}
}

func (p *graphMLParser) edge(source, target, directed string, line int) {
	first := len(p.edges)
	p.link(source, target, line)
	oneWay := directed == "true" || directed == "1"
	p.directed = p.directed || oneWay
	if !oneWay && (directed != "" || p.defaults[len(p.defaults)-1] == "undirected") {
		p.mirror(first)
	}
}

func (p *graphMLParser) end() {
	parent, name := p.innermost()
	if name == "graph" {
		p.defaults = p.defaults[:len(p.defaults)-1]
	}
	p.open = p.open[:len(p.open)-1]
	if len(p.pending) == 0 {
		p.key = ""
		return
	}
	n := &p.pending[len(p.pending)-1]
	switch {
	case name == "data" || name == "NodeLabel":
		n.set(p.key, string(p.value))
		p.key = ""
	case parent == "graph" && name == "node":
		p.pending = p.pending[:len(p.pending)-1]
		p.declare(n.node(n.id, n.line))
	}
}

func (p *graphMLParser) innermost() (parent, name string) {
	last := len(p.open) - 1
	if last > 0 {
		parent = p.open[last-1]
	}
	return parent, p.open[last]
}
