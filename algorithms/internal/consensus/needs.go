package consensus

import (
	"errors"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

var errNotAverage = errors.New("it only averages numbers, and cannot minimise a cost; use --problem average")

var errNotSmooth = errors.New("it needs gradients, and an l1 penalty or a bound has none; use --algorithm extra or mb-adm")

var onlyAverages = method.Needs{Words: "average only", Test: func(p problem.Problem) error {
	if p.(*problem.Consensus).Values == nil {
		return errNotAverage
	}
	return nil
}}

var onlySmooth = method.Needs{Words: "smooth costs only: no l1 penalty and no bounds", Test: func(p problem.Problem) error {
	if !p.(*problem.Consensus).Smooth {
		return errNotSmooth
	}
	return nil
}}
