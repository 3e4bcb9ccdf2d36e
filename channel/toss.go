package channel

import (
	"slices"

	"github.com/admmsim/admmsim/faults"
)

// If independent loss is all that links suffer, a message's fate is one bit, and can be drawn
// ahead. This file then stands in for sendAll, with the very same fates.

// losses has a bit for each of a link's next transmissions, from the lowest, and then a 1 to mark the end.
type losses uint16

const lossesDrawn = 15

// tossAll drops the messages of a mail that are lost, and leaves the others for [Switch.arriveAtOnce].
func (s *Switch) tossAll(ports []port, mail *Mail, broadcast bool) {
	s.arrivals = slices.Grow(s.arrivals[:0], len(ports))
	sent, survivors, bytes := s.listSurvivors(ports, mail)
	s.arrivals = s.arrivals[:survivors]
	s.Counts.Sent += int64(sent)
	s.Counts.Dropped[faults.CauseLoss] += int64(sent - survivors)
	s.Counts.Bytes += int64(bytes)
	if broadcast && sent > 0 {
		bytes /= sent
	}
	s.Counts.BroadcastBytes += int64(bytes)
}

// listSurvivors numbers the messages, and puts those that are not lost at the start of s.arrivals.
// It takes no branch on a loss, which the processor could not predict.
func (s *Switch) listSurvivors(ports []port, mail *Mail) (sent, survivors, bytes int) {
	slots, arrivals, step := mail.Slots[:len(ports)], s.arrivals[:len(ports)], int32(mail.Step)
	for k := range ports {
		p, slot := &ports[k], &slots[k]
		if !slot.Full || !p.outgoing {
			continue
		}
		slot.Step = step
		p.sent++
		sent++
		bytes += slot.size()
		if p.losses <= 1 {
			s.drawLosses(p)
		}
		a := &arrivals[survivors]
		a.message, a.agent, a.port, a.number = &slot.Message, p.peer, p.opposite, p.sent
		lost := uint64(p.losses) & 1
		p.losses >>= 1
		p.traffic.Sent++
		p.traffic.Lost += lost
		survivors += int(lost ^ 1)
	}
	return sent, survivors, bytes
}

func (s *Switch) drawLosses(p *port) {
	agent := s.ports[p.opposite].peer
	p.losses = 1<<lossesDrawn | losses(s.toss.Losses(int(agent), int(p.peer), p.traffic.Sent, lossesDrawn))
}
