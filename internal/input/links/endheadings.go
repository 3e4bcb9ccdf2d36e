package links

import (
	"cmp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// This file finds the headings of a link's two ends. Each is a word for a side and
// then a stem, which the two share: from_bus and to_bus, node1 and node2.

var (
	// NodeWords are what headings call a node, or its name.
	NodeWords = text.Set(`node nodes vertex bus id idx index no nr num number name label agent host router switch station site
		mote sensor device peer ip mac addr address endnodes endpoint terminal junction substation`)
	nameWords = text.Set("name label")
	// linkWords head a column that names the links themselves.
	linkWords = text.Set("line edge branch link arc row unnamed record key")
	// quantityWords head a column that holds something else than nodes.
	quantityWords = text.Set(`weight w cost length distance dist capacity bandwidth rate rating limit count value time timestamp date
		datetime year lat lon latitude longitude port kv voltage resistance reactance power packets bytes latency delay rtt loss
		pdr rssi lqi snr channel type status color colour km ms probability`)
	// placeholders are the stems of headings that programs make up, as in col1, col2.
	placeholders = text.Set("col column var field feature attr")
)

// A sidePair is the words for the sending and the receiving end.
type sidePair struct {
	from, to string
	kind     sideKind
}

type sideKind int

const (
	directional sideKind = iota // these mean the ends of a link, whatever the stem
	alone                       // these do if there is no stem, or a node
	ordinal                     // these only count two of something
)

var sidePairs = []sidePair{
	{"source", "target", directional}, {"from", "to", directional}, {"src", "dst", directional},
	{"sender", "receiver", directional}, {"origin", "destination", directional}, {"source", "destination", directional},
	{"src", "dest", directional}, {"source", "dest", directional}, {"orig", "dest", directional}, {"src", "tgt", directional},
	{"source", "sink", directional}, {"transmitter", "receiver", directional}, {"von", "nach", directional},
	{"tx", "rx", alone}, {"start", "end", alone}, {"begin", "end", alone}, {"tail", "head", alone}, {"init", "term", alone},
	{"parent", "child", alone}, {"client", "server", alone}, {"send", "recv", alone}, {"sending", "receiving", alone},
	{"f", "t", alone}, {"i", "j", alone}, {"u", "v", alone},
	{"0", "1", ordinal}, {"1", "2", ordinal}, {"a", "b", ordinal}, {"first", "second", ordinal}, {"one", "two", ordinal},
}

// sideWords are all the words of sidePairs; fromWords and toWords are the directional ones.
var sideWords, fromWords, toWords = sideSets()

func sideSets() (all, from, to text.WordSet) {
	all, from, to = text.WordSet{}, text.WordSet{}, text.WordSet{}
	for _, pair := range sidePairs {
		all[pair.from], all[pair.to] = true, true
		if pair.kind == directional {
			from[pair.from], to[pair.to] = true, true
		}
	}
	return all, from, to
}

func endWords(heading string) []string {
	words := text.Words(heading, NodeWords, sideWords, linkWords, quantityWords)
	if len(words) == 1 && len(words[0]) < len("fbus") {
		return words
	}
	return text.CutLetter(words, sideWords, NodeWords)
}

// How surely two headings name the ends, the surest first.
const (
	plainEnds     = iota // from and to
	nodeEnds             // from_bus and to_bus
	mixedEnds            // source and to_id
	numberedEnds         // bus0 and bus1
	labelEnds            // from_name and to_name, which may repeat
	letterEnds           // i and j
	otherEnds            // from_city and to_city
	otherNumbered        // city1 and city2
	notEnds
)

// A headedPair is two columns whose headings may name the ends.
type headedPair struct{ from, to, rank int }

// widestLinkTable bounds the search for pairs. A wider table is a matrix.
const widestLinkTable = 200

// headedPairs returns the pairs of headings that may name the ends, the surest first.
func headedPairs(header []string) []headedPair {
	words := make([][]string, min(len(header), widestLinkTable))
	var sided []int
	for k := range words {
		words[k] = endWords(header[k])
		if sideWords.Any(words[k]) {
			sided = append(sided, k)
		}
	}
	var pairs []headedPair
	for _, from := range sided {
		for _, to := range sided {
			if rank := rankEnds(words[from], words[to], words); rank != notEnds && from != to {
				pairs = append(pairs, headedPair{from, to, rank})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b headedPair) int { return cmp.Compare(a.rank, b.rank) })
	return pairs
}

func rankEnds(from, to []string, all [][]string) int {
	rank := notEnds
	for _, pair := range sidePairs {
		if !slices.Contains(from, pair.from) || !slices.Contains(to, pair.to) {
			continue
		}
		stem := dropWord(from, pair.from)
		if slices.Equal(stem, dropWord(to, pair.to)) && (pair.kind != ordinal || !isSeries(stem, all)) {
			rank = min(rank, rankStem(stem, pair.kind))
		}
	}
	if rank > mixedEnds && isSide(from, fromWords) && isSide(to, toWords) && !nameWords.Any(from) && !nameWords.Any(to) {
		return mixedEnds
	}
	return rank
}

func rankStem(stem []string, kind sideKind) int {
	other := text.Without(stem, NodeWords, text.WordSet{"end": true}) // MATLAB writes EndNodes_1
	switch {
	case len(stem) == 0:
		return [...]int{directional: plainEnds, alone: letterEnds, ordinal: notEnds}[kind]
	case len(other) == 0 && nameWords.Any(stem):
		return labelEnds
	case len(other) == 0 && kind == directional:
		return nodeEnds
	case len(other) == 0:
		return numberedEnds
	case quantityWords.Any(other) || placeholders.Any(other) || len(strings.Join(other, "")) < 3:
		return notEnds
	case kind == directional:
		return otherEnds
	}
	return otherNumbered
}

// isSide reports whether a heading is one of the sides, and otherwise only a node.
func isSide(words []string, sides text.WordSet) bool {
	rest := text.Without(words, NodeWords)
	return len(rest) == 1 && sides[rest[0]]
}

// isSeries reports whether more than two headings count the same stem.
func isSeries(stem []string, all [][]string) bool {
	members := 0
	for _, words := range all {
		counts := func(word string) bool {
			return (len(word) == 1 || text.Numeric(word)) && slices.Equal(dropWord(words, word), stem)
		}
		if slices.ContainsFunc(words, counts) {
			members++
		}
	}
	return members > 2
}

func dropWord(words []string, word string) []string {
	i := slices.Index(words, word)
	return slices.Concat(words[:i], words[i+1:])
}

// namesEnds reports whether two of the cells are headings for the ends of a link.
func namesEnds(cells []string) bool {
	pairs := headedPairs(cells)
	return len(pairs) > 0 && pairs[0].rank != otherNumbered
}
