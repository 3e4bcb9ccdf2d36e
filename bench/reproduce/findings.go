package reproduce

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/admmsim/admmsim/bench/report"
)

// Findings is what a study found.
type Findings struct {
	Format int     `json:"format"`
	Name   string  `json:"name"`
	Title  string  `json:"title"`
	Full   bool    `json:"full"`
	Claims []Claim `json:"claims"`

	Figures []report.Figure `json:"-"`
	Tables  []report.Table  `json:"-"`

	intro  string
	runs   [][]string        // the rows of runs.csv
	inputs map[string][]byte // data files that the runs read, by name
}

// Claim is a statement, and what the runs say of it.
type Claim struct {
	Statement string `json:"statement"`
	Claimed   string `json:"claimed"` // the source's own figure or words
	Measured  string `json:"measured"`
	Test      string `json:"test"` // what must be measured for it to hold
	Holds     bool   `json:"holds"`
}

// Verdict is "holds" or "does not hold".
func (c Claim) Verdict() string {
	if c.Holds {
		return "holds"
	}
	return "does not hold"
}

// Held is the number of claims that hold.
func (f *Findings) Held() (n int) {
	for _, c := range f.Claims {
		if c.Holds {
			n++
		}
	}
	return n
}

var runsHeader = []string{"status", "rounds", "sim_seconds", "error", "sent_bytes", "command"}

// Save writes into dir: report.html, each figure as SVG and PDF under figures,
// claims.json, and runs.csv, which has the command that repeats each run from
// that folder. Any data that the study made up goes there too.
func (f *Findings) Save(dir string) error {
	if err := f.page().Save(dir); err != nil {
		return err
	}
	claims, err := json.MarshalIndent(f, "", "  ")
	if err != nil {
		return err
	}
	var runs bytes.Buffer
	if err := csv.NewWriter(&runs).WriteAll(slices.Concat([][]string{runsHeader}, f.runs)); err != nil {
		return err
	}
	files := map[string][]byte{"claims.json": append(claims, '\n'), "runs.csv": runs.Bytes()}
	maps.Copy(files, f.inputs)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := os.WriteFile(filepath.Join(dir, name), files[name], 0o666); err != nil {
			return err
		}
	}
	return nil
}

func (f *Findings) page() report.Page {
	claims := report.Table{Title: "Claims", Header: []string{"claim", "claimed", "measured", "holds if", "verdict"}}
	var failed []string
	for _, c := range f.Claims {
		claims.Rows = append(claims.Rows, []string{c.Statement, c.Claimed, c.Measured, c.Test, c.Verdict()})
		if !c.Holds {
			failed = append(failed, "Does not hold: "+c.Statement+".")
		}
	}
	command := "admmsim reproduce " + f.Name
	if f.Full {
		command += " --full"
	}
	return report.Page{
		Title: f.Title, Intro: f.intro, Command: command, Notes: failed,
		Facts: []report.Fact{
			{Name: "claims that hold", Value: fmt.Sprintf("%d of %d", f.Held(), len(f.Claims))},
			{Name: "runs", Value: fmt.Sprint(len(f.runs))},
		},
		Figures: f.Figures, Tables: slices.Concat([]report.Table{claims}, f.Tables),
	}
}
