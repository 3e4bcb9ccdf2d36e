package sweep

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/internal/spec"
)

// MixedProblems is a warning if the points' methods were left to their own default
// problems, and those differ. Otherwise it is empty.
func (r *Results) MixedProblems() string { return r.Study.mixedProblems() }

func (s Study) mixedProblems() string {
	defaults := map[string]string{}
	for _, entry := range algorithms.Catalogue() {
		defaults[entry.Name] = entry.Problem
	}
	var problems []string
	methods := map[string][]string{} // by problem
	for e := range s.experiments() {
		method := spec.NameOf(e.WithDefaults().Algorithm)
		problem, known := defaults[method] // a plug-in may not be loaded
		if e.Problem != "" || !known || slices.Contains(methods[problem], method) {
			continue
		}
		if methods[problem] == nil {
			problems = append(problems, problem)
		}
		methods[problem] = append(methods[problem], method)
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
