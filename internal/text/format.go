package text

import (
	"regexp"
	"strings"
)

// The formats that some reader takes, as [FormatOf] names them.
const (
	MatrixMarket = "Matrix Market"
	MATPOWER     = "a MATPOWER case"
	Pajek        = "Pajek"
	ARFF         = "ARFF"
	GML          = "GML"
	DOT          = "DOT"
	XML          = "XML"
	K7           = "a k7 trace"
)

// gap matches blanks and comments.
const gap = `(?:\s|(?:#|//).*\n|/\*(?s:.*?)\*/)`

// K7Header matches the line of headings in a k7 trace.
var K7Header = regexp.MustCompile(`(?im)^.*\b(?:datetime\b.*\bpdr|pdr\b.*\bdatetime)\b`)

// signatures tell formats by how they begin.
var signatures = []struct {
	format string
	start  *regexp.Regexp
}{
	{MatrixMarket, regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket`)},
	{"HTML", regexp.MustCompile(`(?i)^\s*<(!doctype html|html|table\b)`)},
	{XML, regexp.MustCompile(`(?i)^\s*<(\?xml|!--|!doctype|(\w+:)?graphml|gexf)`)},
	{DOT, regexp.MustCompile(`(?i)^` + gap + `*(strict\s+)?(di)?graph` + gap + `*("[^"]*"|[^\s{\["]+)?` + gap + `*\{`)},
	{GML, regexp.MustCompile(`(?i)^` + gap + `*(\w+\s+("[^"]*"|\S+)` + gap + `+){0,8}graph` + gap + `*\[`)},
	{Pajek, regexp.MustCompile(`(?im)^[ \t]*\*(vertices|network)\b`)},
	{MATPOWER, regexp.MustCompile(`(?m)^[ \t]*(function\s+(\w+|\[.*\])\s*=|(\w+\.)?(baseMVA\s*=|(bus|gen|branch)\s*=\s*\[))`)},
	{"a PYPOWER case", regexp.MustCompile(`(?m)^\s*ppc(\[|\s*=)`)},
	{"IEEE Common Data Format", regexp.MustCompile(`(?m)^BUS DATA FOLLOWS`)},
	{"a PSS/E case", regexp.MustCompile(`(?i)END OF (BUS|SYSTEM-WIDE) DATA|PSS.{0,4}E.*RAW`)},
	{ARFF, regexp.MustCompile(`(?im)^\s*@(relation|attribute)\s`)},
	{"DIMACS", regexp.MustCompile(`(?m)^p (edge|col|sp|max|min|tw) \d+ \d+\s*$`)},
	{"graph6", regexp.MustCompile(`^>>(graph|sparse|digraph)6<<`)},
	{"LEDA", regexp.MustCompile(`(?m)^LEDA\.GRAPH\b`)},
	{"UCINET DL", regexp.MustCompile(`(?i)^\s*dl[\s,]+n\s*=?\s*\d`)},
	{"GDF", regexp.MustCompile(`(?i)^\s*nodedef>`)},
	{"TSPLIB", regexp.MustCompile(`(?m)^(NODE_COORD|EDGE_WEIGHT)_SECTION`)},
	{"SNDlib", regexp.MustCompile(`^\?SNDlib`)},
	{"BRITE", regexp.MustCompile(`^Topology: \(`)},
	{"Tulip", regexp.MustCompile(`^\s*\(tlp\s`)},
	{"an array as NumPy prints it", regexp.MustCompile(`^\s*(array\(\[\[|\[\[ *[-\d.]+ +[-\d.])`)},
	{"YAML", regexp.MustCompile(`^(#.*\n)*(%YAML|---\n\s*(- |[\w"']+:)|[A-Za-z_]+:\n\s*(- |[ \t][\w"']+:( |\n)))`)},
	{K7, K7Header},
}

var jsonStart = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{])`)

// FormatOf names the format of decoded text, or returns "" for what may be a table.
func FormatOf(content string) string {
	head := withoutLastNumbers(content[:min(len(content), 1<<15)])
	for _, signature := range signatures {
		if signature.start.MatchString(head) {
			return signature.format
		}
	}
	if jsonStart.MatchString(head) && !isTitleOverTable(content) {
		return "JSON"
	}
	return ""
}

// withoutLastNumbers spares the signatures the rows of a table that end the text. It
// keeps the start of those, as some signatures end in a number or two.
func withoutLastNumbers(head string) string {
	const inRows, kept = "0123456789.eE+-,;: \t\r\n", 256
	return head[:min(len(head), len(strings.TrimRight(head, inRows))+kept)]
}

// isTitleOverTable tells one line of JSON above a table from a file of JSON.
func isTitleOverTable(content string) bool {
	first, rest, _ := strings.Cut(strings.TrimSpace(content), "\n")
	return strings.HasSuffix(strings.TrimSpace(first), "}") && rest != "" && !strings.ContainsAny(rest[len(rest)-1:], "}]")
}
