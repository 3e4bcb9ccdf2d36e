package sweep_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/work"
)

func roundsFrom(first, last, step int) (rounds []int) {
	for round := first; round <= last; round += step {
		rounds = append(rounds, round)
	}
	return rounds
}

func TestCurvesHoldEachRunsOwnNumbersOnOneGrid(t *testing.T) {
	slow := bench.Experiment{Graph: "ring", Agents: 4, Problem: "average", Algorithm: "subgradient", Tol: new(0.0)}
	dir := t.TempDir()
	run(t, studyOf(slow, 1, "rounds=43,457"), sweep.Options{Dir: dir})
	if heading, _, _ := strings.Cut(read(dir, "curves.csv"), "\n"); heading != "max_rounds,seed,round,sim_seconds,sent_bytes,error,disagreement,relaxed_admm_from_round,broadcast_bytes" {
		t.Error(heading)
	}
	want := slices.Concat(roundsFrom(0, 40, 1), []int{42, 43},
		roundsFrom(0, 39, 1), roundsFrom(40, 98, 2), roundsFrom(100, 195, 5), roundsFrom(200, 390, 10), []int{400, 420, 440, 457})
	columns := readColumns(t, filepath.Join(dir, "curves.csv"))
	if fmt.Sprint(columns["round"]) != fmt.Sprint(want) {
		t.Fatalf("the rounds are %v", columns["round"])
	}
	slow.Rounds = 457
	trace := must(bench.Run(t.Context(), slow)).Trace
	for i, round := range want {
		p := trace[round]
		got := fmt.Sprint(columns["sim_seconds"][i], " ", columns["sent_bytes"][i], " ", columns["error"][i], " ", columns["disagreement"][i])
		if got != fmt.Sprint(p.SimSeconds, p.SentBytes, p.Error, p.Disagreement) {
			t.Errorf("round %d has %s, want %+v", round, got, p)
		}
	}
}

func TestEveryTableSaysWhichRunsWentOnAsRelaxedADMM(t *testing.T) {
	// What is lost in round 3 is missed in round 4.
	e := bench.Experiment{Graph: "ring", Agents: 4, Problem: "average", Loss: []string{"recurring:period=50,first=3"}, Rounds: 5}
	dir := t.TempDir()
	for seeds := 1; seeds <= 2; seeds++ { // the second time, half of the rows come from the folder
		run(t, studyOf(e, seeds, "algorithm=mb-adm,tb-adm"), sweep.Options{Dir: dir})
	}
	for _, c := range []struct {
		file, column string
		relaxed, not string
		rows         int // of each method
	}{
		{"runs.csv", "relaxed_admm_from_round", "4", "", 2},
		{"curves.csv", "relaxed_admm_from_round", "4", "", 12},
		{"summary.csv", "relaxed_admm_runs", "2", "0", 1},
	} {
		want := slices.Concat(slices.Repeat([]string{c.relaxed}, c.rows), slices.Repeat([]string{c.not}, c.rows))
		if got := readColumns(t, filepath.Join(dir, c.file))[c.column]; !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", c.file, got, want)
		}
	}
}

func TestTheCoarseGridIsPartOfTheFineOne(t *testing.T) {
	e := bench.Experiment{Graph: "ring", Agents: 3, Problem: "average", Algorithm: "subgradient", Tol: new(0.0), Rounds: 1001}
	fine := must(work.Job{Experiment: e, Spacing: work.Fine}.Run(t.Context(), nil)).Trace
	var rounds []int
	for _, p := range must(work.Job{Experiment: e, Spacing: work.Coarse}.Run(t.Context(), nil)).Trace {
		rounds = append(rounds, p.Round)
		if !slices.Contains(fine, p) {
			t.Errorf("the fine grid lacks round %d", p.Round)
		}
	}
	if !slices.Equal(rounds, slices.Concat(roundsFrom(0, 20, 1), roundsFrom(30, 90, 10), roundsFrom(100, 1000, 100), []int{1001})) {
		t.Error(rounds)
	}
}

func readColumns(t *testing.T, path string) map[string][]string {
	t.Helper()
	raw, err := os.ReadFile(path)
	lines, csvErr := csv.NewReader(bytes.NewReader(raw)).ReadAll()
	if err = errors.Join(err, csvErr); err != nil {
		t.Fatal(err)
	}
	columns := map[string][]string{}
	for _, line := range lines[1:] {
		for i, heading := range lines[0] {
			columns[heading] = append(columns[heading], line[i])
		}
	}
	return columns
}
