package plugin

import (
	"reflect"
	"strconv"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/channel/topology"
)

// method is a declared method with its parameters.
type method struct {
	plugin *Plugin
	declaration
	number     int           // its place in the greeting
	parameters reflect.Value // a pointer to a tagged struct
	setting    algorithms.Setting
	network    *topology.Graph // the setting's graph, or the star around a hub
}

// TaggedStruct gives the parser the struct that has the tagged fields.
func (m *method) TaggedStruct() any { return m.parameters.Interface() }

// Plan needs no process, as a study plans each of its runs before it starts any.
func (m *method) Plan(s algorithms.Setting) (algorithms.Plan, error) {
	m.setting, m.network = s, s.Graph
	if m.Hub {
		m.network = star(s.Graph.Len())
	}
	newAgent, _ := m.NewRun() // package bench does not use it, but calls NewRun for each run
	plan := algorithms.Plan{NewAgent: newAgent}
	plan.Traits.TakesGradients = true
	return plan, nil
}

// star links each of n agents to one more.
func star(n int) *topology.Graph {
	names, edges := make([]string, n+1), make([][2]int, n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	for i := range edges {
		edges[i] = [2]int{i, n}
	}
	return topology.New(names, edges)
}

// NewRun returns what makes the agents of one run, and what frees them after it.
func (m *method) NewRun() (newAgent func(int) actor.Agent, release func()) {
	r := &run{method: m}
	return r.newAgent, r.release
}
