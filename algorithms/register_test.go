package algorithms

import (
	"slices"
	"testing"
)

// registers reports whether Register takes a method of that name.
func registers(name string) (taken bool) {
	defer func() { taken = recover() == nil }()
	Register(Entry{Name: name, Help: "the user's", Schedulers: []Scheduler{Sync}, New: func() Method { return nil }})
	return
}

func TestAUsersMethodReplacesABuiltInOneButIsNotRegisteredTwice(t *testing.T) {
	builtins := slices.Clone(catalogue)
	t.Cleanup(func() { catalogue, registered = builtins, map[string]bool{} })

	for _, builtin := range builtins {
		if !registers(builtin.Name) {
			t.Errorf("%s was refused", builtin.Name)
		}
		if registers(builtin.Name) {
			t.Errorf("%s was registered twice", builtin.Name)
		}
	}
	if len(catalogue) != len(builtins) {
		t.Errorf("the catalogue went from %d methods to %d", len(builtins), len(catalogue))
	}
	for _, e := range Catalogue() {
		if e.Help != "the user's" {
			t.Errorf("%s is described as %q", e.Name, e.Help)
		}
	}
}
