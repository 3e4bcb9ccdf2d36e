// Package theory says what a graph is like and what the papers predict on it,
// without running anything.
package theory

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/penalty"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/theory"
)

const (
	format = 1

	// Past these only the graph is described, as building the costs would take
	// far longer than all the rest.
	maxBuiltAgents = 100_000
	maxBuiltEdges  = 2_000_000
)

// Analysis is what can be said of an experiment without running it. A part that
// is missing is nil, and Omitted has the reason under its name in JSON.
// The JSON also has the facts of the graph, the parameters and Shi's bound.
type Analysis struct {
	// StableRatio is the β/μ below which MB-ADM is stable for every μ, when no
	// message is late. StableBeta is that times the experiment's μ, if it has one.
	StableRatio, StableBeta *float64

	// Rate is the factor by which the error shrinks each round, for the same settings
	// with --problem average, under sync and with no faults. Above 1 it diverges.
	Rate *float64
	// PredictedRounds is how long that rate takes from an error of 1 to the tolerance.
	PredictedRounds *float64

	// PredictedRoundsUnderLoss is how long the mean iterate takes to the tolerance, on the
	// experiment's own problem and under its independent loss. A run takes about as long, or somewhat longer.
	PredictedRoundsUnderLoss *int

	Omitted map[string]string
	Notes   []string // what was done to the input, and warnings

	graph      facts
	method     string // its name
	algorithm  string // with every default filled in
	parameters []parameter
	averaging  *averaging
	shi        *bound
}

// averaging is the setting that a rate is for.
type averaging struct {
	Algorithm string  `json:"algorithm"`
	Tol       float64 `json:"tol"`
	BetaLimit float64 `json:"beta_limit"` // see [theory.AveragingBetaLimit]
}

// bound is Shi's bound on an experiment's own problem, at two penalties.
type bound struct {
	theory.Shi
	C          float64 `json:"c"` // the experiment's if it runs TB-ADM, or else TB-ADM's default
	Delta      float64 `json:"delta"`
	Factor     float64 `json:"factor"`
	BestC      float64 `json:"best_c"`
	BestDelta  float64 `json:"best_delta"`
	BestFactor float64 `json:"best_factor"`
}

// MarshalJSON writes what admmsim analyze --json prints.
func (a Analysis) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // that is the caller's choice
	err := encoder.Encode(struct {
		Format int `json:"format"`
		facts
		Algorithm       string            `json:"algorithm,omitempty"`
		Parameters      []parameter       `json:"parameters"`
		StableRatio     *float64          `json:"stable_ratio"`
		StableBeta      *float64          `json:"stable_beta"`
		Rate            *float64          `json:"rate"`
		Averaging       *averaging        `json:"averaging"`
		Rounds          *float64          `json:"predicted_rounds"`
		RoundsUnderLoss *int              `json:"predicted_rounds_under_loss"`
		Shi             *bound            `json:"shi"`
		Omitted         map[string]string `json:"omitted"`
	}{format, a.graph, a.algorithm, a.parameters, a.StableRatio, a.StableBeta, a.Rate, a.averaging, a.PredictedRounds, a.PredictedRoundsUnderLoss, a.shi, a.Omitted})
	return text.Bytes(), err
}

// Analyze describes an experiment's graph and, as far as the graph allows, what
// theory predicts. readFile may be nil, for the disk. Any error is a
// [bench.InputError], but that for a panic in a user's code.
func Analyze(e bench.Experiment, readFile func(path string) ([]byte, error)) (a *Analysis, err error) {
	err = contain.Call("the analysis", func() (err error) {
		a, err = analyze(e, inputfile.ReadOnce(readFile))
		return err
	})
	return a, err
}

func analyze(e bench.Experiment, readFile func(string) ([]byte, error)) (*Analysis, error) {
	g, notes, err := bench.ReadGraph(e, readFile)
	if err != nil {
		return nil, err
	}
	a := &Analysis{Notes: notes, Omitted: map[string]string{}}
	if g.Len() > maxBuiltAgents || g.EdgeCount() > maxBuiltEdges {
		a.describe(g)
		a.omit(fmt.Errorf("past the limit of %s agents or %s edges only the graph is read",
			phrase.Grouped(maxBuiltAgents), phrase.Grouped(maxBuiltEdges)), "parameters", "rate", "predicted_rounds_under_loss", "shi")
		return a, nil
	}
	setup, err := bench.Prepare(e, readFile)
	if errors.Is(err, bench.ErrDisconnected) {
		a.describe(g)
		a.omit(theory.ErrDisconnected, "parameters", "rate", "predicted_rounds_under_loss", "shi")
		return a, nil
	} else if err != nil {
		return nil, err
	}
	a.describe(setup.Graph) // not g, as a problem may have a say in the size
	a.method, a.algorithm = setup.Algorithm.Name, setup.Experiment.Algorithm
	a.parameters = explain(setup)
	a.Notes = setup.Notes
	if t := setup.Traits; t.MultiBlock != nil && t.TwoBlock == nil && a.StableRatio != nil { // TB-ADM has no β to choose
		a.StableBeta = new(*a.StableRatio * t.MultiBlock.Mu)
	}
	a.omit(a.predict(e, setup, readFile), "rate")
	a.omit(a.predictUnderLoss(setup, readFile), "predicted_rounds_under_loss")
	a.omit(a.boundByShi(setup), "shi")
	return a, nil
}

func (a *Analysis) omit(why error, parts ...string) {
	for _, part := range parts {
		if why != nil {
			a.Omitted[part] = why.Error()
		}
	}
}

func (a *Analysis) describe(g *topology.Graph) {
	a.graph = factsOf(g)
	if a.graph.Edges > 0 {
		a.StableRatio = new(penalty.StableRatio(g))
	} else {
		a.omit(errors.New("the graph has no edges"), "stable_ratio")
	}
}

func (a *Analysis) predict(e bench.Experiment, own *bench.Setup, readFile func(string) ([]byte, error)) error {
	if own.Traits.MultiBlock == nil {
		return fmt.Errorf("it is known for mb-adm and tb-adm, not for %s", own.Algorithm.Name)
	}
	if err := theory.RequireSmallNetwork(own.Graph); err != nil {
		return err
	}
	// The default penalty depends on the problem, so derive it anew for averaging.
	setup, err := bench.Prepare(bench.Experiment{
		Algorithm: e.Algorithm, Scheduler: e.Scheduler, Problem: "average",
		Graph: e.Graph, Agents: own.Experiment.Agents, LargestComponent: e.LargestComponent, Seed: e.Seed,
	}, readFile)
	if err != nil {
		return err
	}
	mu, beta := setup.Traits.MultiBlock.Mu, setup.Traits.MultiBlock.Beta
	rate, err := theory.AveragingRate(setup.Graph, mu, beta)
	if err != nil {
		return err
	}
	limit, err := theory.AveragingBetaLimit(setup.Graph, mu)
	if err != nil {
		return err
	}
	tol := *own.Experiment.Tol
	a.Rate, a.averaging = &rate, &averaging{setup.Experiment.Algorithm, tol, limit}
	switch {
	case beta >= limit:
		a.omit(errors.New("it diverges"), "predicted_rounds")
	case e.Ergodic:
		a.omit(errors.New("the rate is that of the estimates, and --ergodic measures their running mean"), "predicted_rounds")
	case rate > 1-1e-7: // nearer than this, rounding decides
		a.omit(errors.New("it is too slow to tell"), "predicted_rounds")
	case tol == 0:
		a.omit(errors.New("the tolerance is 0"), "predicted_rounds")
	default:
		a.PredictedRounds = new(max(1, math.Ceil(math.Log(tol)/math.Log(rate))))
	}
	return nil
}

func (a *Analysis) boundByShi(setup *bench.Setup) error {
	p, ok := setup.Problem.(*problem.Consensus)
	if !ok {
		return errors.New("it is for consensus problems")
	}
	shi, err := theory.NewShi(setup.Graph, p)
	if err != nil {
		return err
	}
	c, best := penalty.Default(setup.Graph, p), shi.BestC()
	if own := setup.Traits.TwoBlock; own != nil {
		c = own.C
	}
	if math.IsNaN(shi.Delta(c)) {
		return errors.New("c is too extreme for it to be computed")
	}
	a.shi = &bound{shi, c, shi.Delta(c), shi.Factor(c), best, shi.Delta(best), shi.Factor(best)}
	return nil
}
