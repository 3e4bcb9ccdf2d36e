package faults

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/text"
)

// replay plays a k7 trace from the opening of the scope's window.
func (m *measuredLoss) replay(s Setting, f *text.File) (Effect, error) {
	trace, err := links.ReadK7(f, m.Delivery)
	s.noteEach(f.Notes)
	if err != nil {
		return Effect{}, err
	}
	nodeOf, err := m.placeInTrace(s, trace)
	if err != nil {
		return Effect{}, err
	}
	bySender, err := m.onChannel(trace.Histories)
	if err != nil {
		return Effect{}, err
	}
	speed := cmp.Or(m.Speed, 1)
	s.Note(fmt.Sprintf("%s: the trace lasts %v, which at speed=%g is %v of the run; its last state then holds",
		m.File, trace.Length, speed, nanoseconds(float64(trace.Length)/speed)))

	var silence time.Duration
	var worst float64
	heard := make([]bool, s.LinkCount())
	channelsOf := make([][]links.Series, s.LinkCount())
	for number, link := range s.Links() {
		channelsOf[number] = seriesOf(bySender, nodeOf[link.From], nodeOf[link.To])
		var longest time.Duration
		longest, heard[number] = longestSilence(channelsOf[number])
		silence = max(silence, longest)
		worst = max(worst, worstTries(channelsOf[number]))
	}
	m.noteDead(s, func(link int) bool { return !heard[link] })
	return Effect{Traits: Intermittent | KillsLinks, Patience: nanoseconds(2 * float64(silence) / speed), MeanTries: worst, Transmit: func(t *Transmission) {
		channels, at := channelsOf[t.Link], nanoseconds(float64(t.Now-s.Scope.At)*speed)
		if len(channels) == 0 || !t.Rand.Chance(channels[t.Rand.below(len(channels))].At(at)) {
			t.Drop(CauseLoss)
		}
	}}, nil
}

// placeInTrace returns each agent's node, or "" if only rows for any node cover it.
func (m *measuredLoss) placeInTrace(s Setting, trace *links.Trace) ([]string, error) {
	nodes := links.NodesOf(trace.Means)
	if !trace.AnyNode {
		nodeOf := s.match(nodes)
		return nodeOf, s.requireCovered(m.File, nodeOf, nodes)
	}
	s.Note(m.File + ": rows with no src or no dst serve for the links that have no row of their own")
	for _, h := range trace.Histories {
		nodes = slices.AppendSeq(append(nodes, h.From), maps.Keys(h.To))
	}
	slices.Sort(nodes)
	return s.match(slices.Compact(nodes)), nil
}

// onChannel returns, for each sender, the histories that the run uses.
func (m *measuredLoss) onChannel(histories []links.History) (map[string][]links.History, error) {
	bySender := map[string][]links.History{}
	var channels []int
	for _, h := range histories {
		channels = append(channels, h.Channel)
		if m.Channel == nil || h.Channel == *m.Channel || h.Channel == links.AnyChannel {
			bySender[h.From] = append(bySender[h.From], h)
		}
	}
	if len(bySender) == 0 {
		return nil, fmt.Errorf("%s has no channel %d; its channels run from %d to %d", m.File, *m.Channel, slices.Min(channels), slices.Max(channels))
	}
	return bySender, nil
}

// seriesOf returns a link's series on each of its sender's channels, or nil if it was
// never measured. Rows that name both its ends come first, then those for any node.
func seriesOf(bySender map[string][]links.History, from, to string) []links.Series {
	for _, ends := range []nodePair{{from, to}, {from, ""}, {"", to}, {"", ""}} {
		var channels []links.Series
		measured := false
		for _, h := range bySender[ends.from] {
			channels = append(channels, h.To[ends.to])
			measured = measured || h.To[ends.to] != nil
		}
		if measured {
			return channels
		}
	}
	return nil
}

// longestSilence is the longest time for which a link is dead on every channel
// and then comes back. It also reports whether the link ever delivers.
func longestSilence(channels []links.Series) (longest time.Duration, heard bool) {
	type span struct{ from, until time.Duration }
	var alive []span
	for _, series := range channels {
		for i, state := range series {
			if state.Delivery == 0 {
				continue
			}
			holds := span{state.At, Forever}
			if i+1 < len(series) {
				holds.until = series[i+1].At
			}
			alive = append(alive, holds)
		}
	}
	slices.SortFunc(alive, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	var reached time.Duration
	for _, s := range alive {
		longest = max(longest, s.from-reached)
		reached = max(reached, s.until)
	}
	return longest, alive != nil
}

// worstTries supposes that only the link's poorest channel delivers at all.
func worstTries(channels []links.Series) (worst float64) {
	for _, series := range channels {
		for _, state := range series {
			worst = max(worst, tries(state.Delivery/float64(len(channels))))
		}
	}
	return worst
}
