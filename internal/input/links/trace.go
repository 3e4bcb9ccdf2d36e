package links

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"
	"time"

	"github.com/admmsim/admmsim/internal/text"
)

// A Trace is how well links delivered, over time and on each channel.
type Trace struct {
	Length    time.Duration
	Histories []History // by sender, then by channel
	Means     []Link    // each link between named nodes that has a row, with its mean
	AnyNode   bool      // some rows name no sender or no receiver, and so serve for any
}

// A History is what was heard of a sender on one channel. The node "" is any node.
type History struct {
	From    string
	Channel int
	To      map[string]Series // by receiver
}

// A Series is the states of one link on one channel, in order of time. Before the
// first, the link delivers nothing.
type Series []State

// A State holds from its time into the trace until the next.
type State struct {
	At       time.Duration
	Delivery float64
}

// At returns the probability of delivery at a time.
func (s Series) At(at time.Duration) float64 {
	later := sort.Search(len(s), func(i int) bool { return s[i].At > at })
	if later == 0 {
		return 0
	}
	return s[later-1].Delivery
}

// The two meanings of a trace's rows.
const asVolleys, asChanges = "volleys", "changes"

// ReadK7 reads a file for which [IsK7] holds.
func ReadK7(f *text.File, p Delivery) (*Trace, error) {
	if p != (Delivery{Rows: p.Rows}) {
		return nil, fmt.Errorf("%s is a k7 trace, whose columns are fixed; leave out from, to, column, layout, header, values and percent", f.Path)
	}
	rows := readK7(f)
	if f.Err != nil {
		return nil, f.Err
	}
	t := &Trace{Length: rows[len(rows)-1].at}
	t.listLinks(rows)
	volleys := groupVolleys(rows)
	meaning := p.Rows
	if meaning == "" {
		meaning = meaningOf(rows, slices.ContainsFunc(volleys, leavesOut))
		switch meaning {
		case "":
			return nil, f.Errorf(0, "cannot tell whether a link with no row was not heard or is unchanged; say which with rows=volleys or rows=changes")
		case asVolleys:
			f.Notef(0, "took the rows as volleys, so a node with no row heard nothing (rows=volleys)")
		case asChanges:
			f.Notef(0, "took each row as changing only its own link (rows=changes)")
		}
	}
	if meaning == asChanges {
		t.playChanges(rows)
	} else {
		t.playVolleys(volleys)
	}
	return t, nil
}

func (t *Trace) listLinks(rows []k7Row) {
	seen := map[[2]string]bool{}
	for _, row := range rows {
		ends := [2]string{row.From, row.To}
		if row.From == "" || row.To == "" {
			t.AnyNode = true
		} else if !seen[ends] {
			t.Means = append(t.Means, row.Link)
			seen[ends] = true
		}
	}
}

// meaningOf tells a testbed's trace from a simulator's, or returns "". In a testbed the
// nodes send in turn, and silence leaves no row. A simulator's trace opens with every
// sender at once, and must write a zero to take a link away.
func meaningOf(rows []k7Row, differs bool) string {
	type instant struct {
		at      time.Duration
		channel int
	}
	senderAt := map[instant]string{}
	all, opening := map[string]bool{}, map[string]bool{}
	overlaps, zeros := 0, false
	for _, row := range rows {
		all[row.From] = true
		if row.at == 0 {
			opening[row.From] = true
		}
		if other, seen := senderAt[instant{row.at, row.channel}]; seen && other != row.From {
			overlaps++
		}
		senderAt[instant{row.at, row.channel}] = row.From
		zeros = zeros || row.Value == 0
	}
	switch {
	case !differs:
		return asVolleys
	case len(all) > 1 && len(opening) == len(all):
		return asChanges
	case !zeros && 10*overlaps < len(senderAt):
		return asVolleys
	}
	return ""
}

// volleyLength bounds the time between the first and last rows of one volley.
const volleyLength = time.Minute

// A volley is what came of one burst of packets from a sender on a channel.
type volley struct {
	k7Row                    // its first
	heard map[string]float64 // by receiver; one that heard nothing has no row
}

func bySenderAndChannel(a, b k7Row) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.channel, b.channel))
}

// groupVolleys returns the volleys of each sender and channel. The rows of an instant
// begin a new volley unless they come soon after the last began, from receivers that
// it does not have yet.
func groupVolleys(rows []k7Row) [][]volley {
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, bySenderAndChannel)
	var all [][]volley
	for from, to := 0, 0; from < len(rows); from = to {
		first := rows[from]
		for to < len(rows) && bySenderAndChannel(first, rows[to]) == 0 && rows[to].at == first.at {
			to++
		}
		if from == 0 || bySenderAndChannel(first, rows[from-1]) != 0 {
			all = append(all, nil)
		}
		own := &all[len(all)-1]
		if len(*own) == 0 || !(*own)[len(*own)-1].takes(rows[from:to]) {
			*own = append(*own, volley{first, map[string]float64{}})
		}
		for _, row := range rows[from:to] {
			(*own)[len(*own)-1].heard[row.To] = row.Value
		}
	}
	return all
}

func (v volley) takes(rows []k7Row) bool {
	return rows[0].at-v.at <= volleyLength && !slices.ContainsFunc(rows, func(row k7Row) bool {
		_, repeated := v.heard[row.To]
		return repeated
	})
}

// silenced lists the receivers that heard the volley before i, and have no row in i.
func silenced(volleys []volley, i int) []string {
	var receivers []string
	for to, delivery := range volleys[max(i-1, 0)].heard {
		if _, listed := volleys[i].heard[to]; !listed && delivery > 0 {
			receivers = append(receivers, to)
		}
	}
	return receivers
}

func leavesOut(volleys []volley) bool {
	for i := range volleys {
		if silenced(volleys, i) != nil {
			return true
		}
	}
	return false
}

// playVolleys lets the first volley hold from the start. A link's mean is over all the
// volleys of its sender.
func (t *Trace) playVolleys(all [][]volley) {
	sums, counts := map[[2]string]float64{}, map[string]float64{}
	for _, volleys := range all {
		h := History{volleys[0].From, volleys[0].channel, map[string]Series{}}
		volleys[0].at = 0
		counts[h.From] += float64(len(volleys))
		for i, v := range volleys {
			for to, delivery := range v.heard { // each has a series and a sum of its own, so the order is free
				h.To[to] = append(h.To[to], State{v.at, delivery})
				sums[[2]string{h.From, to}] += delivery
			}
			for _, to := range silenced(volleys, i) {
				h.To[to] = append(h.To[to], State{v.at, 0})
			}
		}
		t.Histories = append(t.Histories, h)
	}
	for i, link := range t.Means {
		t.Means[i].Value = sums[[2]string{link.From, link.To}] / counts[link.From]
	}
}

// playChanges lets a row with no channel change all of its sender's. A link's mean is
// over time and those channels.
func (t *Trace) playChanges(rows []k7Row) {
	bySender := map[string]map[int]History{}
	for _, row := range rows {
		if bySender[row.From] == nil {
			bySender[row.From] = map[int]History{}
		}
		if _, seen := bySender[row.From][row.channel]; !seen {
			bySender[row.From][row.channel] = History{row.From, row.channel, map[string]Series{}}
		}
	}
	for _, channels := range bySender {
		if len(channels) > 1 {
			delete(channels, AnyChannel)
		}
	}
	for _, row := range rows {
		for channel, h := range bySender[row.From] {
			if row.channel == channel || row.channel == AnyChannel {
				h.To[row.To] = append(h.To[row.To], State{row.at, row.Value})
			}
		}
	}
	for _, from := range slices.Sorted(maps.Keys(bySender)) {
		for _, channel := range slices.Sorted(maps.Keys(bySender[from])) {
			t.Histories = append(t.Histories, bySender[from][channel])
		}
	}
	for i, link := range t.Means {
		channels := bySender[link.From]
		var sum float64
		for _, channel := range slices.Sorted(maps.Keys(channels)) {
			sum += channels[channel].To[link.To].mean(t.Length)
		}
		t.Means[i].Value = sum / float64(len(channels))
	}
}

func (s Series) mean(length time.Duration) float64 {
	if length == 0 {
		return s.At(0)
	}
	var sum float64
	until := length
	for _, state := range slices.Backward(s) {
		sum += state.Delivery * float64(until-state.At)
		until = state.At
	}
	return sum / float64(length)
}
