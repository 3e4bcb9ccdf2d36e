package bench

import "github.com/admmsim/admmsim/internal/verdict"

// AdviceAsData lets a test follow a result's advice.
func (r *Result) AdviceAsData() verdict.Advice { return r.advice }
