package faults

import (
	"fmt"
	"math"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

var measuredLossEntry = Entry{
	Name: "measured", Kinds: []Kind{KindLoss},
	Help: "loses what a real network lost: a table of delivery probabilities, a k7 trace or the output of ping",
	New:  func() Model { return &measuredLoss{} },
}

type measuredLoss struct {
	File    string  `param:"file" is:"file,required" help:"lines of sender, receiver and probability; a matrix; a k7 trace; or the output of ping"`
	Channel *int    `param:"channel" is:"nonnegative" auto:"hops at random" help:"the radio channel of a k7 trace"`
	Speed   float64 `param:"speed" is:"positive" auto:"1" help:"seconds of a k7 trace for each second of the run"`
	links.Delivery
}

func (m *measuredLoss) Bind(s Setting) (Effect, error) {
	f, err := text.Open(m.File, s.ReadFile)
	switch {
	case err != nil:
		return Effect{}, err
	case links.IsK7(f.Text):
		return m.replay(s, f)
	case m.Channel != nil || m.Speed != 0:
		return Effect{}, fmt.Errorf("channel and speed are for a k7 trace, and %s is not one; leave them out", m.File)
	case links.IsPing(f.Text):
		return m.likePing(s, f)
	}
	return m.fromTable(s, f)
}

// likePing loses as much each way as makes a round trip fail as often as it did.
func (m *measuredLoss) likePing(s Setting, f *text.File) (Effect, error) {
	p := links.ReadPing(f.Text)
	if p.Sent == 0 {
		return Effect{}, fmt.Errorf("%s lacks the last lines of ping, which count the packets; end it with Ctrl-C, or give it a count", m.File)
	}
	loss := 1 - math.Sqrt(min(p.Received/p.Sent, 1))
	s.Note(fmt.Sprintf("%s: %.0f of %.0f pings came back, which is a loss of %.3g%% each way", m.File, p.Received, p.Sent, 100*loss))
	return (&independent{P: loss}).Bind(s)
}

func (m *measuredLoss) fromTable(s Setting, f *text.File) (Effect, error) {
	found, err := links.ReadDelivery(f, m.Delivery)
	s.noteEach(f.Notes)
	if err != nil {
		return Effect{}, err
	}
	nodeOf := s.match(found.Nodes)
	if err := s.requireCovered(m.File, nodeOf, found.Nodes); err != nil {
		return Effect{}, err
	}
	measured, delivery := s.byPair(m.File, found.Links), make([]float64, s.LinkCount())
	var worst float64
	for number, link := range s.Links() {
		delivery[number] = measured[nodePair{nodeOf[link.From], nodeOf[link.To]}]
		worst = max(worst, tries(delivery[number]))
	}
	m.noteDead(s, func(link int) bool { return delivery[link] == 0 })
	return Effect{Traits: Intermittent | KillsLinks, MeanTries: worst, Transmit: func(t *Transmission) {
		if !t.Rand.Chance(delivery[t.Link]) {
			t.Drop(CauseLoss)
		}
	}}, nil
}

func (m *measuredLoss) noteDead(s Setting, isDead func(link int) bool) {
	var dead []string
	for number, link := range s.Links() {
		if s.Covers(link.From, link.To) && isDead(number) {
			dead = append(dead, s.Name(link.From)+">"+s.Name(link.To))
		}
	}
	if dead != nil {
		s.Note(fmt.Sprintf("%s: nothing was ever heard on %s of the graph (%s), so nothing will be",
			m.File, phrase.Count(len(dead), "link"), firstFew(dead)))
	}
}
