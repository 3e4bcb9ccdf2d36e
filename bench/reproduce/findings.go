package reproduce

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/admmsim/admmsim/internal/output"

	"github.com/admmsim/admmsim/internal/report"
)

// Findings is what a study found.
type Findings struct {
	Format int    `json:"format"`
	Name   string `json:"name"`
	Title  string `json:"title"`
	// Authors made the claims that are not ours. It is empty in this project's own studies.
	Authors string  `json:"authors,omitempty"`
	Full    bool    `json:"full"`
	Claims  []Claim `json:"claims"` // the authors' come first

	intro   string
	flags   []string // of its command, besides --full
	figures []report.Figure
	tables  []report.Table
	runs    [][]string        // the rows of runs.csv
	inputs  map[string][]byte // data files that the runs read, by name
}

// Claim is a statement, and what the runs say of it.
type Claim struct {
	Statement string `json:"statement"`
	Claimed   string `json:"claimed"` // the source's own figure or words
	Measured  string `json:"measured"`
	Test      string `json:"test"` // what must be measured for it to hold
	Holds     bool   `json:"holds"`
	// Ours is true if this project adds the statement, so that its verdict says nothing of the authors.
	Ours bool `json:"ours"`
	// Reason says why it does not hold, as far as the runs show.
	Reason string `json:"reason,omitempty"`
}

// Verdict is "holds" or "does not hold".
func (c Claim) Verdict() string {
	if c.Holds {
		return "holds"
	}
	return "does not hold"
}

// Group is the claims of one origin.
type Group struct {
	Title  string
	Claims []Claim
}

// Held is the number of its claims that hold.
func (g Group) Held() int { return count(g.Claims, func(c Claim) bool { return c.Holds }) }

// Groups returns what the authors claim and then what this project adds, but no group that is empty.
func (f *Findings) Groups() []Group {
	theirs, ours := Group{Title: "Claimed by " + cmp.Or(f.Authors, "the authors")}, Group{Title: "Added by this project"}
	for _, c := range f.Claims {
		if c.Ours {
			ours.Claims = append(ours.Claims, c)
		} else {
			theirs.Claims = append(theirs.Claims, c)
		}
	}
	return slices.DeleteFunc([]Group{theirs, ours}, func(g Group) bool { return g.Claims == nil })
}

var runsHeader = []string{"status", "rounds", "sim_seconds", "error", "sent_bytes", "command"}

// folderFiles are those of a study's folder.
var folderFiles = []output.Kind{
	{Name: "claims.json", Ours: output.Begins(`\{\s*"format": \d+,\s*"name": ".*",\s*"title": `)},
	{Name: "runs.csv", Ours: output.Begins(strings.Join(runsHeader, ",") + "\n")},
	{Name: "scale-*.csv", Ours: func(path string) bool {
		return output.Begins("a,b,c,target\n")(path) && output.Mentions(filepath.Join(filepath.Dir(path), "runs.csv"), filepath.Base(path))
	}},
	output.Report,
}

// CheckFolder makes dir if need be, and says beforehand whether [Findings.Save] would refuse it.
func CheckFolder(dir string) error {
	folder, err := output.Open(dir, folderFiles)
	if err == nil {
		folder.Close()
	}
	return err
}

// Save writes into dir: report.html, each figure as SVG and PDF under figures,
// claims.json, and runs.csv, which has the command that repeats each run from
// that folder. Any data that the study made up goes there too. The folder
// changes whole or not at all, and no file is replaced that a study did not write.
func (f *Findings) Save(dir string) error {
	folder, err := output.Open(dir, folderFiles)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := f.page().AddTo(folder); err != nil {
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
		if err := folder.Write(name, files[name]); err != nil {
			return err
		}
	}
	return folder.Commit()
}

func (f *Findings) page() report.Document {
	page := report.Document{Page: report.Page{Title: f.Title, Command: shellescape.QuoteCommand(append([]string{"admmsim", "reproduce", f.Name}, f.flags...)), Figures: f.figures}, Intro: f.intro}
	if f.Full {
		page.Command += " --full"
	}
	for _, g := range f.Groups() {
		table := report.Table{Title: g.Title, Header: []string{"claim", "claimed", "measured", "holds if", "verdict"}}
		for _, c := range g.Claims {
			table.Rows = append(table.Rows, []string{c.Statement, c.Claimed, c.Measured, c.Test, c.Verdict()})
			if !c.Holds {
				page.Notes = append(page.Notes, c.failure())
			}
		}
		page.Tables = append(page.Tables, table)
		page.Facts = append(page.Facts, report.Fact{Name: g.Title, Value: fmt.Sprintf("%d of %d hold", g.Held(), len(g.Claims))})
	}
	page.Tables = append(page.Tables, f.tables...)
	page.Facts = append(page.Facts, report.Fact{Name: "runs", Value: fmt.Sprint(len(f.runs))})
	return page
}

// failure is the report's note on a claim that does not hold.
func (c Claim) failure() string {
	note := "Does not hold: " + c.Statement
	if c.Ours {
		note += " (added by this project)"
	}
	return strings.TrimSpace(note + ". " + c.Reason)
}
