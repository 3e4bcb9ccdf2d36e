package graph

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// naturalOrder sorts the nodes: integers by value, then the other names, with
// n2 before n10.
func (b *builder) naturalOrder() []int {
	type integer struct{ value, index int }
	var integers []integer
	var words []int
	for i, n := range b.nodes {
		if value, err := strconv.Atoi(n.id); err == nil {
			integers = append(integers, integer{value, i})
		} else {
			words = append(words, i)
		}
	}
	byName := func(i, j int) int { return compareNames(b.nodes[i].id, b.nodes[j].id) }
	slices.SortFunc(words, byName)
	slices.SortFunc(integers, func(p, q integer) int {
		if p.value == q.value { // 7 and 007
			return byName(p.index, q.index)
		}
		return cmp.Compare(p.value, q.value)
	})
	order := make([]int, 0, len(b.nodes))
	for _, p := range integers {
		order = append(order, p.index)
	}
	return append(order, words...)
}

// compareNames orders text by its bytes, except that a longer run of digits
// follows a shorter.
func compareNames(a, b string) int {
	for a != "" && b != "" {
		n, m := leadingDigits(a), leadingDigits(b)
		if n > 0 && m > 0 && n != m {
			return n - m
		}
		n = max(1, min(n, m))
		if c := strings.Compare(a[:n], b[:n]); c != 0 {
			return c
		}
		a, b = a[n:], b[n:]
	}
	return len(a) - len(b)
}

func leadingDigits(s string) int {
	digits, _ := text.CutDigits(s)
	return len(digits)
}

func isDigits(s string) bool { return leadingDigits(s) == len(s) }
