package plugin

import (
	"reflect"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
)

// method is a declared method with its parameters.
type method struct {
	plugin *Plugin
	declaration
	number     int           // its place in the greeting
	parameters reflect.Value // a pointer to a tagged struct
	setting    algorithms.Setting
}

// TaggedStruct gives the parser the struct that has the tagged fields.
func (m *method) TaggedStruct() any { return m.parameters.Interface() }

// Plan needs no process, as a study plans each of its runs before it starts any.
func (m *method) Plan(s algorithms.Setting) (algorithms.Plan, error) {
	m.setting = s
	newAgent, _ := m.NewRun() // package bench does not use it, but calls NewRun for each run
	plan := algorithms.Plan{NewAgent: newAgent}
	plan.Traits.TakesGradients = true
	return plan, nil
}

// NewRun returns what makes the agents of one run, and what frees them after it.
func (m *method) NewRun() (newAgent func(int) actor.Agent, release func()) {
	r := &run{method: m}
	return r.newAgent, r.release
}
