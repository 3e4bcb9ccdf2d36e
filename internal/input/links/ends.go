package links

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// Ends are the columns that hold the two nodes of each link.
type Ends struct {
	From, To int
	Assumed  bool // neither the user nor plain headings named them
	Guessed  bool // no heading did
	Oriented bool // it is known which one sends
}

// FindEnds finds the ends by the user's word, by the headings, or as the only columns
// that can hold nodes, apart from those that are taken. Without a header they are the
// first two. It refuses a table that can be read in more than one way.
func (t *Table) FindEnds(taken ...int) (ends Ends, err error) {
	switch {
	case t.given.From != "" || t.given.To != "":
		return t.pickEnds()
	case t.Header == nil:
		ends, err = t.firstEnds(taken)
	default:
		ends, err = t.headedEnds(taken)
	}
	if err == nil && ends.Guessed {
		err = t.checkGuess(ends)
	}
	return ends, err
}

func (t *Table) headedEnds(taken []int) (Ends, error) {
	if len(t.Rows) > 0 && len(t.Rows[0].Cells) == len(t.Header)+1 && runningNumber(t.Sample(0)) && !table.IsChain(t.Rows) {
		return Ends{}, t.refusef("the header (%s) is one name short, and the first column may only number the rows", t.Headings())
	}
	pairs := table.Where(headedPairs(t.Header), func(p headedPair) bool { return t.bearsOut(p, taken) })
	if len(pairs) == 0 {
		return t.remainingEnds(taken)
	}
	best := pairs[0]
	for _, other := range pairs[1:] {
		if other.rank == best.rank && !t.sameLinks(best, other) {
			return Ends{}, t.refusef("both %s and %s may be the ends of a link", t.Headings(best.from, best.to), t.Headings(other.from, other.to))
		}
	}
	return Ends{From: best.from, To: best.to, Assumed: best.rank > nodeEnds, Oriented: true}, nil
}

// Advice tells the user how to name the ends.
func (t *Table) Advice() string { return "name the ends with " + t.Choice + "from=COLUMN,to=COLUMN" }

func (t *Table) refusef(format string, args ...any) error {
	return t.Errorf(0, "%s; %s", fmt.Sprintf(format, args...), t.Advice())
}

// NoDirection is the refusal for ends that are not oriented, where that matters.
func (t *Table) NoDirection(ends Ends) error {
	return t.refusef("cannot tell which of %s and %s sends", t.Describe(ends.From), t.Describe(ends.To))
}

// runningNumber reports whether the cells are consecutive whole numbers, in any order.
func runningNumber(cells []string) bool {
	numbers := table.WholeNumbers(cells)
	return len(numbers) > 2 && slices.Max(numbers)-slices.Min(numbers) == len(cells)-1 && table.Distinct(cells)
}

func (t *Table) pickEnds() (Ends, error) {
	if t.given.From == "" || t.given.To == "" {
		return Ends{}, t.Errorf(0, "give both from= and to=")
	}
	ends := Ends{From: t.Pick("from=", t.given.From), To: t.Pick("to=", t.given.To), Oriented: true}
	if ends.From == ends.To {
		t.Failf(0, "from= and to= are both %s; a link has two ends", t.Describe(ends.From))
	}
	return ends, t.Err
}

// bearsOut reports whether the cells agree with headings that are not sure by themselves.
func (t *Table) bearsOut(p headedPair, taken []int) bool {
	switch {
	case slices.Contains(taken, p.from) || slices.Contains(taken, p.to):
		return false
	case p.rank < letterEnds:
		return true
	}
	from, to := t.Sample(p.from), t.Sample(p.to)
	return mayBeNodes(from) && mayBeNodes(to) && (p.rank != otherNumbered || table.Shared(from, to) > 0)
}

// sameLinks reports whether two pairs of columns give one network under two sets of names.
func (t *Table) sameLinks(p, q headedPair) bool {
	a := slices.Concat(t.Sample(p.from), t.Sample(p.to))
	b := slices.Concat(t.Sample(q.from), t.Sample(q.to))
	renamed := map[string]string{}
	for i, name := range a {
		if other, seen := renamed[name]; seen && other != b[i] {
			return false
		}
		renamed[name] = b[i]
	}
	return len(renamed) == len(table.SetOf(b))
}

// mayBeNodes rules out the columns of fractions, of truth values and of nothing.
func mayBeNodes(cells []string) bool {
	other := table.Count(cells, func(cell string) bool {
		_, truth := text.Truth(cell)
		return truth || cell == "" || cell[0] == '{' || !strings.ContainsFunc(cell, isAlphanumeric)
	})
	return 4*table.Count(cells, text.Fraction) <= len(cells) && 2*other <= len(cells)
}

func isAlphanumeric(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }

// remainingEnds takes the two columns that are left when all that cannot hold nodes
// are ruled out.
func (t *Table) remainingEnds(taken []int) (Ends, error) {
	left := t.Columns(taken...)
	for _, narrow := range []func([]int) []int{t.withoutLinkNames, t.withoutQuantities, t.withoutID, t.namedAsNodes, t.sharingWords} {
		if len(left) > 2 && len(left) <= widestLinkTable {
			left = narrow(left)
		}
	}
	switch {
	case len(left) < 2:
		return Ends{}, t.refusef("found no two columns of nodes among %s", t.Headings())
	case len(left) > 2:
		return Ends{}, t.refusef("cannot tell which two of %s are the ends of a link", t.Headings())
	}
	first, second := endWords(t.Header[left[0]]), endWords(t.Header[left[1]])
	ends := Ends{From: left[0], To: left[1], Assumed: true, Guessed: true, Oriented: true}
	switch {
	case isSide(first, fromWords) || isSide(second, toWords) || countsUp(first, second):
	case isSide(second, fromWords) || isSide(first, toWords) || countsUp(second, first):
		ends.From, ends.To = ends.To, ends.From
	default:
		ends.Oriented = false
	}
	return ends, nil
}

// countsUp recognises the headings a and b, or 0 and 1.
func countsUp(first, second []string) bool {
	return len(first) == 1 && len(second) == 1 && slices.Contains(sidePairs, sidePair{first[0], second[0], ordinal})
}

func (t *Table) withoutLinkNames(columns []int) []int {
	return slices.DeleteFunc(columns, func(k int) bool {
		return (k == 0 && t.Header[k] == "" || linkWords.Any(endWords(t.Header[k]))) && table.Distinct(t.Sample(k))
	})
}

func (t *Table) withoutQuantities(columns []int) []int {
	return slices.DeleteFunc(columns, func(k int) bool { return quantityWords.Any(endWords(t.Header[k])) || !mayBeNodes(t.Sample(k)) })
}

// withoutID drops a column headed id from beside two that share their names. In a
// table of id, parent and depth, though, the id is a node.
func (t *Table) withoutID(columns []int) []int {
	rest := slices.DeleteFunc(slices.Clone(columns), func(k int) bool {
		return slices.Contains([]string{"id", "index", "idx", "no", "nr"}, strings.Join(endWords(t.Header[k]), " ")) && table.Distinct(t.Sample(k))
	})
	if len(rest) != 2 || table.Shared(t.Sample(rest[0]), t.Sample(rest[1])) == 0 {
		return columns
	}
	first, second := endWords(t.Header[rest[0]]), endWords(t.Header[rest[1]])
	if speaksOfNode(first) != speaksOfNode(second) {
		return columns
	}
	return rest
}

var relationWords = text.Set("neighbor neighbour next successor predecessor")

func speaksOfNode(words []string) bool {
	return NodeWords.Any(words) || sideWords.Any(words) || relationWords.Any(words)
}

// namedAsNodes keeps two columns with such headings as node and neighbour.
func (t *Table) namedAsNodes(columns []int) []int {
	named := table.Where(columns, func(k int) bool {
		words := endWords(t.Header[k])
		return slices.Contains(words, "node") || relationWords.Any(words)
	})
	if len(named) == 2 && table.Shared(t.Sample(named[0]), t.Sample(named[1])) > 0 {
		return named
	}
	return columns
}

// sharingWords keeps two columns that draw on the same words, beside one of numbers.
func (t *Table) sharingWords(columns []int) []int {
	words := slices.DeleteFunc(slices.Clone(columns), func(k int) bool { return slices.ContainsFunc(t.Sample(k), text.Numeric) })
	if len(columns) == 3 && len(words) == 2 && table.Shared(t.Sample(words[0]), t.Sample(words[1])) > 0 {
		return words
	}
	return columns
}

// firstEnds takes the first two columns of a table with no header, or those around
// an arrow, unless one of them looks like no end and another column does.
func (t *Table) firstEnds(taken []int) (Ends, error) {
	columns := t.Columns(taken...)
	if len(columns) < 2 {
		columns = []int{0, 1}
	}
	ends := Ends{From: columns[0], To: columns[1], Assumed: true, Guessed: true, Oriented: true}
	if len(columns) == 2 {
		return ends, nil
	}
	if arrow := t.Arrow(); arrow != "" {
		ends.To = 2
		if arrow == "<-" || arrow == "←" {
			ends.From, ends.To = 2, 0
		}
		return ends, nil
	}
	samples := [2][]string{t.Sample(ends.From), t.Sample(ends.To)}
	for side, suspect := range samples {
		partner := samples[1-side]
		why := whyNoEnd(suspect, partner)
		if why == "" {
			continue
		}
		for _, k := range columns[2:min(len(columns), widestLinkTable)] {
			if other := t.Sample(k); linksAsWell(partner, other, suspect) {
				return ends, t.refusef("%s %s, so the ends may be %s and %s", t.Describe(columns[side]), why, t.Describe(columns[1-side]), t.Describe(k))
			}
		}
	}
	return ends, nil
}

// Arrow returns the sign that stands between the two nodes in every row, or "".
func (t *Table) Arrow() string {
	signs := t.Sample(1)
	if t.Width() < 3 || len(table.SetOf(signs)) != 1 || strings.Trim(signs[0], "<->=–—→←↔:~") != "" {
		return ""
	}
	return signs[0]
}

const isRunningNumber = "is a running number"

// whyNoEnd says what is odd about a column as an end of the links, or nothing.
func whyNoEnd(column, partner []string) string {
	switch {
	case len(column) < 3:
	case table.Distinct(column) && table.Distinct(partner) && table.Shared(column, partner) >= len(column)-1: // a path or a ring
	case runningNumber(column):
		return isRunningNumber
	case table.Shared(column, partner) > 0:
	case table.Distinct(column):
		return "has another name in every row"
	case len(table.SetOf(column)) == 1 && !text.Numeric(column[0]):
		return "is the same word in every row"
	}
	return ""
}

// linksAsWell reports whether other gives partner as good a network as suspect does.
func linksAsWell(partner, other, suspect []string) bool {
	return mayBeNodes(other) && len(table.SetOf(other)) > 1 && table.Shared(partner, other) > 0 && selfLoops(other, partner) <= selfLoops(suspect, partner)
}

func selfLoops(from, to []string) int {
	n := 0
	for i, name := range from {
		if name == to[i] {
			n++
		}
	}
	return n
}

// checkGuess refuses guessed ends that make no network: fractions or halves of brackets
// for names, links of which no two meet, or the rows' own numbers.
func (t *Table) checkGuess(ends Ends) error {
	from, to := t.Sample(ends.From), t.Sample(ends.To)
	names := slices.Concat(from, to)
	// Names such as 1.2 show themselves by standing at both ends.
	if odd := table.Where(names, text.Fraction); 8*len(odd) > len(names) && 4*table.Shared(table.Where(from, text.Fraction), to) < len(table.SetOf(odd)) {
		return t.refusef("%s and %s hold fractions such as %s, which are no names of nodes", t.Describe(ends.From), t.Describe(ends.To), odd[0])
	}
	for _, name := range slices.Concat(from[:min(len(from), 1)], to[:min(len(to), 1)]) {
		if opensBracket(name) {
			return t.Errorf(0, "the bracket in %s would be part of a node's name; remove the brackets, or %s", phrase.Quote(name), t.Advice())
		}
	}
	if len(from) > 2 && len(from) == len(t.Rows) && table.Distinct(names) {
		return t.refusef("with %s and %s as the ends, no two links meet", t.Describe(ends.From), t.Describe(ends.To))
	}
	for _, pair := range [][2]int{{ends.From, ends.To}, {ends.To, ends.From}} {
		if t.numbersTheLinks(pair[0], pair[1]) {
			return t.refusef("%s is a running number, and may only count the rows", t.Describe(pair[0]))
		}
	}
	return nil
}

func opensBracket(cell string) bool {
	return strings.ContainsAny(cell, "([{") && !strings.ContainsAny(cell, ")]}")
}

// numbersTheLinks tells a headed column of ids from the children in a tree, which are a
// running number too: its heading speaks of links, or it makes self-loops, and the
// partner's heading is no such word as parent.
func (t *Table) numbersTheLinks(column, partner int) bool {
	if max(column, partner) >= len(t.Header) {
		return false
	}
	ids, others := t.Sample(column), t.Sample(partner)
	if words := endWords(t.Header[partner]); sideWords.Any(words) || relationWords.Any(words) || whyNoEnd(ids, others) != isRunningNumber {
		return false
	}
	return linkWords.Any(endWords(t.Header[column])) || selfLoops(ids, others) > 0
}
