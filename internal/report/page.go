// Package report draws runs and sweeps: one HTML file that works offline, and
// each of its figures as SVG and PDF for papers.
//
// [AddRun] and [SaveSweep] write the usual reports, and a [Plot] is one figure
// for a paper. Whatever text it is given stays text in every format.
package report

import (
	"bytes"
	_ "embed" // the page's template
	"fmt"
	"html/template"
	"regexp"
	"strings"

	"github.com/admmsim/admmsim/internal/output"
)

// Page is a report that has only figures.
type Page struct {
	Title   string
	Figures []Figure
	Command string // repeats the work
}

// Document is a page with words and tables too. It leaves out the parts that are empty.
type Document struct {
	Page
	Intro  string   // a blank line starts a new paragraph
	Facts  []Fact   // the few numbers that matter most
	Notes  []string // warnings, and what was done to the input
	Tables []Table
}

// Fact is a value with its name.
type Fact struct{ Name, Value string }

// Table is text in rows and columns.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string
}

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
	"paragraphs": func(text string) []string { return strings.Split(text, "\n\n") },
	"flags": func(command string) []string {
		return strings.Split(strings.ReplaceAll(command, " --", " \x00--"), "\x00")
	},
}).Parse(pageSource))

// drawing is a figure as the template takes it.
type drawing struct {
	Stem, Title string
	SVG         template.HTML
	Wide        bool
}

// Save writes dir/report.html, and each figure as SVG and PDF under dir/figures.
// It removes the figures of an earlier report there, which would pass for its own,
// and replaces no other file.
func (p Page) Save(dir string) error { return Document{Page: p}.Save(dir) }

// Save is as [Page.Save].
func (d Document) Save(dir string) error {
	folder, err := output.Open(dir, []output.Kind{output.Report})
	if err != nil {
		return fmt.Errorf("%s: %w", dir, err)
	}
	defer folder.Close()
	if err := d.AddTo(folder); err != nil {
		return err
	}
	return folder.Commit()
}

// AddTo adds the report to a folder's draft. A figure whose name one of the user's files has takes another.
func (d Document) AddTo(folder *output.Folder) error {
	taken, err := folder.TakenStems()
	if err != nil {
		return err
	}
	var drawings []drawing
	for _, f := range d.Figures {
		stem := freeStem(f.Name, taken)
		svg, err := f.addTo(folder, "figures/"+stem)
		if err != nil {
			return err
		}
		_, element, _ := strings.Cut(string(svg), "<svg") // past the prologue; the canvas has escaped its text
		drawings = append(drawings, drawing{stem, f.Title, template.HTML("<svg" + element), f.wide})
	}
	var page bytes.Buffer
	err = pageTemplate.Execute(&page, struct {
		Document
		Drawings []drawing
	}{d, drawings})
	if err != nil {
		return err
	}
	return folder.Write(output.Report.Name, bytes.ToValidUTF8(page.Bytes(), []byte("\uFFFD")))
}

func (f Figure) addTo(folder *output.Folder, stem string) (svg []byte, err error) {
	if svg, err = SVG(f); err != nil {
		return nil, err
	}
	pdf, err := PDF(f)
	if err != nil {
		return nil, err
	}
	if err := folder.Write(stem+".svg", svg); err != nil {
		return nil, err
	}
	return svg, folder.Write(stem+".pdf", pdf)
}

var unsafeInStem = regexp.MustCompile(`[^a-z0-9_]+`)

// freeStem makes a name into a file stem that is safe on every system, and not yet taken.
func freeStem(name string, taken map[string]bool) string {
	const longest = 80
	base := unsafeInStem.ReplaceAllString(strings.ToLower(name), "-")
	base = strings.Trim(base[:min(len(base), longest)], "-")
	if base == "" {
		base = "figure"
	}
	stem := base
	for n := 2; taken[stem]; n++ {
		stem = fmt.Sprintf("%s-%d", base, n)
	}
	taken[stem] = true
	return stem
}
