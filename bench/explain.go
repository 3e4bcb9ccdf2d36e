package bench

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/verdict"
)

// Explain says in a few sentences how a run of this setup ended, why, and what to
// try. The words are for people, and may change between releases. Agents' names
// stand in them as the user's files have them, so escape the text as its place needs.
func (s *Setup) Explain(r *Result) string {
	sentences := []string{fmt.Sprintf("%s: %s %s.", r.Status, describeLength(s, r), describeEnd(s, r)), r.Cause}
	if r.ResendWaitShare >= 0.005 { // before the cause, which the advice follows
		sentences = slices.Insert(sentences, 1, fmt.Sprintf("Waiting for resends took %s of the time.", describeShare(r.ResendWaitShare)))
	}
	switch {
	case r.Advice == "":
	case r.Status == Converged:
		sentences = append(sentences, "To finish sooner, for more bytes, "+r.Advice+".")
	case r.Status == Diverged:
		sentences = append(sentences, "To prevent that, "+r.Advice+".")
	default:
		sentences = append(sentences, phrase.Capitalize(r.Advice)+".")
	}
	if r.SettledFromRound > 0 {
		sentences = append(sentences, fmt.Sprintf("The error has been within --tol since round %d; the real clock cannot go back to it.", r.SettledFromRound))
	}
	leftOut := ", and left out of the error"
	if r.MeasuredAgainst == AgainstCost {
		leftOut = "" // the cost needs every agent
	}
	if 0 < len(r.Gone) && len(r.Gone) < s.Network.Len() {
		sentences = append(sentences, fmt.Sprintf("Down for good%s: %s.", leftOut, phrase.FirstFew(r.Gone)))
	}
	if dishonest := s.dishonest(); dishonest != nil {
		sentences = append(sentences, fmt.Sprintf("Lying%s: %s.", leftOut, phrase.FirstFew(s.names(dishonest))))
	}
	if s.Experiment.Ergodic {
		sentences = append(sentences, "These figures are of the agents' running means, whose error as a rule falls no faster than 1/k.")
	}
	if s.Experiment.Asynchronous() {
		sentences = append(sentences, "Compare such runs by simulated time: the rounds are the fastest agent's.")
	}
	words := strings.Join(slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" }), " ")
	return words + describeRelaxing(s, r)
}

func describeLength(s *Setup, r *Result) string {
	clock := "simulated"
	if s.Experiment.Clock == "real" {
		clock = "of real time"
	}
	elapsed := time.Duration(r.SimSeconds * 1e9)
	unit := time.Microsecond
	if elapsed > 100*time.Millisecond {
		unit = time.Millisecond
	}
	return fmt.Sprintf("after %s (%s %s)", phrase.Count(r.Rounds, "round"), elapsed.Round(unit), clock)
}

func describeEnd(s *Setup, r *Result) string {
	switch r.Status {
	case Biased:
		var how string
		consensus := s.Algorithm.Class == problem.ClassConsensus
		feasible := r.Disagreement <= max(*s.Experiment.Tol, verdict.RoundingError)
		switch {
		case consensus && feasible:
			how = "the agents agree on a wrong answer"
		case consensus:
			how = "the agents have settled without agreeing"
		case feasible:
			how = "the agents have settled on a wrong answer"
		default:
			how = fmt.Sprintf("the agents have settled with the constraint violated by %.3g", r.Violation)
		}
		if r.MeasuredAgainst == AgainstStationarity {
			return fmt.Sprintf("%s, at a stationarity residual of %.2g", how, r.Error)
		}
		if r.MeasuredAgainst == AgainstSurvivors {
			return fmt.Sprintf("%s, %s from the survivors' optimum in root mean square", how, describeShare(r.Error))
		}
		if r.MeasuredAgainst == AgainstHonest {
			return fmt.Sprintf("%s, %s from the honest agents' optimum in root mean square", how, describeShare(r.Error))
		}
		if r.MeasuredAgainst == AgainstCost {
			return fmt.Sprintf("%s, at an error of %s", how, describeShare(r.Error))
		}
		return fmt.Sprintf("%s, %s from the optimum in root mean square", how, describeShare(r.Error))
	case Floor:
		if r.MeasuredAgainst == AgainstStationarity {
			return "the stationarity residual has settled " + describeBand(r)
		}
		if r.MeasuredAgainst == AgainstCost {
			return "the error has settled " + describeBand(r)
		}
		return "the root-mean-square error has settled " + describeBand(r)
	case Diverged:
		if !floating.Finite(r.Error) {
			return "the error is no longer finite"
		}
		return fmt.Sprintf("the error has grown to %.2g", r.Error)
	case Stalled:
		return "nobody can step any more"
	}
	return describeError(r)
}

// describeShare writes a relative error as a percentage, where that is easier to read.
func describeShare(err float64) string {
	if !(1e-3 <= err && err < 1e4) {
		return fmt.Sprintf("%.2g", err)
	}
	return strconv.FormatFloat(floating.Round(100*err, 2), 'f', -1, 64) + "%"
}

func describeBand(r *Result) string {
	band := cmp.Or(r.Band, &verdict.Band{Low: r.Error, High: r.Error})
	low, high := fmt.Sprintf("%.2g", band.Low), fmt.Sprintf("%.2g", band.High)
	if low == high {
		return "at " + low
	}
	return "between " + low + " and " + high
}

func describeError(r *Result) string {
	who, what := "agents'", "the central optimum"
	switch r.MeasuredAgainst {
	case AgainstStationarity:
		return fmt.Sprintf("the stationarity residual is %.2g; it serves as the error, since this problem has no unique optimum", r.Error)
	case AgainstCost:
		return "the larger of the relative gap to the optimal cost and the relative violation of the constraints is " + describeShare(r.Error)
	case AgainstSurvivors:
		who, what = "surviving agents'", "the optimum of their own data"
	case AgainstHonest:
		who, what = "honest agents'", "the optimum of their own data"
	}
	words := fmt.Sprintf("the %s relative distance from %s is %s in root mean square", who, what, describeShare(r.Error))
	if floating.Finite(r.WorstError) {
		words += fmt.Sprintf(", and %s at worst", describeShare(r.WorstError))
	}
	return words
}

// describeRelaxing tells the user that the run was not the published method throughout.
func describeRelaxing(s *Setup, r *Result) string {
	switch r.RelaxedFromRound {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf(" Neighbours take turns, so %s ran as relaxed ADMM from round 1 (on-loss=relax).", s.Algorithm.Name)
	}
	return fmt.Sprintf(" A message was missing or late in round %d, and from there %s became relaxed ADMM (on-loss=relax).",
		r.RelaxedFromRound, s.Algorithm.Name)
}
