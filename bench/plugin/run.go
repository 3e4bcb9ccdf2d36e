package plugin

import (
	"fmt"
	"sync"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/contain"
)

// run is the agents of one run. It borrows a process for the first of them.
type run struct {
	*method

	mu      sync.Mutex
	session *session
	first   map[int][]float64 // the first estimate of each agent that has been made
}

func (r *run) newAgent(index int) actor.Agent {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.session == nil {
		proc, err := r.plugin.borrow()
		if err != nil {
			contain.Abort(fmt.Errorf("%s: %w", r.plugin.name, err))
		}
		r.session, r.first = openSession(r.plugin, proc), map[int][]float64{}
	}
	a := newAgent(r.method, r.session, index)
	if first, restarted := r.first[index]; restarted {
		// Its next step creates it in the plug-in, and knows the round for any error.
		a.estimate = append(a.estimate, first...)
		return a
	}
	a.create()
	r.first[index] = append(r.first[index], a.estimate...)
	return a
}

// release frees the agents, none of which may be in a step.
func (r *run) release() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.session != nil {
		r.session.close()
		r.session, r.first = nil, nil
	}
}
