// Package reproduce repeats the experiments of the papers that admmsim
// implements, and tests each of their claims against the runs.
//
// Every run goes through package sweep and the goroutine engine. A claim that
// does not hold is a finding, not an error.
package reproduce

import (
	"context"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/spec"
)

var studies = []Study{
	lingStudy,
	shiStudy,
	motaStudy,
	asyncStudy,
	lossStudy,
	constrainedStudy,
	rivalsStudy,
	powerFlowStudy,
	radioStudy,
	learningStudy,
}

// Study is the experiments of one paper, or of one question.
type Study struct {
	Name  string
	Title string

	authors string                // whose claims it tests; empty if all are this project's
	intro   string                // of its report
	parts   []func(*runner) error // each adds its claims, figures and tables
}

// Studies lists what can be reproduced.
func Studies() []Study { return slices.Clone(studies) }

// Find returns the study of that name. Any error is a [bench.InputError].
func Find(name string) (Study, error) {
	var names []string
	for _, s := range studies {
		if strings.EqualFold(s.Name, name) {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Study{}, &bench.InputError{Err: spec.Unknown("study", name, names)}
}

// Options say how large a study is, and who watches.
type Options struct {
	Full     bool   // use the papers' sizes, and more draws
	Workers  int    // runs at a time; 0 means one a core
	Progress func() // is called after each run or search, one call at a time

	// These are for the study that [Study.TakesGrid].
	Data  string // a MATPOWER case, in place of generated grids
	Areas int    // to split it into; 0 takes the case's own, or 4 for a generated grid
}

// Run does the study. If ctx is cancelled, it returns the context's error.
func (s Study) Run(ctx context.Context, o Options) (*Findings, error) {
	if o.Full {
		return s.run(ctx, o, full)
	}
	return s.run(ctx, o, usual)
}

func (s Study) run(ctx context.Context, o Options, scale size) (*Findings, error) {
	rn := &runner{ctx: ctx, options: o, size: scale, Findings: Findings{
		Format: migrate.Format, Name: s.Name, Title: s.Title, Authors: s.authors, Full: o.Full, intro: s.intro, inputs: map[string][]byte{},
	}}
	for _, part := range s.parts {
		if err := part(rn); err != nil {
			return nil, err
		}
	}
	rn.Claims = slices.Concat(each(rn.Groups(), func(g Group) []Claim { return g.Claims })...)
	return &rn.Findings, nil
}
