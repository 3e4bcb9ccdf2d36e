package text

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// A WordSet is words, in lower case, that play one part in a heading.
type WordSet map[string]bool

// Set makes a set of the words in a list.
func Set(list string) WordSet {
	set := WordSet{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// Any reports whether one of the words is in the set.
func (s WordSet) Any(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return s[word] })
}

// Without returns the words that are in none of the sets.
func Without(words []string, sets ...WordSet) []string {
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool { return inAny(word, sets) })
}

func inAny(word string, sets []WordSet) bool {
	return slices.ContainsFunc(sets, func(s WordSet) bool { return s[word] })
}

var symbolsAsWords = strings.NewReplacer("%", " percent ", "°", " deg ", "µ", "u", "μ", "u")

// Words cuts a heading into its words and numbers, in lower case, so that its
// spelling does not matter: "From Bus", "from_bus" and "fromBus" give the same. So
// does "frombus", if the known sets hold all of its parts.
func Words(heading string, known ...WordSet) []string {
	var words []string
	var word []rune
	endWord := func() {
		if len(word) > 0 {
			words = append(words, separate(strings.ToLower(string(word)), known)...)
		}
		word = word[:0]
	}
	for _, c := range symbolsAsWords.Replace(width.Fold.String(heading)) {
		if !unicode.IsLetter(c) && !unicode.IsDigit(c) && c != utf8.RuneError { // a garbled µs is not s
			endWord()
			continue
		}
		if n := len(word); n > 0 {
			// One small letter before a capital is no word, as in mS and dBm.
			capital := n > 1 && unicode.IsLower(word[n-1]) && unicode.IsUpper(c)
			if capital || unicode.IsDigit(c) != unicode.IsDigit(word[n-1]) {
				endWord()
			}
		}
		word = append(word, c)
	}
	endWord()
	return words
}

// separate cuts known words that were run together, and leaves any other whole.
func separate(word string, known []WordSet) []string {
	const longest, shortestPart = 30, 2
	if len(word) > longest || inAny(word, known) {
		return []string{word}
	}
	parts := make([][]string, len(word)+1) // of the beginning of each length
	parts[0] = []string{}
	for end := range parts {
		for start := 0; start <= end-shortestPart && parts[end] == nil; start++ {
			if parts[start] != nil && inAny(word[start:end], known) {
				parts[end] = append(slices.Clone(parts[start]), word[start:end])
			}
		}
	}
	if parts[len(word)] == nil {
		return []string{word}
	}
	return parts[len(word)]
}

// CutLetter cuts a heading of one word in two, if that is one of the letters joined to one
// of the stems, as in fbus and posx.
func CutLetter(words []string, letters, stems WordSet) []string {
	if len(words) != 1 || stems[words[0]] {
		return words
	}
	switch word, last := words[0], len(words[0])-1; {
	case letters[word[:1]] && stems[word[1:]]:
		return []string{word[:1], word[1:]}
	case letters[word[last:]] && stems[word[:last]]:
		return []string{word[:last], word[last:]}
	}
	return words
}
