package agenda

import "math/bits"

// sortByTime is a radix sort, which keeps equal times in their order. It needs spare room of
// the entries' length, and returns whichever of the two holds the result, and then the other.
func sortByTime[T any](entries, spare []entry[T]) (sorted, other []entry[T]) {
	const digitBits, digits = 9, 1 << 9
	first, last := entries[0].at, entries[0].at
	for _, e := range entries {
		first, last = min(first, e.at), max(last, e.at)
	}
	for shift := 0; shift < bits.Len64(uint64(last-first)); shift += digitBits {
		var places [digits]int32
		for _, e := range entries {
			places[uint64(e.at-first)>>shift%digits]++
		}
		var next int32
		for digit, count := range &places {
			places[digit], next = next, next+count
		}
		for _, e := range entries {
			place := &places[uint64(e.at-first)>>shift%digits]
			spare[*place] = e
			*place++
		}
		entries, spare = spare, entries
	}
	return entries, spare
}
