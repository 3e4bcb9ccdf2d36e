package problem

import (
	"slices"
	"testing"
)

// registers reports whether Register takes a problem of that name.
func registers(name string) (taken bool) {
	defer func() { taken = recover() == nil }()
	Register(Entry{Name: name, Help: "the user's", Class: ClassConsensus, New: func() Model { return nil }})
	return
}

func TestAUsersProblemReplacesABuiltInOneOnlyOnce(t *testing.T) {
	oldCatalogue, oldNames := slices.Clone(catalogue), slices.Clone(registered)
	t.Cleanup(func() { catalogue, registered = oldCatalogue, oldNames })

	if !registers("lasso") || registers("lasso") {
		t.Error("the name should be taken, and only once")
	}
	i := slices.IndexFunc(catalogue, func(e Entry) bool { return e.Name == "lasso" })
	if len(catalogue) != len(oldCatalogue) || catalogue[i].Help != "the user's" {
		t.Errorf("the catalogue is %v", catalogue)
	}
}
