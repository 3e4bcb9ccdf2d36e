package sweep

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/spec"
)

// MixedProblems is a warning if the points' methods were left to their own default
// problems, and those differ. Otherwise it is empty.
func (r *Results) MixedProblems() string { return mixedProblems(r.experiments()) }

func mixedProblems(experiments []bench.Experiment) string {
	var problems []string
	methods := map[string][]string{} // by problem
	for _, e := range experiments {
		method := choice.Method(e.Algorithm)
		loaded := method.Name == spec.NameOf(e.WithDefaults().Algorithm) // a stored study's plug-in may not be
		problem := method.Problem
		if e.Problem != "" || !loaded || slices.Contains(methods[problem], method.Name) {
			continue
		}
		if methods[problem] == nil {
			problems = append(problems, problem)
		}
		methods[problem] = append(methods[problem], method.Name)
	}
	if len(problems) < 2 {
		return ""
	}
	var parts []string
	for _, problem := range problems {
		parts = append(parts, problem+" for "+strings.Join(methods[problem], " and "))
	}
	return "the methods solve different problems (" + strings.Join(parts, "; ") + "); to compare them, give one --problem that all take"
}
