package faults_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/faults"
)

func TestEveryModelIsWrittenAsItIsRead(t *testing.T) {
	for _, entry := range faults.Catalogue() {
		for _, kind := range entry.Kinds {
			text := entry.Name + ":at=1s,for=2s,agents=0+1"
			if entry.Name == "script" || entry.Name == "measured" {
				text += ",file=f"
			}
			first, err := faults.Parse(kind, text)
			if err != nil {
				t.Fatal(err)
			}
			if second, err := faults.Parse(kind, first.String()); err != nil || second.String() != first.String() || second.Scope != first.Scope {
				t.Errorf("%s reads back as %v, %v", first, second, err)
			}
		}
	}
}

func TestABadFaultIsRefusedWithWhatToDo(t *testing.T) {
	for fault, want := range map[string]string{
		"loss 20":                          "did you mean 20%?",
		"loss crash":                       "crash belongs under --fault",
		"loss burst:rate=0.9,length=2":     "raise length or lower rate",
		"delay uniform:min=2s":             "raise max",
		"delay pareto:shape=1":             "above 1",
		"fault bandwidth:rate=100":         "expected a number and a unit",
		"fault bandwidth:rate=0kbit":       "a rate lies between",
		"fault quantize:bits=64":           "at most 52",
		"fault crash:agents=7":             `no agent is named "7"`,
		"fault crash:links=0-1":            "give agents= instead",
		"fault crash:state=lose":           "forget",
		"fault churn:up=1ns,down=1ns":      "at least 1µs",
		"fault link-down:links=0":          "a-b or a>b",
		"fault partition:agents=0+1+2":     "every agent is on the same side",
		"loss measured":                    "needs file=",
		"loss script:file=testdata/absent": "testdata/absent",
	} {
		if err := three().bind(fault); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", fault, err, want)
		}
	}
}
