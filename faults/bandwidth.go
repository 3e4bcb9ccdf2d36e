package faults

import (
	"fmt"
	"regexp"
	"time"

	"github.com/admmsim/admmsim/internal/spec"
)

var bandwidthEntry = Entry{
	Name: "bandwidth", Kinds: []Kind{KindFault},
	Help: "each link sends so many bits a second, and drops what its queue cannot hold",
	New:  func() Model { return &bandwidth{Rate: 250e3, Queue: 16} },
}

// bandwidth is a first-in, first-out queue with tail drop on each link.
type bandwidth struct {
	Rate     spec.BitRate `param:"rate" help:"with its unit, such as 250kbit or 2kB/s; mbps is megabits, unlike netem's"`
	Queue    int          `param:"queue" is:"positive" help:"messages that can wait behind the one being sent"`
	Overhead int          `param:"overhead" is:"nonnegative" help:"bytes of header, which take time but are not counted as sent"`
}

func (m *bandwidth) Bind(s Setting) (Effect, error) {
	rate, _ := s.given.Get("rate")
	if unit := bytesInNetem.FindStringSubmatch(rate); unit != nil {
		s.Note(fmt.Sprintf("bandwidth: %s is in bits a second, where netem would read bytes; write %sbit or %[2]sB/s to be sure", rate, unit[1]))
	}
	sending := func(bytes int) time.Duration {
		return nanoseconds(8e9 * (float64(bytes) + float64(m.Overhead)) / float64(m.Rate))
	}
	const largeMessage = 64 << 10
	departures := make([][]time.Duration, s.LinkCount())
	return Effect{Stage: StageQueue, MeanDelay: sending, Patience: sending(largeMessage), Transmit: func(t *Transmission) {
		if t.Dropped != NotDropped {
			return // by a queue before this one
		}
		arrival, queue := t.Now+t.Delay, departures[t.Link]
		for len(queue) > 0 && queue[0] <= arrival {
			queue = queue[1:]
		}
		switch last := len(queue) - 1; {
		case last >= m.Queue:
			t.Drop(CauseQueue)
			return
		case last >= 0:
			arrival = queue[last]
		default:
			queue = departures[t.Link][:0]
		}
		t.Delay = min(arrival+sending(t.Bytes)-t.Now, spec.MaxDuration)
		departures[t.Link] = append(queue, t.Now+t.Delay)
	}}, nil
}

// bytesInNetem matches the units that are bits here and bytes to tc, which ignores their case.
var bytesInNetem = regexp.MustCompile(`[\d. ]([kKmMgG]?)b(?i:ps)$`)
