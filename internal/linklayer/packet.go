package linklayer

import (
	"time"

	"github.com/admmsim/admmsim/channel"
)

// Packet is one copy of a message on its way.
type Packet struct {
	Label
	Payload []float64
	Header  []int64
}

// Label is what a switch knows of a packet besides its message.
type Label struct {
	SentAt, Due         time.Duration
	From, To            int32
	Port                int32  // the receiver's
	Number              uint32 // of the message on its link, from 1
	Step, Resend, Bytes int32
	Round               int32  // of the barrier, which the real clock's hosts fill in
	Final               uint32 // if the sender has halted, the number of its last message
	Duplicate           bool
	Corrupted           bool

	waited time.Duration // for resends, on the way to this packet; it does not cross machines
}

// move gives dst the message without copying its numbers. src is left with dst's old buffers, as spare ones.
func move(dst, src *channel.Message) {
	dst.Payload, src.Payload = src.Payload, dst.Payload
	if len(src.Header) > 0 || len(dst.Header) > 0 { // most messages have none
		dst.Header, src.Header = src.Header, dst.Header
	}
	dst.Step = src.Step
}

// copyInto reuses dst's buffers.
func copyInto(dst, src *channel.Message) {
	dst.Payload = append(dst.Payload[:0], src.Payload...)
	dst.Header = append(dst.Header[:0], src.Header...)
	dst.Bytes, dst.Step = src.Bytes, src.Step
}
