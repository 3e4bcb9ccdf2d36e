package graph

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// naturalOrder sorts the nodes: integers by value, then the other names, with
// n2 before n10.
func (b *builder) naturalOrder() []int {
	order, values := make([]int, len(b.nodes)), make([]int, len(b.nodes))
	for i, n := range b.nodes {
		value, err := strconv.Atoi(n.id)
		if err != nil {
			value = math.MaxInt
		}
		order[i], values[i] = i, value
	}
	slices.SortFunc(order, func(i, j int) int {
		if values[i] == values[j] { // words, or 7 and 007
			return compareNames(b.nodes[i].id, b.nodes[j].id)
		}
		return cmp.Compare(values[i], values[j])
	})
	return order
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
