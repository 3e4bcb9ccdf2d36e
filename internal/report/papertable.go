package report

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/sheet"
	"github.com/admmsim/admmsim/internal/work"
)

// PaperTable asks for a table of medians and quartiles, with a row for each point. Each field
// is the flag of that name of the command table.
type PaperTable struct {
	Folders      []string // a name for each of the results, if there are several
	Where, Label []string // as in a [Plot]
	Measures     []string // none means rounds, time, bytes and error
}

// Tabulated is a table that can be written in several formats.
type Tabulated struct {
	keys     []string
	measures []measure
	rows     []tableRow
}

type tableRow struct {
	names []tableName // one for each key
	*sweep.Summary
}

type tableName struct {
	text    string
	isLabel bool // the user's, which may have mathematics
}

// Make returns the table, and notes for its caption. Any error is in what was asked for.
func (t PaperTable) Make(results ...*sweep.Results) (table Tabulated, notes []string, err error) {
	s, err := chooseStudy(t.Folders, results, t.Where)
	if err != nil {
		return table, nil, err
	}
	points, err := s.labelledCurves(t.Label, func(label string) (string, error) { return label, nil })
	if err != nil {
		return table, nil, err
	}
	names := t.Measures
	if names == nil {
		names = []string{"rounds", "time", "bytes", "error"}
	}
	for _, name := range names {
		if err := s.checkMeasure(columnName(name), false); err != nil {
			return table, nil, fmt.Errorf("--measures %s: %w", name, err)
		}
		if m := s.measure(columnName(name)); m.name != "converged" { // which every table has
			table.measures = append(table.measures, m)
		}
	}
	for _, d := range s.every {
		table.keys = append(table.keys, d.heading())
	}
	if table.keys == nil {
		table.keys = []string{"algorithm"}
	}
	for _, point := range points {
		table.rows = append(table.rows, tableRow{s.rowNames(point), &s.Points[point.offset]})
	}
	caption := "for the caption: " + s.spreadNote() + " A run that did not converge counts as the longest, and a dash is a median that is not finite."
	return table, slices.Concat([]string{caption + relaxedNote(s.all.Rows)}, s.warnings()), nil
}

func (s *study) rowNames(point setting) []tableName {
	names := make([]tableName, max(len(s.every), 1))
	p := &s.Points[point.offset]
	if len(s.every) == 0 {
		names[0].text = s.key.Nth(0).Name
	}
	for k, d := range s.every {
		names[k].text = p.Values[k]
		if label, ok := d.labels[d.valueAt(point.offset)]; ok && p.Values[k] != "" {
			names[k] = tableName{label, true}
		}
	}
	if point.labelled && !slices.Contains(names, tableName{point.name, true}) { // the label is for the whole row
		for _, part := range point.parts {
			names[part.axis] = tableName{}
		}
		first := max(varies(&s.Study, "algorithm"), 0)
		if len(point.parts) > 0 {
			first = point.parts[0].axis
		}
		names[first] = tableName{point.name, true}
	}
	return names
}

// CSV has every number in full. A measure that a point lacks is empty.
func (t Tabulated) CSV() ([]byte, error) {
	var head []string
	for _, key := range t.keys {
		head = append(head, sheet.Text(key))
	}
	head = append(head, "runs", "converged", "relaxed_admm_runs")
	for _, m := range t.measures {
		name := sheet.Text(cmp.Or(map[string]string{"time": "sim_seconds", "bytes": "sent_bytes"}[m.name], m.name))
		head = append(head, name+"_q1", name+"_median", name+"_q3")
	}
	records := [][]string{head}
	for _, row := range t.rows {
		var record []string
		for _, name := range row.names {
			record = append(record, sheet.Text(name.text))
		}
		record = append(record, strconv.Itoa(row.Runs), strconv.Itoa(row.Converged), strconv.Itoa(row.Relaxed))
		for _, m := range t.measures {
			if q := m.of(row.Summary); row.Runs == 0 || math.IsNaN(q.Median) {
				record = append(record, "", "", "")
			} else {
				record = append(record, sheet.Measure(q.Low), sheet.Measure(q.Median), sheet.Measure(q.High))
			}
		}
		records = append(records, record)
	}
	var file bytes.Buffer
	err := csv.NewWriter(&file).WriteAll(records)
	return file.Bytes(), err
}

// cells returns the headings and then the rows, in a markup.
func (t Tabulated) cells(in markup) [][]string {
	var head []string
	for _, key := range t.keys {
		head = append(head, in.text(key))
	}
	head = append(head, "converged")
	units := make([]float64, len(t.measures))
	for i, m := range t.measures {
		heading := strings.TrimSuffix(m.label, " at the end")
		units[i] = 1
		if m.name == "bytes" {
			medians := newAxis(false)
			for _, row := range t.rows {
				medians.cover(m.of(row.Summary).Median)
			}
			var unit string
			units[i], unit = byteUnit(medians.high)
			heading = unit + " sent"
		}
		head = append(head, in.text(heading))
	}
	all := [][]string{head}
	for _, row := range t.rows {
		var cells []string
		for _, name := range row.names {
			if name.isLabel {
				cells = append(cells, mapMath(name.text, in.text, in.formula))
			} else {
				cells = append(cells, in.text(name.text))
			}
		}
		method := max(slices.Index(t.keys, "algorithm"), 0)
		if name := row.names[method].text; withRelaxed(name, row.Rows) != name {
			cells[method] += thenRelaxed
		}
		cells = append(cells, fmt.Sprintf("%d/%d", row.Converged, row.Runs))
		for i, m := range t.measures {
			cells = append(cells, in.spread(m.of(row.Summary), units[i], row.Runs))
		}
		all = append(all, cells)
	}
	return all
}

// spread writes a median, with its quartiles in brackets.
func (in markup) spread(q work.Quartiles, unit float64, runs int) string {
	number := func(x float64) string {
		if !floating.Finite(x) {
			return in.text("∞")
		}
		return in.number(threeDigits(x / unit))
	}
	switch {
	case runs == 0 || math.IsNaN(q.Median):
		return ""
	case math.IsInf(q.Median, 0):
		return in.text("–")
	case runs == 1:
		return number(q.Median)
	}
	return fmt.Sprintf("%s [%s, %s]", number(q.Median), number(q.Low), number(q.High))
}

// LaTeX is a tabular with the rules of the package booktabs.
func (t Tabulated) LaTeX() ([]byte, error) {
	file := fmt.Appendf(nil, "%% Needs \\usepackage{booktabs}. Medians, with quartiles in brackets.\n\\begin{tabular}{%s%s}\n\\toprule\n",
		strings.Repeat("l", len(t.keys)), strings.Repeat("r", 1+len(t.measures)))
	for i, cells := range t.cells(latex) {
		file = fmt.Appendf(file, "%s \\\\\n", strings.Join(cells, " & "))
		if i == 0 {
			file = append(file, "\\midrule\n"...)
		}
	}
	return append(file, "\\bottomrule\n\\end{tabular}\n"...), nil
}

// Markdown is a table as GitHub and Pandoc read it.
func (t Tabulated) Markdown() ([]byte, error) {
	var file []byte
	for i, cells := range t.cells(markdown) {
		file = fmt.Appendf(file, "| %s |\n", strings.Join(cells, " | "))
		if i == 0 {
			file = fmt.Appendf(file, "|%s%s\n", strings.Repeat("---|", len(t.keys)), strings.Repeat("--:|", 1+len(t.measures)))
		}
	}
	return file, nil
}
