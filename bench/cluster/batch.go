package cluster

import (
	"encoding/binary"
	"errors"
	"math"
	"time"

	"github.com/admmsim/admmsim/internal/linklayer"
)

// batch is packets from one site to another. On the wire it is a header and
// then each packet, in little-endian words of 32 or 64 bits.
type batch struct {
	from int
	// before counts the packets that the site sent this way earlier. The
	// receiver compares it with those that it saw, and so knows what was dropped.
	before  int64
	packets []linklayer.Packet // none in a site's last batch
}

const (
	batchHeader  = 4 + 8
	packetHeader = 2*8 + 12*4

	duplicateFlag = 1
	corruptedFlag = 2

	// farthest bounds a packet's times, so that adding a clock cannot overflow.
	farthest = time.Duration(math.MaxInt64 / 2)
)

var (
	wire              = binary.LittleEndian
	errMalformedBatch = errors.New("a malformed batch of messages came from another worker")
)

func appendHeader(b []byte, from int, before int64) []byte {
	return wire.AppendUint64(wire.AppendUint32(b, uint32(from)), uint64(before))
}

func packetSize(p *linklayer.Packet) int { return packetHeader + 8*(len(p.Payload)+len(p.Header)) }

func appendPacket(b []byte, p *linklayer.Packet) []byte {
	b = wire.AppendUint64(wire.AppendUint64(b, uint64(p.SentAt)), uint64(min(p.Due, farthest)))
	flags := int32(0)
	if p.Duplicate {
		flags |= duplicateFlag
	}
	if p.Corrupted {
		flags |= corruptedFlag
	}
	for _, word := range [...]int32{p.From, p.To, p.Port, int32(p.Number), p.Step, p.Resend, p.Round, p.Bytes, flags, int32(len(p.Payload)), int32(len(p.Header)), int32(p.Final)} {
		b = wire.AppendUint32(b, uint32(word))
	}
	for _, x := range p.Payload {
		b = wire.AppendUint64(b, math.Float64bits(x))
	}
	for _, integer := range p.Header {
		b = wire.AppendUint64(b, uint64(integer))
	}
	return b
}

func parseBatch(data []byte) (batch, error) {
	if len(data) < batchHeader {
		return batch{}, errMalformedBatch
	}
	b := batch{from: int(int32(wire.Uint32(data))), before: int64(wire.Uint64(data[4:]))}
	for data = data[batchHeader:]; len(data) >= packetHeader; {
		word := func(i int) int32 { return int32(wire.Uint32(data[16+4*i:])) }
		p := linklayer.Packet{Label: linklayer.Label{
			SentAt: time.Duration(wire.Uint64(data)), Due: time.Duration(wire.Uint64(data[8:])),
			From: word(0), To: word(1), Port: word(2), Number: uint32(word(3)),
			Step: word(4), Resend: word(5), Round: word(6), Bytes: word(7), Final: uint32(word(11)),
			Duplicate: word(8)&duplicateFlag != 0, Corrupted: word(8)&corruptedFlag != 0,
		}}
		values, integers := int(word(9)), int(word(10))
		if values < 0 || integers < 0 || values+integers > (len(data)-packetHeader)/8 || p.SentAt < -farthest || p.Due < p.SentAt || p.Due > farthest {
			return batch{}, errMalformedBatch
		}
		p.Payload = make([]float64, values)
		for i := range p.Payload {
			p.Payload[i] = math.Float64frombits(wire.Uint64(data[packetHeader+8*i:]))
		}
		p.Header = make([]int64, integers)
		for i := range p.Header {
			p.Header[i] = int64(wire.Uint64(data[packetHeader+8*(values+i):]))
		}
		b.packets, data = append(b.packets, p), data[packetSize(&p):]
	}
	if len(data) > 0 || b.from < 0 || b.before < 0 {
		return batch{}, errMalformedBatch
	}
	return b, nil
}
