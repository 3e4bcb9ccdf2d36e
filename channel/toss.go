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
func (s *Switch) tossAll(agent int, ports []port, mail *Mail, broadcast bool) {
	room := slices.Grow(s.arrivals, len(ports))[:len(ports)]
	sent, survivors, bytes := s.listSurvivors(agent, ports, mail, room)
	s.arrivals = room[:survivors]
	s.Counts.Sent += int64(sent)
	s.Counts.Dropped[faults.CauseLoss] += int64(sent - survivors)
	s.Counts.Bytes += int64(bytes)
	if broadcast && sent > 0 {
		bytes /= sent
	}
	s.Counts.BroadcastBytes += int64(bytes)
}

// listSurvivors numbers the messages, and puts those that are not lost at the start of room.
// It takes no branch on a loss, which the processor could not predict.
func (s *Switch) listSurvivors(agent int, ports []port, mail *Mail, room []arrival) (sent, survivors, bytes int) {
	slots, room, step := mail.Slots[:len(ports)], room[:len(ports)], int32(mail.Step)
	for k := range ports {
		p, slot := &ports[k], &slots[k]
		if !slot.Full || !p.outgoing {
			continue
		}
		number := p.sent + 1
		slot.Step, p.sent = step, number
		sent++
		bytes += slot.size()
		ahead := p.losses
		if ahead <= 1 {
			ahead = 1<<lossesDrawn | losses(s.toss.Losses(agent, int(p.peer), p.traffic.Sent, lossesDrawn))
		}
		lost := uint64(ahead) & 1
		p.losses = ahead >> 1
		p.traffic.Sent++
		p.traffic.Lost += lost
		room[survivors] = arrival{&slot.Message, p, number}
		survivors += int(lost ^ 1)
	}
	return sent, survivors, bytes
}
