package channel

import (
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Send transmits what an agent posted in the given step.
func (s *Switch) Send(agent, step int, now time.Duration) {
	if toss, ok := s.faults.Toss(); ok && s.forward == nil && !s.Record && !s.Resends {
		s.sendOrLose(agent, toss, now)
		return
	}
	if s.Resends && s.GiveUp > 0 {
		s.remind(agent, now)
	}
	first, ports := int(s.first[agent]), s.Ports(agent)
	batch, posted := s.scratch(len(ports)), 0
	for k := range ports {
		p := &ports[k]
		if !p.collect() {
			continue
		}
		if s.Resends {
			last := s.remembered(first+k, p.sent)
			last.payload, last.step, last.resends = append(last.payload[:0], p.Out...), int32(step), 0
		}
		t := &batch[posted]
		t.From, t.Link, t.Now, t.Step, t.Resend = agent, first+k, now, step, 0
		p.describe(t)
		posted++
	}
	s.carry(batch[:posted], 0)
}

// sendOrLose is Send where a message is either lost or there at once.
func (s *Switch) sendOrLose(agent int, toss faults.Toss, now time.Duration) {
	ports := s.Ports(agent)
	for k := range ports {
		p := &ports[k]
		if !p.collect() {
			continue
		}
		s.Counts.Sent++
		s.Counts.Bytes += 8 * int64(len(p.Out))
		if toss.Loses(agent, int(p.peer), p.traffic.Sent) {
			p.traffic.Lost++
			s.Counts.Dropped[faults.CauseLoss]++
		} else {
			s.deposit(p.peer, p.opposite, p.sent, &p.Out, now, 0)
		}
		p.traffic.Sent++
	}
}

// Resend transmits the last message again on each of an agent's links. Where
// links keep order it is the last two, as a neighbour may be a step behind.
func (s *Switch) Resend(agent int, now time.Duration) {
	for link := int(s.first[agent]); link < int(s.first[agent+1]); link++ {
		s.resend(agent, link, now)
	}
}

// remind resends to the neighbours that an agent has given up and has nothing new
// for. It no longer waits for them, so it might else never speak to them again.
func (s *Switch) remind(agent int, now time.Duration) {
	for link := int(s.first[agent]); link < int(s.first[agent+1]); link++ {
		if p := &s.ports[link]; p.Silent && !p.Posted {
			s.resend(agent, link, now)
		}
	}
}

func (s *Switch) resend(agent, link int, now time.Duration) {
	t, p := &s.scratch(1)[0], &s.ports[link]
	oldest := max(p.sent, 1)
	if s.InOrder && p.sent > 1 {
		oldest--
	}
	for number := oldest; number <= p.sent; number++ {
		last := s.remembered(link, number)
		last.resends++
		p.Out = append(p.Out[:0], last.payload...)
		t.From, t.Link, t.Now, t.Step, t.Resend = agent, link, now, int(last.step), int(last.resends)
		p.describe(t)
		s.carry(s.batch[:1], p.sent-number)
	}
}

func (s *Switch) scratch(n int) []faults.Transmission {
	if len(s.batch) < n {
		s.batch = make([]faults.Transmission, n)
	}
	return s.batch
}

func (s *Switch) remembered(link int, number uint32) *sentMessage {
	if !s.InOrder {
		number = 0
	}
	return &s.memories[link].sent[number%2]
}

// collect gives what the agent posted its number, and reports whether there was any.
func (p *Port) collect() bool {
	if !p.Posted {
		return false
	}
	p.Posted = false
	p.sent++
	return true
}

// describe makes t the port's next transmission, of Out.
func (p *Port) describe(t *faults.Transmission) {
	t.To, t.Count, t.Payload, t.Bytes = int(p.peer), p.traffic.Sent, p.Out, 8*len(p.Out)
	t.Delay, t.Copies, t.Dropped = 0, 0, faults.NotDropped
	p.traffic.Sent++
}

// carry does to each port's Out what the faults decide, and leaves a spare
// buffer in its place. A message is the last on its link, or so many behind it.
// All the fates are drawn first, so that the processor can overlap the draws.
func (s *Switch) carry(batch []faults.Transmission, behind uint32) {
	s.faults.Transmit(batch)
	s.Counts.Sent += int64(len(batch))
	for i := range batch {
		t := &batch[i]
		p := &s.ports[t.Link]
		s.Counts.Bytes += int64(t.Bytes)
		if t.Dropped == faults.NotDropped {
			s.convey(t, p, p.sent-behind)
			continue
		}
		p.traffic.Lost++
		s.Counts.Dropped[t.Dropped]++
		if s.Record {
			s.record(new(p.packet(t, p.sent-behind)), Dropped, t.Dropped)
		}
	}
}

// convey takes a message that was not lost on its way.
func (s *Switch) convey(t *faults.Transmission, p *Port, number uint32) {
	if t.Copies > 0 {
		s.duplicate(t, p, number)
	}
	if s.faults.Travel(t, 0); t.Delay > 0 || s.forward != nil {
		packet := p.packet(t, number)
		packet.Payload = p.Out
		p.Out = s.launch(&packet)
		return
	}
	// It is there at once, so it need not wait in the agenda.
	cause := s.deposit(p.peer, p.opposite, number, &p.Out, t.Now, 0)
	if s.Record {
		s.recordArrival(new(p.packet(t, number)), cause)
	}
}

// duplicate launches the copies, each with a time of travel of its own.
func (s *Switch) duplicate(t *faults.Transmission, p *Port, number uint32) {
	queueing := t.Delay
	for copyNumber := t.Copies; copyNumber > 0; copyNumber-- {
		s.Counts.Duplicated++
		s.faults.Travel(t, copyNumber)
		packet := p.packet(t, number)
		packet.Payload, packet.Duplicate = append(s.spare(), p.Out...), true
		s.keep(s.launch(&packet))
		t.Delay = queueing
	}
}

// packet describes a transmission from the port, without its payload.
func (p *Port) packet(t *faults.Transmission, number uint32) Packet {
	return Packet{
		SentAt: t.Now, Due: t.Now + t.Delay, From: int32(t.From), To: p.peer, Port: p.opposite,
		Number: number, Step: int32(t.Step), Resend: int32(t.Resend), Bytes: int32(t.Bytes),
	}
}

func (s *Switch) launch(p *Packet) (spare []float64) {
	s.Counts.InFlight++
	s.LastDue = max(s.LastDue, p.Due)
	if s.forward == nil {
		return s.enqueue(p)
	}
	s.forward(*p)
	return s.spare()
}
