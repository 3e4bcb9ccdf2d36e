package plugin

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/origin"
)

// problemDeclaration is a problem as the greeting describes it.
type problemDeclaration struct {
	Name       string      `json:"name"`
	Help       string      `json:"help"`
	Parameters []parameter `json:"parameters"`
	Labels     bool        `json:"labels"` // its targets are classes
}

// problemEntries checks the declared problems, and describes them for the catalogue.
func (g greeting) problemEntries(p *Plugin) ([]problem.Entry, error) {
	known := problem.Catalogue()
	first := len(known)
	for number, d := range g.Problems {
		taken := slices.ContainsFunc(known, func(e problem.Entry) bool { return e.Name == d.Name })
		if err := checkName("problem", d.Name, taken); err != nil {
			return nil, err
		}
		newParameters, err := parameterStruct(d.Parameters)
		if err != nil {
			return nil, fmt.Errorf("problem %s: %w", d.Name, err)
		}
		known = append(known, problem.Entry{
			Name: d.Name, Help: cmp.Or(d.Help, "a problem of "+filepath.Base(p.path)), Class: problem.ClassConsensus,
			New: func() problem.Model { return &model{p, d, number, newParameters()} },
		})
	}
	return known[first:], nil
}

// model is a declared problem with its parameters.
type model struct {
	plugin *Plugin
	problemDeclaration
	number     int           // its place in the greeting
	parameters reflect.Value // a pointer to a tagged struct
}

// TaggedStruct gives the parser the struct that has the tagged fields.
func (m *model) TaggedStruct() any { return m.parameters.Interface() }

// A recipe writes the fields from which the plug-in makes an agent's cost.
type recipe func(e *encoder, agent int)

// Build implements [problem.Model].
func (m *model) Build(src problem.Source) (problem.Problem, error) {
	var built *problem.Consensus
	var write recipe
	err := contain.Call("building the problem", func() (err error) {
		built, err = problem.FromRows(src, m.Labels, func(features int, rows [][]float64) (problem.OwnCosts, error) {
			write = m.recipe(src.Rand.Uint64(), features, rows)
			return m.makeCosts(src, write)
		})
		return err
	})
	if err != nil {
		return nil, err
	}
	key, recipes := weak.Make(built), &m.plugin.recipes
	recipes.Store(key, write)
	runtime.AddCleanup(built, func(key weak.Pointer[problem.Consensus]) { recipes.Delete(key) }, key)
	return built, nil
}

func (m *model) recipe(seed uint64, features int, rows [][]float64) recipe {
	return func(e *encoder, agent int) {
		e.integer(m.number)
		e.word(seed)
		e.integer(agent)
		e.integer(len(rows))
		e.integer(features)
		e.vector(rows[agent])
		e.arguments(m.parameters)
	}
}

// recipeOf returns nil unless the problem is this plug-in's own.
func (p *Plugin) recipeOf(c *problem.Consensus) recipe {
	found, _ := p.recipes.Load(weak.Make(c))
	write, _ := found.(recipe)
	return write
}

// makeCosts makes each agent's cost in the plug-in, one after another.
func (m *model) makeCosts(src problem.Source, write recipe) (own problem.OwnCosts, err error) {
	h, err := m.plugin.leastBusyHost()
	if err != nil {
		return own, err
	}
	h.building.Lock()
	defer h.building.Unlock()
	if err := h.beginProblem(place{plugin: m.plugin.name, what: "the problem " + m.Name}); err != nil {
		return own, err
	}
	for agent := range src.Agents {
		c := &ownCost{host: h, call: call{
			where: place{plugin: m.plugin.name, what: fmt.Sprintf("the problem %s, agent %s", m.Name, src.Name(agent))},
			kind:  origin.Problem, name: m.Name, done: make(chan error, 1),
		}}
		c.number = h.keepWhileUsed(c)
		f, err := c.create(func(e *encoder) { write(e, agent) }, &own)
		if err == nil {
			err = capacity.CheckSize(src.Agents, 0, own.Dim)
		}
		if err != nil {
			return own, err
		}
		own.Costs = append(own.Costs, f)
	}
	return own, nil
}

// ownCost stands for one agent's cost that lives in the plug-in. As a cost
// can return no error, it aborts the run with any that comes.
type ownCost struct {
	host   *host
	number int

	mu    sync.Mutex
	call  call
	reply decoder // scratch
}

// create makes the cost, and notes in own what it says of the whole problem.
func (c *ownCost) create(fill func(*encoder), own *problem.OwnCosts) (f problem.Func, err error) {
	c.call.write(requestNewCost, c.number, fill)
	if err := c.host.do(&c.call); err != nil {
		return f, err
	}
	c.call.request = nil // it holds a copy of the rows
	reply := decoder{rest: c.call.reply}
	dim, convex, linear := int(reply.integer()), reply.integer() != 0, reply.integer() != 0
	f = problem.Func{Value: c.value, Gradient: c.gradient}
	if reply.integer() != 0 {
		f.Hessian = c.hessian
	}
	if reply.integer() != 0 {
		f.Prox = c.prox
	}
	f.MinCurvature, f.MaxCurvature = reply.real(), reply.real()
	switch err = reply.finish(); {
	case err != nil:
	case own.Costs != nil && dim != own.Dim:
		err = fmt.Errorf("its dim is %d, and the first agent's is %d; all agents seek the same x", dim, own.Dim)
	case !(f.MinCurvature <= f.MaxCurvature):
		err = errors.New("its curvature must be a lower and then an upper bound")
	}
	if err != nil {
		return f, c.call.where.wrap(err)
	}
	own.Dim, own.Nonconvex, own.Linear = dim, own.Nonconvex || !convex, linear
	return f, nil
}

// ask sends x, and w for a prox. It fills dst with the answer.
func (c *ownCost) ask(kind int, dst, x []float64, w float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.call.write(kind, c.number, func(e *encoder) {
		e.vector(x)
		if kind == requestProx {
			e.real(w)
		}
	})
	if err := c.host.do(&c.call); err != nil {
		contain.Abort(err)
	}
	c.reply = decoder{rest: c.call.reply}
	if kind == requestValue {
		dst[0] = c.reply.real()
	} else {
		c.reply.point(dst, len(dst), "its answer")
	}
	if err := c.reply.finish(); err != nil {
		contain.Abort(c.call.where.wrap(err))
	}
}

func (c *ownCost) value(x []float64) float64 {
	var value [1]float64
	c.ask(requestValue, value[:], x, 0)
	return value[0]
}

func (c *ownCost) gradient(dst, x []float64)      { c.ask(requestGradient, dst, x, 0) }
func (c *ownCost) hessian(dst, x []float64)       { c.ask(requestHessian, dst, x, 0) }
func (c *ownCost) prox(x, v []float64, w float64) { c.ask(requestProx, x, v, w) }
