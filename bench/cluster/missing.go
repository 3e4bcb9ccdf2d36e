package cluster

import (
	"sync"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/remote"
)

// missingPackets accounts for the packets whose fate no site can know, so that
// the message counts of a run add up.
type missingPackets struct {
	mutex   sync.Mutex
	tallies []*tally // by site; nil if it was lost
	open    int      // sites still to give their final report
	count   int64    // packets in flight by the reports, less those found at the end
}

func (m *missingPackets) add(reports []remote.Report) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for i := range reports {
		m.count += reports[i].Counts.InFlight - reports[i].Held
	}
}

// close takes a site's tally. After the last site's it returns the correction to
// the message counts.
func (m *missingPackets) close(site int, t *tally) (correction channel.Counts) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.tallies[site] = t
	m.open--
	if m.open > 0 {
		return correction
	}
	// A receiver sees a gap only when something comes after it.
	unseen, anyLost := int64(0), false
	for from, sender := range m.tallies {
		anyLost = anyLost || sender == nil
		for to, receiver := range m.tallies {
			if sender != nil && receiver != nil {
				unseen += sender.Sent[to] - receiver.Seen[from]
			}
		}
	}
	correction = dropped(faults.CauseNetwork, unseen)
	if !anyLost {
		return correction
	}
	// The rest were lost with a worker. If it is negative, that worker sent more
	// than it had reported when it was lost.
	rest := m.count - unseen
	correction.InFlight -= rest
	correction.Dropped[faults.CauseCrash], correction.Sent = max(rest, 0), max(-rest, 0)
	return correction
}
