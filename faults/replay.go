package faults

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/admmsim/admmsim/internal/text"
)

// volleyLength bounds the time between the first and last rows of one volley.
const volleyLength = time.Minute

// volley is one measurement of a sender on a channel. It holds until the next.
type volley struct {
	at       time.Duration      // into the trace
	delivery map[string]float64 // by receiver; one that heard nothing has no row
}

// history is a sender's volleys on one channel, in order of time.
type history struct {
	channel int
	volleys []volley
}

// delivery is by the latest volley or, before the first, by that one.
func (h *history) delivery(to string, at time.Duration) float64 {
	later := sort.Search(len(h.volleys), func(i int) bool { return h.volleys[i].at > at })
	return h.volleys[max(later-1, 0)].delivery[to]
}

// add takes the rows of one instant. They begin a new volley unless they come
// soon after the last began, from receivers that it does not have yet.
func (h *history) add(at time.Duration, rows []k7Row) {
	last := len(h.volleys) - 1
	if last < 0 || at-h.volleys[last].at > volleyLength || slices.ContainsFunc(rows, func(row k7Row) bool {
		_, repeated := h.volleys[last].delivery[row.To]
		return repeated
	}) {
		h.volleys, last = append(h.volleys, volley{at, map[string]float64{}}), last+1
	}
	for _, row := range rows {
		h.volleys[last].delivery[row.To] = row.Value
	}
}

// historiesOf sorts rows, which come in order of time, by sender and channel.
func historiesOf(rows []k7Row, start time.Time) map[string][]history {
	slices.SortStableFunc(rows, func(a, b k7Row) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.channel, b.channel))
	})
	histories := map[string][]history{}
	for len(rows) > 0 {
		first, n := rows[0], 1
		for n < len(rows) && rows[n].From == first.From && rows[n].channel == first.channel && rows[n].at.Equal(first.at) {
			n++
		}
		own := histories[first.From]
		if len(own) == 0 || own[len(own)-1].channel != first.channel {
			own = append(own, history{channel: first.channel})
		}
		own[len(own)-1].add(first.at.Sub(start), rows[:n])
		histories[first.From], rows = own, rows[n:]
	}
	return histories
}

// replay plays a k7 trace from the opening of the scope's window.
func (m *measuredLoss) replay(s Setting, content string) (Effect, error) {
	rows, notes, err := parseK7(m.File, content)
	if err != nil {
		return Effect{}, err
	}
	s.noteEach(notes)
	measurements := make([]text.LinkValue, len(rows))
	for i, row := range rows {
		measurements[i] = row.LinkValue
	}
	nodes := nodesOf(measurements)
	nodeOf := s.match(nodes)
	if err := s.requireCovered(m.File, nodeOf, nodes); err != nil {
		return Effect{}, err
	}
	start, speed := rows[0].at, cmp.Or(m.Speed, 1)
	length := rows[len(rows)-1].at.Sub(start)
	if rows, err = m.onChannel(rows); err != nil {
		return Effect{}, err
	}
	s.Note(fmt.Sprintf("%s: the trace lasts %v, which at speed=%g is %v of the run; its last state then holds",
		m.File, length, speed, nanoseconds(float64(length)/speed)))

	byNode, histories := historiesOf(rows, start), make([][]history, s.Agents)
	for agent, node := range nodeOf {
		histories[agent] = byNode[node]
	}
	var silence time.Duration
	heard := make([]bool, s.LinkCount())
	for number, link := range s.Links() {
		var longest time.Duration
		longest, heard[number] = longestSilence(histories[link.From], nodeOf[link.To])
		silence = max(silence, longest)
	}
	m.noteDead(s, func(link int) bool { return !heard[link] })
	return Effect{Patience: nanoseconds(2 * float64(silence) / speed), Transmit: func(t *Transmission) {
		own, at := histories[t.From], nanoseconds(float64(t.Now-s.Scope.At)*speed)
		if len(own) == 0 || !t.Rand.Chance(own[t.Rand.below(len(own))].delivery(nodeOf[t.To], at)) {
			t.Drop(CauseLoss)
		}
	}}, nil
}

func (m *measuredLoss) onChannel(rows []k7Row) ([]k7Row, error) {
	if m.Channel == nil {
		return rows, nil
	}
	var channels []int
	for _, row := range rows {
		channels = append(channels, row.channel)
	}
	rows = slices.DeleteFunc(rows, func(row k7Row) bool { return row.channel != *m.Channel && row.channel != anyChannel })
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s has no channel %d; its channels run from %d to %d", m.File, *m.Channel, slices.Min(channels), slices.Max(channels))
	}
	return rows, nil
}

// longestSilence is the longest time for which a link is dead on every channel
// and then comes back. It also reports whether the link ever delivers.
func longestSilence(histories []history, to string) (longest time.Duration, heard bool) {
	type span struct{ from, until time.Duration }
	var alive []span
	for _, h := range histories {
		for i, v := range h.volleys {
			if v.delivery[to] == 0 {
				continue
			}
			holds := span{0, Forever}
			if i > 0 {
				holds.from = v.at
			}
			if i+1 < len(h.volleys) {
				holds.until = h.volleys[i+1].at
			}
			alive = append(alive, holds)
		}
	}
	slices.SortFunc(alive, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	var reached time.Duration
	for _, s := range alive {
		longest, reached = max(longest, s.from-reached), max(reached, s.until)
	}
	return longest, alive != nil
}
