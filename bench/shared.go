package bench

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/memo"
	"github.com/admmsim/admmsim/internal/origin"
)

// Shared lets many experiments on one table share the reading of it and the building of its problem,
// with the same results. Beyond 1 GB of memory it keeps only the last of each. Goroutines may
// share it. The zero value is ready, and nil shares nothing.
type Shared struct {
	problems memo.Cache[builtProblem]
	seeded   memo.Cache[builtProblem] // by seed too
	tables   data.Cache
	digests  memo.Cache[digested]
}

// Prepare is [Prepare]. A file is known by the very slice that readFile returns, which must never change.
func (sh *Shared) Prepare(e Experiment, readFile func(path string) ([]byte, error)) (*Setup, error) {
	return prepareWith(e, readFile, func(s *Setup) error {
		s.shared = sh
		defer func() { s.shared = nil }() // so that a setup does not keep the others' problems alive
		return s.build()
	})
}

// digested holds on to a file's bytes, so that no other file can come to lie in their place.
type digested struct {
	contents []byte
	digest   string
}

func (sh *Shared) digest(contents []byte) string {
	if sh == nil {
		return build.Sum(contents)
	}
	return sh.digests.Get(memo.Place(contents), func() (digested, bool) { return digested{contents, build.Sum(contents)}, true }).digest
}

// builtProblem is all that comes of building a problem.
type builtProblem struct {
	problem problem.Problem
	chosen  choice.Problem // with its derived defaults
	notes   []string
	err     error
	random  bool     // it depends on the seed
	files   [][]byte // as in digested
}

// buildShared builds the problem, or takes one that another setup has built with this seed, or without a random number.
// Only built-in consensus problems are shared: they use no more of the graph than its names, and are read-only.
func (s *Setup) buildShared(source problem.Source) (err error) {
	chosen := s.Choices.Problem
	if s.shared == nil || s.Experiment.Data == "" || chosen.Entry.Class != problem.ClassConsensus || origin.IsUsers(origin.Problem, chosen.Name) {
		s.Problem, err = chosen.Model.Build(source)
		return err
	}
	source.Tables = &s.shared.tables
	key, files := s.problemKey()
	buildAnew := func() (builtProblem, bool) {
		b, stream := builtProblem{chosen: chosen, files: files}, &watchedStream{Source: source.Rand}
		source.Rand = rand.New(stream)
		source.Note = func(line string) { b.notes = append(b.notes, line) }
		b.problem, b.err = chosen.Model.Build(source)
		b.random = stream.used
		return b, b.err == nil
	}
	built := s.shared.problems.Get(key, func() (builtProblem, bool) {
		b := s.shared.seeded.Get(fmt.Sprintln(*s.Experiment.Seed, key), buildAnew)
		return b, b.err == nil && !b.random
	})
	for _, line := range built.notes {
		s.note(line)
	}
	s.Problem, s.Choices.Problem = built.problem, built.chosen
	return built.err
}

// problemKey has the agents' names and every setting, but for those that play no part in a
// problem. It reads the files that the others name, and returns them too.
func (s *Setup) problemKey() (key string, files [][]byte) {
	e := s.Experiment
	e.Problem = cmp.Or(e.Problem, s.Choices.Problem.Name)
	e.Algorithm, e.Scheduler, e.Medium, e.Stop, e.Clock = "", "", "", "", ""
	e.Loss, e.Delay, e.Compute, e.Fault = nil, nil, nil, nil
	e.Rounds, e.Tol, e.Seed = 0, nil, nil
	if e.AgentColumn == "" { // which may name a node by its label
		e.Graph = ""
	}
	e = e.WithPaths(func(path string) string {
		contents, err := s.readFile(path)
		if err != nil {
			return path // building the problem reports it
		}
		files = append(files, contents)
		return memo.Place(contents)
	})
	names := make([]string, s.Graph.Len())
	for agent := range names {
		names[agent] = s.Graph.Name(agent)
	}
	return fmt.Sprintf("%q %q", e.Flags(), names), files
}

// watchedStream notes whether a random number was drawn.
type watchedStream struct {
	rand.Source
	used bool
}

func (w *watchedStream) Uint64() uint64 {
	w.used = true
	return w.Source.Uint64()
}
