package faults

import (
	"slices"
	"testing"
)

// registers reports whether Register takes a model of that kind and name.
func registers(kind Kind, name string) (taken bool) {
	defer func() { taken = recover() == nil }()
	Register(Entry{Name: name, Help: "the user's", Kinds: []Kind{kind}})
	return
}

func TestAUsersModelReplacesABuiltInOneOfItsKindButNoOther(t *testing.T) {
	old := slices.Clone(catalogue)
	t.Cleanup(func() { catalogue = old })
	catalogue = append(catalogue, Entry{Name: "later", Help: "built in", Kinds: []Kind{KindDelay, KindCompute}})

	if !registers(KindDelay, "later") || registers(KindDelay, "later") || !registers(KindLoss, "burst") {
		t.Error("each name should be taken, and only once")
	}
	for kind, want := range map[Kind]string{KindDelay: "the user's", KindCompute: "built in"} {
		if got, err := lookUp(kind, "later"); err != nil || got.Help != want {
			t.Errorf("under %s it is %q, %v; want %q", kind, got.Help, err, want)
		}
	}
	if !registers(KindCompute, "later") || slices.ContainsFunc(catalogue, func(e Entry) bool { return e.Help == "built in" }) {
		t.Error("a built-in model should be gone once all its kinds are taken")
	}
	if !registers(KindFault, "burst") {
		t.Error("a name should be free under another kind")
	}
}
