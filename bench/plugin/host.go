package plugin

import (
	"context"
	"fmt"
	"runtime"
	"runtime/pprof"
	"sync"
	"sync/atomic"
)

// collectEvery is the number of problems after which a host looks for those that nobody uses.
// They may take much of the plug-in's memory and little of ours, so the collector would not hurry.
const collectEvery = 8

// host is a process that holds costs and takes measures. Nothing says when a problem is
// done with, so a host lasts as long as its plug-in, and may serve several runs at once.
type host struct {
	session *session
	busy    atomic.Int64 // calls under way
	closing sync.RWMutex // held for reading by each call
	closed  bool

	building sync.Mutex // held while the costs of one problem are made
	problems int        // so far
	costs    int

	mu     sync.Mutex
	unused []int // costs that the plug-in may forget
}

// leastBusyHost starts another host if all are at work, up to one for each core.
func (p *Plugin) leastBusyHost() (*host, error) {
	p.hosting.Lock()
	defer p.hosting.Unlock()
	var best *host
	sound := p.hosts[:0]
	for _, h := range p.hosts {
		if h.session.failed.Load() {
			h.close()
			continue
		}
		if sound = append(sound, h); best == nil || h.busy.Load() < best.busy.Load() {
			best = h
		}
	}
	p.hosts = sound
	if best != nil && (best.busy.Load() == 0 || len(p.hosts) >= runtime.GOMAXPROCS(0)) {
		return best, nil
	}
	proc, err := p.borrow()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.name, err)
	}
	// Its goroutines outlive the run that needs it first, so they must not bear that run's labels.
	opened := make(chan *session)
	go func() {
		pprof.SetGoroutineLabels(context.Background())
		opened <- openSession(p, proc)
	}()
	h := &host{session: <-opened}
	p.hosts = append(p.hosts, h)
	return h, nil
}

// do waits for the reply to a call.
func (h *host) do(c *call) error {
	h.busy.Add(1)
	defer h.busy.Add(-1)
	h.closing.RLock()
	defer h.closing.RUnlock()
	if h.closed {
		return h.session.broken
	}
	return h.session.do(c)
}

// close is for a host whose process has failed or been ended.
func (h *host) close() {
	h.closing.Lock()
	defer h.closing.Unlock()
	h.closed = true
	h.session.close()
}

// beginProblem has the plug-in forget the costs that are no longer used, and load itself afresh.
func (h *host) beginProblem(where place) error {
	if h.problems++; h.problems%collectEvery == 0 {
		runtime.GC()
	}
	h.mu.Lock()
	unused := h.unused
	h.unused = nil
	h.mu.Unlock()
	c := &call{where: where, done: make(chan error, 1)}
	c.write(requestForget, 0, func(e *encoder) {
		e.integer(len(unused))
		for _, number := range unused {
			e.integer(number)
		}
	})
	return h.do(c)
}

// keepWhileUsed returns a number for a new cost, under which the plug-in keeps it until c is garbage.
func (h *host) keepWhileUsed(c *ownCost) int {
	h.costs++
	runtime.AddCleanup(c, func(number int) {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.unused = append(h.unused, number)
	}, h.costs)
	return h.costs
}
