package cluster

import (
	"sync"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// ledger closes the books of a run, for packets whose fate no site can know.
type ledger struct {
	mutex   sync.Mutex
	tallies []*tally // by site; nil if it was lost
	open    int      // sites still to give their final report
	missing int64    // packets in flight by the reports, less those found at the end
}

func (l *ledger) enter(reports []actor.Report) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for i := range reports {
		l.missing += reports[i].Counts.InFlight - reports[i].Held
	}
}

// close takes a site's tally. After the last site's it returns the entries that
// are still to be made.
func (l *ledger) close(site int, t *tally) (entries channel.Counts) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.tallies[site] = t
	if l.open--; l.open > 0 {
		return entries
	}
	// A receiver sees a gap only when something comes after it.
	unseen, anyLost := int64(0), false
	for from, sender := range l.tallies {
		anyLost = anyLost || sender == nil
		for to, receiver := range l.tallies {
			if sender != nil && receiver != nil {
				unseen += sender.Sent[to] - receiver.Seen[from]
			}
		}
	}
	entries = dropped(faults.CauseNetwork, unseen)
	if !anyLost {
		return entries
	}
	// The rest went down with a worker. If it is negative, that worker sent more
	// in its last moments than it lived to report.
	rest := l.missing - unseen
	entries.InFlight -= rest
	entries.Dropped[faults.CauseCrash], entries.Sent = max(rest, 0), max(-rest, 0)
	return entries
}
