package graph

import (
	"bytes"
	"hash/maphash"
	"regexp"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

var (
	dotNodeSet  = regexp.MustCompile(`^\{(?:[^{}\[<"-]|"[^"\\]*")*\}`)
	dotHTMLText = strings.NewReplacer(`"`, "", `\`, "")
)

// gonum takes the mark of a garbled byte for an error, so another stands in while it parses.
const garbled, garbledInDOT = "\uFFFD", "\uFFFC"

// plainDOT checks the limits before anything is parsed, and rewrites what
// Graphviz accepts but gonum does not, keeping every line in its place: it drops
// comments, quotes HTML strings, joins "a" + "b" and drops the commas of {a, b}.
func plainDOT(b *builder) []byte {
	s := strings.ReplaceAll(b.Text, garbled, garbledInDOT)
	out := make([]byte, 0, len(s))
	depth := 0
	edges := 0
	nodeSetEnd := 0
	for i, n := 0, 0; i < len(s) && b.Err == nil; i += n {
		rest := s[i:]
		n = 1
		switch c := rest[0]; {
		case c == '"':
			n = dotStringLength(rest)
			if before, plus := bytes.CutSuffix(bytes.TrimRight(out, " \t\n"), []byte("+")); plus && bytes.HasSuffix(bytes.TrimSpace(before), []byte(`"`)) {
				quote := bytes.LastIndexByte(out, '"')
				lineEnds := bytes.Count(out[quote:], []byte("\n"))
				out = append(out[:quote], strings.Repeat("\\\n", lineEnds)+rest[1:n]...)
				continue
			}
		case c == '<':
			n = dotHTMLLength(rest)
			out = append(out, `"`+dotHTMLText.Replace(strings.TrimSuffix(rest[1:n], ">"))+`"`...)
			continue
		case c == '#' || strings.HasPrefix(rest, "//"):
			comment, _, _ := strings.Cut(rest, "\n")
			n = len(comment)
			continue
		case strings.HasPrefix(rest, "/*"):
			comment, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				b.Failf(1+strings.Count(s[:i], "\n"), "this comment is never closed; end it with */")
			}
			n = len(comment) + 4
			out = append(out, " "+strings.Repeat("\n", strings.Count(comment, "\n"))...)
			continue
		case c == ',' && i < nodeSetEnd:
			out = append(out, ' ')
			continue
		case c == '{':
			depth++
			if depth > text.MaxNesting {
				b.failTooDeep(1 + strings.Count(s[:i], "\n"))
			}
			nodeSetEnd = i + len(dotNodeSet.FindString(rest))
		case c == '}':
			depth--
		case strings.HasPrefix(rest, "--") || strings.HasPrefix(rest, "->"):
			n, edges = 2, edges+1
			b.Within("links in a DOT file", edges, maxDOTLinks)
		}
		out = append(out, rest[:n]...)
	}
	return out
}

// maxDOTLinks is lower than MaxLinks because the parser holds the whole syntax
// tree, and checks a chain a -- b -- c by recursion.
const maxDOTLinks = 2_000_000

// countDOTNodes counts the different names in the result of plainDOT, but for those
// of attributes, ports and graphs. The syntax tree of too many would take a gigabyte.
func countDOTNodes(s string) int {
	isMark := func(c rune) bool { return c <= ' ' || strings.ContainsRune(`[]{};,:=->"`, c) }
	keywords := text.Set("strict graph digraph subgraph node edge")
	seen, seed := map[uint64]struct{}{}, maphash.MakeSeed()
	previous, inAttributes := "", false
	for s = strings.TrimSpace(s); s != "" && len(seen) <= text.MaxAgents; s = strings.TrimSpace(s) {
		n := strings.IndexFunc(s, isMark)
		isName := n != 0 || s[0] == '"'
		if s[0] == '"' {
			n = dotStringLength(s)
		} else if n < 0 {
			n = len(s)
		}
		token := s[:max(n, 1)]
		s = s[len(token):]
		inAttributes = token == "[" || inAttributes && token != "]"
		isOther := previous == "=" || previous == ":" || strings.HasSuffix(previous, "graph") || strings.HasPrefix(strings.TrimSpace(s), "=")
		if isName && !inAttributes && !isOther && !keywords[token] {
			seen[maphash.String(seed, strings.Trim(token, `"`))] = struct{}{}
		}
		previous = token
	}
	return len(seen)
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
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
	return len(s)
}
