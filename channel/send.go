package channel

import (
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Send transmits what an agent posted in the given step.
func (s *Switch) Send(agent, step int, now time.Duration) {
	s.t.From, s.t.Now, s.t.Step, s.t.Resend = agent, now, step, 0
	for link := s.first[agent]; link < s.first[agent+1]; link++ {
		m, p := &s.mail[link], &s.ports[link]
		if !m.Posted {
			continue
		}
		m.Posted = false
		p.sent++
		if s.Resends {
			last := s.remembered(link, p.sent)
			last.payload, last.step, last.resends = append(last.payload[:0], m.Out...), int32(step), 0
		}
		s.transmit(link, p.sent, &m.Out)
	}
}

// Resend transmits the last message again on each of an agent's links. Where
// links keep order it is the last two, as a neighbour may be a step behind.
func (s *Switch) Resend(agent int, now time.Duration) {
	s.t.From, s.t.Now = agent, now
	for link := s.first[agent]; link < s.first[agent+1]; link++ {
		newest := s.ports[link].sent
		oldest := max(newest, 1)
		if s.InOrder && newest > 1 {
			oldest--
		}
		for number := oldest; number <= newest; number++ {
			last, out := s.remembered(link, number), &s.mail[link].Out
			last.resends++
			s.t.Step, s.t.Resend = int(last.step), int(last.resends)
			*out = append((*out)[:0], last.payload...)
			s.transmit(link, number, out)
		}
	}
}

func (s *Switch) remembered(link int32, number uint32) *sentMessage {
	if !s.InOrder {
		number = 0
	}
	return &s.memories[link].sent[number%2]
}

// transmit puts a payload through the faults, and leaves a spare in its place.
func (s *Switch) transmit(link int32, number uint32, payload *[]float64) {
	p, t := &s.ports[link], &s.t
	t.To, t.Link, t.Count = int(p.peer), int(link), p.transmissions
	t.Payload, t.Bytes = *payload, 8*len(*payload)
	t.Delay, t.Copies, t.Dropped = 0, 0, faults.NotDropped
	p.transmissions++
	s.faults.Transmit(t)
	s.Counts.Sent++
	s.Counts.Bytes += int64(t.Bytes)

	if t.Dropped != faults.NotDropped {
		p.lost++
		s.Counts.Dropped[t.Dropped]++
		if s.Record {
			s.record(new(s.packet(p, number, false)), Dropped, t.Dropped)
		}
		return
	}
	queueing := t.Delay
	for copyNumber := t.Copies; copyNumber > 0; copyNumber-- {
		s.Counts.Duplicated++
		s.faults.Travel(t, copyNumber)
		buffer := append(s.spare(), *payload...)
		s.launch(p, number, &buffer, true)
		s.keep(buffer)
		t.Delay = queueing
	}
	s.faults.Travel(t, 0)
	if t.Delay > 0 || s.forward != nil {
		s.launch(p, number, payload, false)
		return
	}
	// It is there at once, so it need not wait in the agenda.
	cause := s.deposit(p.peer, p.opposite, number, payload, t.Now, 0)
	if s.Record {
		s.recordArrival(new(s.packet(p, number, false)), cause)
	}
}

// packet describes the transmission under way, without its payload.
func (s *Switch) packet(from *port, number uint32, duplicate bool) Packet {
	t := &s.t
	return Packet{
		SentAt: t.Now, Due: t.Now + t.Delay, From: int32(t.From), To: from.peer, Port: from.opposite,
		Number: number, Step: int32(t.Step), Resend: int32(t.Resend), Bytes: int32(t.Bytes), Duplicate: duplicate,
	}
}

func (s *Switch) launch(from *port, number uint32, payload *[]float64, duplicate bool) {
	p := s.packet(from, number, duplicate)
	p.Payload = *payload
	s.Counts.InFlight++
	s.LastDue = max(s.LastDue, p.Due)
	if s.forward == nil {
		*payload = s.enqueue(&p)
		return
	}
	s.forward(p)
	*payload = s.spare()
}
