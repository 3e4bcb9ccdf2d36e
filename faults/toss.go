package faults

// Toss is independent loss in a form that needs no [Transmission]. It draws the same
// losses as [Stack.Transmit]. The zero value loses nothing.
type Toss struct{ stream, threshold uint64 }

// Toss reports whether independent loss, if that, is all that links suffer.
func (s *Stack) Toss() (Toss, bool) {
	if len(s.links) == 1 && s.links[0].lossBelow != nil {
		return Toss{s.links[0].stream, *s.links[0].lossBelow}, true
	}
	return Toss{}, len(s.links) == 0
}

// Loses draws the fate of a link's transmission after count others.
func (t Toss) Loses(from, to int, count uint64) bool { return t.Losses(from, to, count, 1) == 1 }

// Losses draws the fates of a link's n transmissions after count others, for n up to 64.
// Bit i is set if transmission count + i is lost.
func (t Toss) Losses(from, to int, count uint64, n int) (lost uint64) {
	if t.threshold == 0 {
		return 0
	}
	last := randAt(t.stream^linkKey(from, to), count+uint64(n)).state + drawStride
	for range n {
		last -= eventStride
		lost = 2*lost + (mix(last)>>11-t.threshold)>>63
	}
	return lost
}
