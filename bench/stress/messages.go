package stress

import (
	"fmt"
	"reflect"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/trait"
)

// checkCounts checks that the message counts of every round add up, and counts the packets again.
func (r *record) checkCounts() error {
	m := r.result.Messages
	for _, b := range append(r.counts, roundCounts{r.result.Rounds, m.Sent, m.Duplicated, m.Delivered, m.Dropped, m.InFlight}) {
		if b.sent+b.duplicated != b.delivered+b.dropped+b.inFlight || b.inFlight < 0 {
			return fmt.Errorf("in round %d, %d sent and %d duplicated are not %d delivered, %d dropped and %d in flight",
				b.round, b.sent, b.duplicated, b.delivered, b.dropped, b.inFlight)
		}
	}
	recount := bench.Messages{DroppedBy: map[string]int64{}}
	for i := range r.events {
		e := &r.events[i]
		if e.Duplicate {
			recount.Duplicated++
		} else {
			recount.Sent++
			recount.SentBytes += int64(e.Bytes)
			if e.Resend > 0 {
				recount.Resent++
			}
		}
		switch e.Fate {
		case channel.Delivered:
			recount.Delivered++
		case channel.Dropped:
			recount.Dropped++
			recount.DroppedBy[e.Cause.String()]++
		case channel.InFlight:
			recount.InFlight++
		}
	}
	recount.BroadcastBytes = min(m.BroadcastBytes, m.SentBytes) // events do not say which payloads were alike
	if !reflect.DeepEqual(recount, m) {
		return fmt.Errorf("the result has %+v, and the packets add up to %+v", m, recount)
	}
	return nil
}

// checkLinks follows every message of every link.
func (r *record) checkLinks() error {
	for _, links := range r.byLink() {
		for _, events := range links {
			if err := r.checkLink(events); err != nil {
				return fmt.Errorf("from %s to %s, %w", r.name(events[0].From), r.name(events[0].To), err)
			}
		}
	}
	return nil
}

func (r *record) checkLink(events []*channel.Event) error {
	type message struct {
		transmissions, resends int
		delivered              bool
	}
	messages, newest := []message{{delivered: true}}, 0
	newestNews := 0 // which may be empty, and then overtakes nothing
	// After amnesia a copy of the last message counts as fresh.
	again := r.upsets&trait.Amnesia != 0 && !r.inOrder()
	for _, e := range events {
		for len(messages) <= e.Number {
			messages = append(messages, message{})
		}
		m := &messages[e.Number]
		if !e.Duplicate {
			m.transmissions++
			m.resends = max(m.resends, e.Resend)
		}
		switch {
		case e.Resend > 0 && !e.Halted && r.setup.Schedule.Free:
			return fmt.Errorf("message %d was resent, though free resends nothing", e.Number)
		case e.At < e.SentAt:
			return fmt.Errorf("message %d was sent at %v and %s at %v", e.Number, e.SentAt, e.Fate, e.At)
		case e.Cause == faults.CauseStale && e.Halted:
			return fmt.Errorf("message %d was dropped as stale, though it had the news of a halt", e.Number)
		case e.Cause == faults.CauseStale && !m.delivered && (e.Number > max(newest, newestNews) || r.skipsNone()) && !r.replaced(e, events):
			return fmt.Errorf("message %d was dropped as stale, though it was still wanted", e.Number)
		case e.Fate == channel.Dropped && e.Cause != faults.CauseStale && e.Cause != faults.CauseQueue && !r.lossy:
			return fmt.Errorf("message %d was dropped (%s), though no fault drops any", e.Number, e.Cause)
		case e.Fate != channel.Delivered:
			continue
		case e.Halted:
			m.delivered, newestNews = true, max(newestNews, e.Number)
			continue
		case m.delivered && !again:
			return fmt.Errorf("message %d was delivered twice", e.Number)
		case e.Number < newest && !r.inOrder():
			return fmt.Errorf("message %d was delivered after message %d", e.Number, newest)
		case r.skipsNone() && !messages[max(e.Number-2, 0)].delivered:
			return fmt.Errorf("message %d was delivered without message %d", e.Number, e.Number-2)
		}
		m.delivered = true
		newest = max(newest, e.Number)
	}
	for number, m := range messages[1:] {
		if m.transmissions != m.resends+1 {
			return fmt.Errorf("message %d was sent %d times, and %d of those have a fate", number+1, m.resends+1, m.transmissions)
		}
	}
	return nil
}
