package plugin

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/trait"
)

// declaration is a method as the greeting describes it.
type declaration struct {
	Name       string      `json:"name"`
	Help       string      `json:"help"`
	Credit     string      `json:"credit"`
	Parameters []parameter `json:"parameters"`
	Penalty    string      `json:"penalty"`
	Problem    string      `json:"problem"`
	Schedulers []string    `json:"schedulers"`
	OnLoss     string      `json:"on_loss"`
	Exact      bool        `json:"exact"`
	Fragile    []string    `json:"fragile"`
	Directed   bool        `json:"directed"`
	Hub        bool        `json:"hub"`
	Exposes    bool        `json:"exposes"`
}

var validName = regexp.MustCompile(`^[a-z][a-z0-9_.-]*$`)

func checkName(kind, name string, taken bool) error {
	switch {
	case !validName.MatchString(name):
		return fmt.Errorf("a %s cannot be named %s; begin with a letter, and use lower-case letters, digits and -", kind, phrase.Quote(name))
	case taken:
		return fmt.Errorf("there is a %s named %s already; choose another name", kind, name)
	}
	return nil
}

// entries checks the declared methods, and describes them for the catalogue. They may name the plug-in's own problems.
func (g greeting) entries(p *Plugin, problems []problem.Entry) ([]algorithms.Entry, error) {
	known := algorithms.Catalogue()
	first := len(known)
	for number, d := range g.Methods {
		taken := slices.ContainsFunc(known, func(e algorithms.Entry) bool { return e.Name == d.Name })
		if err := checkName("method", d.Name, taken); err != nil {
			return nil, err
		}
		entry, err := d.entry(p, number)
		err = cmp.Or(err, d.checkPenalty(), d.checkProblem(problems))
		if err != nil {
			return nil, fmt.Errorf("method %s: %w", d.Name, err)
		}
		known = append(known, entry)
	}
	return known[first:], nil
}

func (d declaration) entry(p *Plugin, number int) (algorithms.Entry, error) {
	newParameters, parametersErr := parameterStruct(d.Parameters)
	schedulers, schedulersErr := d.schedulers()
	fragile, fragileErr := d.fragile()
	var lockstep []algorithms.Scheduler
	if d.Hub { // in each round the hub answers the reports of that round
		lockstep = []algorithms.Scheduler{algorithms.Sync}
	}
	return algorithms.Entry{
		Name: d.Name, Help: cmp.Or(d.Help, "a method of "+filepath.Base(p.path)), Credit: d.Credit,
		New: func() algorithms.Method {
			return &method{plugin: p, declaration: d, number: number, parameters: newParameters()}
		},
		Class: problem.ClassConsensus, Problem: d.Problem,
		Schedulers: schedulers, Hub: d.Hub, Lockstep: lockstep, Refusal: "its plug-in leaves that scheduler out",
		OnLoss: cmp.Or(d.OnLoss, "its plug-in does not say what it does then"),
		Exact:  d.Exact, Fragile: fragile, Penalty: d.Penalty, Directed: d.Directed,
	}, cmp.Or(parametersErr, schedulersErr, fragileErr)
}

// schedulers are those declared, or else all.
func (d declaration) schedulers() ([]algorithms.Scheduler, error) {
	items, err := choice.List("schedulers")
	if err != nil {
		return nil, err
	}
	var all []string
	for _, item := range items {
		all = append(all, item.Name)
	}
	names := d.Schedulers
	if len(names) == 0 {
		names = all
	}
	var schedulers []algorithms.Scheduler
	for _, name := range names {
		if !slices.Contains(all, name) {
			return nil, spec.Unknown("scheduler", name, all)
		}
		schedulers = append(schedulers, algorithms.Scheduler(name))
	}
	return schedulers, nil
}

func (d declaration) fragile() (set trait.Upset, err error) {
	var known []string
	for kind := trait.Upset(1); kind.String() != ""; kind <<= 1 {
		known = append(known, kind.String())
	}
	for _, name := range d.Fragile {
		bit := slices.Index(known, name)
		if bit < 0 {
			return 0, spec.Unknown("kind of fault", name, known)
		}
		set |= 1 << bit
	}
	return set, nil
}

func (d declaration) checkPenalty() error {
	if d.Penalty != "" && !slices.ContainsFunc(d.Parameters, func(p parameter) bool { return p.Name == d.Penalty && p.Type == "real" }) {
		return fmt.Errorf("its penalty %s is none of its real parameters", phrase.Quote(d.Penalty))
	}
	return nil
}

func (d declaration) checkProblem(own []problem.Entry) error {
	if d.Problem == "" {
		return nil
	}
	named, err := spec.Parse(d.Problem)
	if err != nil {
		return fmt.Errorf("its problem: %w", err)
	}
	var known []string
	for _, entry := range append(problem.Catalogue(), own...) {
		if entry.Class == problem.ClassConsensus {
			known = append(known, entry.Name)
		}
	}
	if !slices.Contains(known, named.Name) {
		return spec.Unknown("consensus problem", named.Name, known)
	}
	return nil
}
