// Package channel has messages, and what an observer sees of them: an [Event] for
// the fate of each, and their [Counts].
//
// For a protocol of your own, [Pipe] is one lossy, delayed link between two Go
// channels.
package channel

// Message is what one agent says to another.
type Message struct {
	Payload []float64
	// Header is integers that noise, quantize and corrupt leave alone.
	Header []int64
	// Bytes is the size on the wire, if the sender declares one. By default it is
	// 8 for each number of the payload and of the header.
	Bytes int32
	// Step is the sender's step that made the message, from 1.
	Step int32
}
