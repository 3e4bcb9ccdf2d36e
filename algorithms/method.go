// Package algorithms is the catalogue of methods, and the way to add your own.
//
// A [Method] looks at the graph and the problem once, before the run, and gives
// a [Plan] for making agents. An agent is a state machine: it knows nothing of
// goroutines, time or I/O, and runs unchanged under every scheduler and fault.
// [Register] an [Entry] for it, and experiments can name it.
//
// The built-in methods are in internal/consensus, internal/constrained and internal/linked, one a file.
package algorithms

import "github.com/admmsim/admmsim/algorithms/internal/method"

// Method is an algorithm with its parameters. Write yours as a pointer to a
// struct whose fields are tagged `param:"key" help:"..."`, and optionally with
// rules such as `is:"positive"`, or with `auto:"how"` if the default is derived.
// It has one method:
//
//	Plan(Setting) (Plan, error)
//
// That writes derived defaults back into the fields, so that the result can record them.
type Method = method.Method

// Scheduler names a way of deciding when agents step.
type Scheduler = method.Scheduler

// The schedulers.
const (
	Sync  = method.Sync
	Color = method.Color
	Async = method.Async
	Free  = method.Free
)

// Setting is what a method may know before the run. The optimum is no part of
// what it may use.
//
//	Graph     *topology.Graph
//	Problem   problem.Problem // of the class that the method's entry names
//	Scheduler Scheduler
//	Colors    []int           // of the graph's nodes, under Color, unless the method has a hub
//	Late      bool            // a message can be used in a later round than its own
//	Seed      uint64          // for the method's own random choices
//	Warn      func(string)    // tells the user of a doubtful parameter
//
// Its method Consensus returns the Problem of a consensus method, as a *problem.Consensus.
type Setting = method.Setting

// Plan is a method, ready to run. Only NewAgent is required.
//
//	NewAgent func(agent int) actor.Agent // makes an agent in its first state
//	Advice   func() string               // which parameter to change when the run diverges
//	Edges    [][2]int                    // with a hub: links between nodes
//	Colors   []int                       // the order under Color; by default a hub comes last
//	Traits                               // what a built-in method tells the verdict and the analyses
//
// A restart calls NewAgent again, so it must change nothing that it shares.
// A hub is agent n beside the n nodes of the graph, and every node is joined to it.
type Plan = method.Plan

// Entry describes a method in the catalogue. Name, New and Schedulers are required.
//
//	Name, Help string
//	Credit     string        // authors and year
//	New        func() Method // with its parameters at their defaults
//
//	Class     problem.Class // of the problems that it takes; consensus if empty
//	Problem   string        // the one that it runs by default; least-squares if empty
//	Needs                   // which of its class a built-in method takes, if not all
//	Nonconvex bool          // it takes problems that are not convex without a warning
//
//	Schedulers []Scheduler // those that it runs under, its own first
//	Refusal    string      // why not the others
//	Lockstep   []Scheduler // those that stand for Async with S = n and tau = 1
//	Hub        bool        // it runs on a star of its own, not on the graph's edges
//	Directed   bool        // it runs on one-way links, with a link for a neighbour in either direction
//
//	OnLoss  string // what it does when a message is lost
//	Exact   bool   // with its defaults it reaches the optimum under loss
//	Fragile        // the other faults that a built-in method or a plug-in may not recover from
//	Penalty string // the parameter that tuning searches, if it has one
type Entry = method.Entry
