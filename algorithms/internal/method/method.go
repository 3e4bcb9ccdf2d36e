// Package method defines the types in which methods are written. Package algorithms
// imports the built-in methods, so they cannot import it. It gives these types
// their public names, and says there what each field holds.
package method

import (
	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/trait"
)

// Method is a pointer to a struct of tagged parameters. Plan writes derived defaults back into it.
type Method interface {
	Plan(Setting) (Plan, error)
}

// Scheduler names a way of deciding when agents step.
type Scheduler string

// The schedulers.
const (
	Sync  Scheduler = "sync"
	Color Scheduler = "color"
	Async Scheduler = "async"
	Free  Scheduler = "free"
)

// Setting is what a method may know before the run.
type Setting struct {
	Graph     *topology.Graph
	Problem   problem.Problem
	Scheduler Scheduler
	Colors    []int
	Late      bool
	Seed      uint64
	Warn      func(line string)
}

// Consensus returns the problem of a consensus method.
func (s Setting) Consensus() *problem.Consensus { return s.Problem.(*problem.Consensus) }

// Plan is a method, ready to run.
type Plan struct {
	NewAgent func(agent int) actor.Agent
	Edges    [][2]int
	Colors   []int
	Advice   func() string
	Traits   trait.Method
}

// Entry describes a method in the catalogue.
type Entry struct {
	Name, Help string
	Credit     string
	New        func() Method

	Class   problem.Class
	Problem string
	Needs   Needs

	Schedulers []Scheduler
	Refusal    string
	Lockstep   []Scheduler
	Hub        bool
	Directed   bool

	OnLoss    string
	Exact     bool
	Nonconvex bool
	Fragile   trait.Upset
	Penalty   string
}

// Needs narrows a class of problems to those that a method takes. The zero value takes all.
type Needs struct {
	Words string
	Test  func(problem.Problem) error
}

// Check says why the method does not take a problem of its class, or returns nil.
func (n Needs) Check(p problem.Problem) error {
	if n.Test == nil {
		return nil
	}
	return n.Test(p)
}
