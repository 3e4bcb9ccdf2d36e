package plugin

import (
	"math"
	"strings"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/origin"
)

// agent stands for one agent that lives in the plug-in. As Step can return no
// error, it aborts the run with any that comes.
type agent struct {
	method   *method
	session  *session
	index    int
	created  bool
	call     call
	estimate []float64

	reply   decoder   // scratch
	payload []float64 // scratch
	header  []int64   // scratch
}

func newAgent(m *method, s *session, index int) *agent {
	p := m.setting.Consensus()
	a := &agent{method: m, session: s, index: index, call: call{
		costs: &costs{problem: p, agent: index, recipe: m.plugin.recipeOf(p), dim: p.Dim},
		where: place{plugin: m.plugin.name, agent: "hub"},
		kind:  origin.Algorithm, name: m.Name, done: make(chan error, 1),
	}}
	if index < len(p.Costs) {
		a.call.costs.cost, a.call.where.agent = m.setting.Sampled(index), m.setting.Graph.Name(index)
	}
	return a
}

// do makes a request with the fields that fill appends, and has read take all of the reply.
func (a *agent) do(kind int, fill func(*encoder), read func(reply *decoder)) {
	a.call.write(kind, a.index, fill)
	if err := a.session.do(&a.call); err != nil {
		contain.Abort(err)
	}
	a.reply = decoder{rest: a.call.reply}
	read(&a.reply)
	if err := a.reply.finish(); err != nil {
		contain.Abort(a.call.where.wrap(err))
	}
}

func (a *agent) readEstimate(reply *decoder) {
	a.estimate = reply.point(a.estimate, a.call.costs.dim, "the estimate")
}

// create makes the agent in the plug-in, in place of any that had its number.
func (a *agent) create() {
	a.do(requestCreate, a.describe, a.readEstimate)
	a.created = true
}

// describe writes the fields of a request to create the agent.
func (a *agent) describe(e *encoder) {
	setting := a.method.setting
	g, p := a.method.network, setting.Consensus()
	e.integer(a.method.number)
	e.word(setting.Seed)
	e.integer(setting.Graph.Len())
	e.integer(p.Dim)
	e.boolean(p.Smooth)
	e.integer(g.Degree(a.index))
	var weights []float64
	ownWeight := 1.0
	for _, neighbor := range g.Neighbors(a.index) {
		e.integer(neighbor)
		weight := g.MetropolisWeight(a.index, neighbor)
		weights = append(weights, weight)
		ownWeight -= weight
	}
	e.integer(g.Degree(a.index))
	for _, neighbor := range g.Neighbors(a.index) {
		e.boolean(g.HasArc(neighbor, a.index))
	}
	e.integer(g.Degree(a.index))
	for _, neighbor := range g.Neighbors(a.index) {
		e.boolean(g.HasArc(a.index, neighbor))
	}
	e.vector(weights)
	e.real(ownWeight)
	e.arguments(a.method.parameters)
}

func (a *agent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.call.where.round = in.Round()
	if !a.created {
		a.create()
	}
	a.do(requestStep, func(e *encoder) { e.inbox(in) }, func(reply *decoder) {
		a.readEstimate(reply)
		for range reply.count(4 * word) {
			a.post(reply, out, in.Degree())
		}
		if len(reply.rest) == word {
			readHalt(reply, out)
		}
	})
}

// readHalt reads the word with which a step's reply may end.
func readHalt(reply *decoder, out *actor.Outbox) {
	switch halt := reply.integer(); halt {
	case 0:
	case 1:
		out.Halt()
	default:
		reply.failf("its reply is longer than its fields, and ends in %d, where 1 would halt the agent", halt)
	}
}

func (a *agent) Estimate() []float64 { return a.estimate }

// Expose implements [actor.Exposer].
func (a *agent) Expose() map[string]float64 {
	values := map[string]float64{}
	a.eachExposed(func(name string, value float64) { values[name] = value })
	return values
}

// Multipliers implements [actor.MultiplierHolder], with the exposed numbers that are named so.
func (a *agent) Multipliers() (multipliers []float64) {
	a.eachExposed(func(name string, value float64) {
		if strings.HasPrefix(name, "multiplier") {
			multipliers = append(multipliers, value)
		}
	})
	return multipliers
}

func (a *agent) eachExposed(take func(name string, value float64)) {
	if !a.method.Exposes || !a.created {
		return
	}
	a.do(requestExpose, noFields, func(reply *decoder) {
		for range reply.count(2 * word) {
			name := reply.text()
			take(name, reply.real())
		}
	})
}

func (e *encoder) inbox(in *actor.Inbox) {
	e.integer(in.Round())
	e.integer(in.Step())
	e.integer(in.Restarts())
	e.integer(in.Degree())
	e.integer(commonLength(in))
	for link := range in.Degree() {
		e.boolean(in.Fresh(link))
		e.boolean(in.Silent(link))
		e.integer(in.SenderStep(link))
		e.integer(len(in.Latest(link, 0)))
		e.integer(len(in.Header(link)))
	}
	for link := range in.Degree() {
		e.reals(in.Latest(link, 0))
	}
	for link := range in.Degree() {
		for _, n := range in.Header(link) {
			e.word(uint64(n))
		}
	}
}

// commonLength is the length of every link's payload, or −1 if they differ.
func commonLength(in *actor.Inbox) int {
	common := 0
	for link := range in.Degree() {
		length := len(in.Latest(link, 0))
		if link > 0 && length != common {
			return -1
		}
		common = length
	}
	return common
}

// post reads one message of a step's reply into the outbox.
func (a *agent) post(reply *decoder, out *actor.Outbox, degree int) {
	to := reply.integer()
	size := reply.integer()
	a.payload = reply.vector(a.payload)
	a.header = reply.integers(a.header)
	switch {
	case to < rowALink || to >= int64(degree):
		reply.failf("it sent on link %d, and the agent's degree is %d", to, degree)
	case size < 0 || size > math.MaxInt32:
		reply.failf("a message's size must be from 0 to %d bytes, and is %d", math.MaxInt32, size)
	case to == rowALink && degree > 0 && len(a.payload)%degree != 0:
		reply.failf("a payload of length %d cannot be cut into %d equal rows", len(a.payload), degree)
	}
	if reply.err != nil {
		return
	}
	first, end := int(to), int(to)+1
	if to == everyLink || to == rowALink {
		first, end = 0, degree
	}
	for link := first; link < end; link++ {
		payload := a.payload
		if to == rowALink {
			length := len(payload) / degree
			payload = payload[link*length:][:length]
		}
		out.Send(link, payload)
		out.SetHeader(link, a.header...)
		out.SetSize(link, int(size))
	}
}
