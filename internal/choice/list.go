package choice

import (
	"cmp"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/spec"
)

// Item is one thing that an experiment can name.
type Item struct {
	Kind       string      `json:"kind"`
	Name       string      `json:"name"`
	Help       string      `json:"help"`
	Flags      []string    `json:"flags"` // under which it is given
	Parameters []Parameter `json:"parameters"`

	// Class is for algorithms and problems; the rest are for algorithms.
	Class      string   `json:"class,omitempty"`
	Credit     string   `json:"credit,omitempty"`
	Problem    string   `json:"default_problem,omitempty"`
	Takes      string   `json:"takes,omitempty"`
	Schedulers []string `json:"schedulers,omitempty"`
	OnLoss     string   `json:"on_loss,omitempty"`
	Exact      *bool    `json:"exact_under_loss,omitempty"`
}

// Parameter is one key of an item.
type Parameter struct {
	Name    string   `json:"name"`
	Default string   `json:"default"` // a value, or words for how it is found
	Help    string   `json:"help"`
	Values  []string `json:"values,omitempty"` // if only these are allowed
}

// Kinds lists the parts of the catalogue.
func Kinds() []string {
	return []string{"algorithms", "problems", "graphs", "faults", "schedulers", "stops", "media"}
}

// List lists the items of one of the [Kinds], and none of any other kind. A panic in
// a registered entry's New comes back as an error.
func List(kind string) (items []Item, err error) {
	err = contain.Call("listing the "+kind, func() error {
		items = listItems(kind)
		return nil
	})
	return items, err
}

func listItems(kind string) []Item {
	var items []Item
	add := func(name, help, flag string, fields []spec.Field) *Item {
		items = append(items, Item{Kind: kind, Name: name, Help: help, Flags: []string{flag}, Parameters: parameters(fields)})
		return &items[len(items)-1]
	}
	switch kind {
	case "algorithms":
		for _, e := range algorithms.Catalogue() {
			item := add(e.Name, e.Help, "algorithm", spec.Fields(e.New()))
			item.Class = string(e.Class)
			item.Credit = e.Credit
			item.Problem = e.Problem
			item.OnLoss = e.OnLoss
			item.Exact = &e.Exact
			item.Takes, item.Schedulers = cmp.Or(e.Needs.Words, "every "+item.Class+" problem"), asStrings(e.Schedulers)
		}
	case "problems":
		for _, e := range problem.Catalogue() {
			add(e.Name, e.Help, "problem", spec.Fields(e.New())).Class = string(e.Class)
		}
	case "graphs":
		for _, e := range network.Catalogue() {
			add(e.Name, e.Help, "graph", spec.Fields(e.New()))
		}
	case "faults":
		for _, e := range faults.Catalogue() {
			add(e.Name, e.Help, "", spec.Fields(e.New())).Flags = asStrings(e.Kinds)
		}
	case "schedulers":
		for _, e := range schedulerEntries() {
			add(string(e.Kind), e.help, "scheduler", spec.Fields(e.new()))
		}
	case "media":
		for _, e := range mediumEntries() {
			add(e.name, e.help, "medium", spec.Fields(e.new()))
		}
	case "stops":
		for _, e := range stopEntries() {
			add(e.name, e.help, "stop", spec.Fields(e.new()))
		}
	}
	return items
}

// ScopeParameters lists the parameters that every fault takes besides its own.
func ScopeParameters() []Parameter { return parameters(spec.Fields(&faults.Scope{})) }

func parameters(fields []spec.Field) []Parameter {
	list := make([]Parameter, len(fields))
	for i, f := range fields {
		list[i] = Parameter{Name: f.Key, Default: cmp.Or(f.Text(), f.Auto, "none"), Help: f.Help, Values: f.Words()}
		if f.Is("required") {
			list[i].Default = "required"
		}
	}
	return list
}

func asStrings[S ~string](list []S) []string {
	plain := make([]string, len(list))
	for i, s := range list {
		plain[i] = string(s)
	}
	return plain
}
