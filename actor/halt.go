package actor

import (
	"time"

	"github.com/admmsim/admmsim/internal/remote"
)

// This file is what the host and the conductor do about agents that halt for good.

// dismissed reports whether an agent's next step is only to halt, as under
// [Config.Stop] it has heard that a neighbour did. That step waits for nobody.
func (h *host) dismissed(agent int) bool { return h.cfg.Stop != nil && h.links.HeardOfHalt(agent) }

// answer lets halted agents reply to the packets that have just come, unless they are down.
func (h *host) answer(now time.Duration) {
	h.links.Answer(now, func(agent int) bool { return h.agents[agent].down == 0 })
}

// recordHalt takes note of the step with which an agent halted.
func (c *conductor) recordHalt(r *remote.Step) {
	c.show(r.Agent, r.Estimate, r.Exposed) // which no restart undoes
	if r.Step < c.cfg.Rounds && !c.Gone[r.Agent] {
		c.unfinished--
	}
	c.Halted[r.Agent] = true
	c.HaltedCount++
	if c.unfinished == 0 && c.cfg.Schedule.Async {
		c.End = OutOfRounds
	}
	c.endIfAllHalted()
}

// endIfAllHalted ends a run in which every agent that is not gone has halted. Unless
// a rule tells it, a hub need not: with nobody to serve it changes nothing.
func (c *conductor) endIfAllHalted() {
	agents := len(c.Halted)
	if c.cfg.Hub && c.cfg.Stop == nil {
		agents--
	}
	for c.firstRunning < agents && (c.Halted[c.firstRunning] || c.Gone[c.firstRunning]) {
		c.firstRunning++
	}
	if c.firstRunning == agents && c.HaltedCount > 0 && (c.End == 0 || c.End == OutOfRounds) {
		c.End = Halted
	}
}

// someoneIsUp reports whether an agent that has not halted is up.
func (c *conductor) someoneIsUp() bool {
	for agent, outages := range c.outageCounts {
		if outages.down == 0 && !c.Halted[agent] {
			return true
		}
	}
	return false
}
