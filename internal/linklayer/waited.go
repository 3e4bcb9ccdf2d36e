package linklayer

import "time"

// This file follows the chain of steps and messages that decides when each step begins, and sums the
// time that the chain has spent between a message's first sending and the resend that got through.

// waited is an agent's place on that chain.
type waited struct {
	sum     time.Duration // up to its latest step
	sentAt  time.Duration // when that step ended
	heardAt time.Duration // when a message last came
	heard   time.Duration // the sum that it carried
}

// hear takes the sum of a message. Of those that come together the least counts, as the others may not be needed.
func (w *waited) hear(sum, now time.Duration) {
	if now > w.heardAt || sum < w.heard {
		w.heardAt, w.heard = now, sum
	}
}

// begin carries on the chain of the message that ended a wait. An agent that did not wait carries on its own.
func (w *waited) begin(now time.Duration) {
	if now > w.sentAt && now == w.heardAt {
		w.sum = w.heard
	}
}
