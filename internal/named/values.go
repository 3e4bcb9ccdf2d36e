package named

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/jsonfloat"
)

// The measures of a model on rows that no agent holds.
const (
	Accuracy = "accuracy"
	TestLoss = "test_loss"
)

// columns are the other names in the tables and in plot.
var columns = strings.Fields(`round rounds time bytes sim_seconds error disagreement violation objective converged seed status method
	sent delivered dropped sent_bytes agents_up measured_against other_build relaxed_admm_from_round algorithm scheduler graph agents
	problem data target columns exclude deal raw header test batch loss delay compute fault medium tol stop ergodic clock directed`)

// Valid reports whether a name suits a column, and a label in Prometheus.
func Valid(name string) bool { return validName.MatchString(name) }

var validName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

// Taken reports whether a table can have a column of that name already.
func Taken(name string) bool {
	_, builtIn := meanings[name]
	return builtIn || name == Accuracy || name == TestLoss || slices.Contains(columns, name)
}

// Values are numbers by name. In JSON one that is not finite is null.
type Values map[string]float64

// Append appends them to a list, in the order of their names.
func (v Values) Append(list []Number) []Number {
	for _, name := range slices.Sorted(maps.Keys(v)) {
		list = append(list, Number{name, v[name]})
	}
	return list
}

// MarshalJSON writes null for NaN and ±Inf.
func (v Values) MarshalJSON() ([]byte, error) {
	stored := map[string]jsonfloat.Float{}
	for name, x := range v {
		stored[name] = jsonfloat.Float(x)
	}
	return json.Marshal(stored)
}

// UnmarshalJSON reads null as NaN.
func (v *Values) UnmarshalJSON(data []byte) error {
	var stored map[string]jsonfloat.Float
	err := json.Unmarshal(data, &stored)
	*v = Values{}
	for name, x := range stored {
		(*v)[name] = float64(x)
	}
	return err
}
