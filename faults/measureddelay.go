package faults

import (
	"fmt"
	"slices"
	"time"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

var measuredDelayEntry = Entry{
	Name: "measured", Kinds: []Kind{KindDelay},
	Help: "takes as long as a real network did: a latency matrix or the output of ping",
	New:  func() Model { return &measuredDelay{} },
}

type measuredDelay struct {
	File string `param:"file" is:"file,required" help:"a matrix with senders as rows; lines of sender, receiver and time; or the output of ping"`
	links.Latency
	Spread bool `param:"spread" help:"deals the agents to a table's nodes in turn, whatever their names"`
}

func (m *measuredDelay) Bind(s Setting) (Effect, error) {
	f, err := text.Open(m.File, s.ReadFile)
	if err != nil {
		return Effect{}, err
	}
	if links.IsPing(f.Text) {
		return m.likePing(s, links.ReadPing(f.Text))
	}
	return m.fromTable(s, f)
}

// likePing gives each message half of a round trip drawn from the file.
func (m *measuredDelay) likePing(s Setting, p links.Ping) (Effect, error) {
	if p.RoundTrips == nil {
		return Effect{}, fmt.Errorf("%s has no replies, so no times; ping a host that answers, without -q", m.File)
	}
	if p.Rounded > 0 {
		s.Note(fmt.Sprintf("%s: took half the bound for %s such as time<1ms", m.File, phrase.Count(p.Rounded, "time")))
	}
	if p.Received < p.Sent {
		s.Note(fmt.Sprintf("%s: %.0f of %.0f pings were lost, which counts only where the file is given to --loss", m.File, p.Sent-p.Received, p.Sent))
	}
	const oneWay = float64(time.Millisecond) / 2
	var sum float64
	for _, ms := range p.RoundTrips {
		sum += ms
	}
	return timed(KindDelay, nanoseconds(oneWay*sum/float64(len(p.RoundTrips))), func(r *Rand) float64 {
		return oneWay * p.RoundTrips[r.below(len(p.RoundTrips))]
	}), nil
}

func (m *measuredDelay) fromTable(s Setting, f *text.File) (Effect, error) {
	found, err := links.ReadLatency(f, m.Latency)
	s.noteEach(f.Notes)
	if err != nil {
		return Effect{}, err
	}
	nodeOf, err := m.place(s, found.Nodes)
	if err != nil {
		return Effect{}, err
	}
	measured, delays := s.byPair(m.File, found.Links), make([]time.Duration, s.LinkCount())
	var sum, count float64
	for number, link := range s.Links() {
		if !s.Covers(link.From, link.To) {
			continue
		}
		from, to := nodeOf[link.From], nodeOf[link.To]
		ns, known := measured[nodePair{from, to}]
		if !known && from != to {
			return Effect{}, fmt.Errorf("%s has no time from %s to %s, which the graph joins", m.File, phrase.Quote(from), phrase.Quote(to))
		}
		if found.RoundTrip {
			ns /= 2
		}
		delays[number] = nanoseconds(ns)
		sum += ns
		count++
	}
	return Effect{
		Stage:     StageTravel,
		MeanDelay: func(int) time.Duration { return nanoseconds(sum / max(count, 1)) },
		Transmit:  func(t *Transmission) { t.Delay += delays[t.Link] },
	}, nil
}

// place puts agents at the nodes of their names. Agents that are merely
// numbered take the nodes in order, if no name matches and there are enough.
func (m *measuredDelay) place(s Setting, nodes []string) ([]string, error) {
	nodeOf := s.match(nodes)
	inOrder := s.Name(0) == "0" && s.Agents <= len(nodes) && slices.Max(nodeOf) == ""
	if !m.Spread && !inOrder {
		if err := s.requireCovered(m.File, nodeOf, nodes); err != nil {
			return nil, fmt.Errorf("%w, or deal the agents to its nodes with spread=true", err)
		}
		return nodeOf, nil
	}
	if !m.Spread {
		s.Note(fmt.Sprintf("%s names no agent, so the agents take its nodes in order (%s)", m.File, firstFew(nodes[:s.Agents])))
	}
	for agent := range nodeOf {
		nodeOf[agent] = nodes[agent%len(nodes)]
	}
	return nodeOf, nil
}
