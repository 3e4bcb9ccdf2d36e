package export

import (
	"bytes"
	"encoding/json"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/formula"
	"github.com/admmsim/admmsim/internal/jsonfloat"
)

// manifest is problem.json: all that the tables do not say.
type manifest struct {
	Format    int           `json:"format"`
	ExportOf  string        `json:"export_of"`         // the command of the experiment
	Command   string        `json:"command,omitempty"` // that of the same run on the exported files
	Problem   string        `json:"problem"`
	Class     problem.Class `json:"class"`
	Objective string        `json:"objective"` // in words, by the names of these fields and of the tables' columns

	Loss  string  `json:"loss,omitempty"`
	Delta float64 `json:"delta,omitempty"`
	Scale float64 `json:"scale,omitempty"`

	Variables  []string          `json:"variables"`
	Intercept  *string           `json:"intercept"` // the variable that is neither penalised nor bounded
	L2         []float64         `json:"l2,omitempty"`
	L1         []float64         `json:"l1,omitempty"`
	Lower      []jsonfloat.Float `json:"lower,omitempty"`
	Upper      []jsonfloat.Float `json:"upper,omitempty"`
	Mean       []float64         `json:"mean,omitempty"`
	SD         []float64         `json:"sd,omitempty"`
	TargetMean *float64          `json:"target_mean,omitempty"`

	Sizes     []int     `json:"sizes,omitempty"` // of the blocks
	B         []float64 `json:"b,omitempty"`
	D         []float64 `json:"d,omitempty"`
	Constant  *float64  `json:"constant,omitempty"`
	Knee      *float64  `json:"knee,omitempty"`
	Concavity float64   `json:"concavity,omitempty"`

	OptimalValue *jsonfloat.Float `json:"optimal_value"`
	Unique       bool             `json:"unique"`

	Directed bool     `json:"directed"`
	Agents   []string `json:"agents"`
	Numbered bool     `json:"numbered"` // the tables have an agent's place in Agents, and not its name

	Digests map[string]string `json:"digests"` // of the tables, by name
}

func (m *manifest) encode() ([]byte, error) {
	var file bytes.Buffer
	encoder := json.NewEncoder(&file)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(m)
	return file.Bytes(), err
}

// setStandardization must follow the last change to Variables.
func (m *manifest) setStandardization(s formula.Standardization) {
	if s.SD != nil {
		m.Mean, m.SD, m.TargetMean = s.Mean, s.SD, &s.TargetMean
		m.Intercept = &m.Variables[len(m.Variables)-1]
	}
}

// setOptimum takes the optimum as each agent would hold it.
func (m *manifest) setOptimum(p problem.Problem, estimates [][]float64, unique bool) error {
	gauge, err := p.Gauge(nil, false)
	if err != nil {
		return err
	}
	m.OptimalValue = new(jsonfloat.Float(gauge.Objective(estimates)))
	m.Unique = unique
	return nil
}
