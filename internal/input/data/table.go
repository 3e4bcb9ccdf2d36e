// Package data reads the data files of problems: tables, ARFF and LIBSVM files for
// regression, and generators for dispatch.
package data

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// TargetKind is what a problem wants of a table.
type TargetKind int

// The kinds of target.
const (
	TargetNumber TargetKind = iota // features, and a number to predict
	TargetLabel                    // features, and one of two labels
	TargetOnly                     // one column of numbers
	TargetClass                    // features, and one of any number of labels
)

// Flags name a table and say how to use it. Each field is the flag of that
// name. A column is given by its name, or by its number from 1.
type Flags struct {
	File        string   // --data; the problem is synthetic if it is empty
	Target      string   // the column to predict; by default one headed so, or the last
	Columns     []string // the features; by default all other columns
	Exclude     []string // columns to leave out
	AgentColumn string   // the column that names each row's node
	Raw         bool     // do not standardise the features or add an intercept
	DropMissing bool     // leave out rows with a missing value
	Deal        string   // how rows go to agents: "blocks" (or ""), "shuffled", "sorted" or "dirichlet:alpha=0.1"
	Header      *bool    // whether the first row holds headings; by default the content tells
	Test        string   // rows that no agent holds: a file, or a share of the rows such as "20%"
}

// TestFile is Test if that names a file, and else empty.
func (d Flags) TestFile() string {
	if _, err := strconv.ParseFloat(d.Test, 64); err == nil || strings.HasSuffix(d.Test, "%") {
		return ""
	}
	return d.Test
}

// A Request is what a problem asks of a table.
type Request struct {
	Flags
	Kind    TargetKind
	Agents  int
	Agent   func(name string) (int, error) // finds the agent of a node
	Dropped func(name string) bool         // whether the graph has left a node out; may be nil

	Positive   string     // under TargetLabel, the one label that is +1, if there may be many
	MatrixFree bool       // the costs need no matrix of the unknowns' size
	TestRows   *text.File // a table with the same columns, or nil
}

// Intercept reports whether each row gets a place for an intercept after its features.
func (r Request) Intercept() bool { return !r.Raw && r.Kind != TargetOnly }

// InterceptName is the name that no feature is given, if there is an intercept.
const InterceptName = "intercept"

// Rows are the numbers of a table, in its own units.
type Rows struct {
	Dim    int
	Cells  []float64 // each row is Dim features, then the target
	Names  []string  // of the features, or of the target if there are none
	Owners []int     // each row's agent, if the table says
	// Classes names the targets 0, 1 and so on, or under TargetLabel −1 and +1.
	Classes []string
	Test    []float64 // the cells of the request's test rows
	// Indicators has, for each column of categories, the features that stand for it.
	Indicators [][]int
}

// Read reads a table, an ARFF file or a LIBSVM file.
func Read(f *text.File, req Request) (*Rows, error) {
	const large, judgedLines = 1 << 24, 100
	if len(f.Text) >= large {
		// Too many columns are refused before the cells take memory.
		f.Fail(newLayout(table.Head(f, judgedLines), req).checkSize())
	}
	l := newLayout(f, req)
	l.followGraph()
	if err := l.clean(); err != nil {
		return nil, err
	}
	rows := &Rows{Dim: l.unknowns(), Names: l.featureNames(), Indicators: l.indicators()}
	if req.classifies() {
		rows.Classes = l.findClasses()
	}
	if err := cmp.Or(l.Err, l.checkSize()); err != nil {
		return nil, err
	}
	rows.Cells, rows.Owners = l.readNumbers(), l.readOwners()
	if l.Rows = nil; len(f.Text) >= large {
		runtime.GC() // the cells took twice the memory of the numbers, and all that follows can have it
	}
	var err error
	if l.Err == nil && req.TestRows != nil {
		rows.Test, err = l.readAlike(req.TestRows)
	}
	return rows, cmp.Or(l.Err, err)
}

// clean leaves only rows that can be read as numbers and labels.
func (l *layout) clean() error {
	l.Use(append([]int{l.target, l.agent}, l.features...)...)
	if err := cmp.Or(l.Err, l.checkSize()); err != nil {
		return err
	}
	if l.asked.classifies() {
		l.readTruthValues(l.features)
	} else {
		l.readTruthValues(append(slices.Clip(l.features), l.target))
	}
	return l.dropUnusable()
}

func (l *layout) unknowns() int {
	if l.asked.Intercept() {
		return len(l.features) + 1
	}
	return len(l.features)
}

func (l *layout) checkSize() error {
	agents, rows, outputs := l.asked.Agents, float64(len(l.Rows)), 1
	if l.asked.Kind == TargetClass {
		outputs = max(len(l.targets), 1)
	}
	err := capacity.CheckRegression(agents, rows, l.unknowns())
	if l.asked.MatrixFree {
		err = capacity.CheckMatrixFree(agents, rows, l.unknowns(), outputs)
	}
	if err != nil {
		return l.Errorf(0, "%w", err)
	}
	return nil
}

// dropUnusable refuses columns of text, and refuses or drops rows with a
// missing value. One message covers both, so that one more try is enough.
func (l *layout) dropUnusable() error {
	var refusals []string
	unusable, faults := l.unusableFeatures()
	if row := l.firstWord(l.target); row != nil && !l.asked.classifies() {
		refusals = append(refusals, fmt.Sprintf("the target, %s, holds text such as %s on line %d: choose another with --target and add --exclude %s, or use --problem logistic for two labels, or softmax for more",
			l.describe(l.target), phrase.Quote(row.Cells[l.target]), row.Line, ordinal(l.target)))
	}
	if len(unusable) > 0 {
		refusals = append(refusals, strings.Join(faults, ", and ")+": "+l.adviseExcluding(unusable))
	}

	used := append(slices.DeleteFunc(slices.Clone(l.features), func(k int) bool { return slices.Contains(unusable, k) }), l.target)
	if l.agent >= 0 {
		used = append(used, l.agent)
	}
	var lines, incomplete []int
	l.Rows = slices.DeleteFunc(l.Rows, func(row table.Row) bool {
		complete := true
		for _, k := range used {
			if l.missing(k, row.Cells[k]) {
				complete = false
				if !slices.Contains(incomplete, k) {
					incomplete = append(incomplete, k)
				}
			}
		}
		if !complete {
			lines = append(lines, row.Line)
		}
		return !complete
	})
	where := fmt.Sprintf("%s (%s) with no value in %s", phrase.Count(len(lines), "line"), table.ListFirst(lines, 8, strconv.Itoa), table.ListFirst(incomplete, 3, l.describe))
	switch {
	case len(lines) > 0 && len(l.Rows) == 0:
		refusals = append(refusals, fmt.Sprintf("every row lacks a value somewhere in %s: leave out the empty columns with --exclude", table.ListFirst(incomplete, 8, l.describe)))
	case len(lines) > 0 && !l.asked.DropMissing:
		refusals = append(refusals, "found "+where+": leave such rows out with --drop-missing")
		if len(refusals) == 1 {
			if l.checkFeatures(); l.Err != nil { // a faulty number, which would be refused next
				return fmt.Errorf("%w; %s", l.Err, refusals[0])
			}
		}
	}
	if len(refusals) > 0 {
		return l.Errorf(0, "%s", strings.Join(refusals, "; "))
	}
	if len(lines) > 0 {
		l.Notef(0, "left out %s", where)
	}
	l.codeCategories()
	return l.Err
}

// unusableFeatures returns the features that hold text other than categories, or nothing, and says what they hold.
func (l *layout) unusableFeatures() (columns []int, faults []string) {
	if columns = l.findCategories(); columns != nil {
		row := l.firstWord(columns[0])
		faults = append(faults, fmt.Sprintf("there is text in %s, such as %s on line %d", table.ListFirst(columns, 3, l.describe), phrase.Quote(row.Cells[columns[0]]), row.Line))
	}
	empty := table.Where(l.features, func(k int) bool {
		return !l.categorical[k] && table.All(l.Rows, func(row table.Row) bool { return text.Missing(row.Cells[k]) })
	})
	if len(empty) > 0 {
		columns, faults = append(columns, empty...), append(faults, "every row lacks a value in "+table.ListFirst(empty, 3, l.describe))
	}
	return columns, faults
}

// adviseExcluding says how to do without some features, and any others that have a faulty number.
func (l *layout) adviseExcluding(columns []int) string {
	isFaulty := func(k int) bool {
		return !l.categorical[k] && slices.ContainsFunc(l.Rows, func(row table.Row) bool {
			_, err := l.Number(row.Cells[k])
			return err != nil && !text.Missing(row.Cells[k])
		})
	}
	columns = table.Where(l.features, func(k int) bool { return slices.Contains(columns, k) || isFaulty(k) })
	if len(columns) == len(l.features) {
		return "use --problem average, as no other feature is left"
	}
	return "add --exclude " + strings.ReplaceAll(table.ListFirst(columns, len(columns), ordinal), " ", "")
}

// missing reports whether a cell has no value. A mark such as NA is a value if it names a node or a class.
func (l *layout) missing(k int, cell string) bool {
	switch {
	case !text.Missing(cell):
		return false
	case l.categorical[k]:
		return !namesCategory(cell)
	case k == l.agent:
		_, err := l.asked.Agent(text.Name(cell))
		return err != nil
	case k == l.target && l.asked.classifies():
		return cell != "-" && !strings.EqualFold(cell, "none")
	}
	return true
}

// firstWord returns the first row with a word in column k, if the column is mostly words.
// A few words among numbers are typing errors, which readNumbers reports by line.
func (l *layout) firstWord(k int) *table.Row {
	cells := table.CellsAt(l.Rows[:min(len(l.Rows), 1000)], k)
	if words := table.Count(cells, text.Word); words == 0 || words <= table.Count(cells, text.Numeric) {
		return nil
	}
	return &l.Rows[slices.IndexFunc(cells, text.Word)]
}

// readNumbers returns the rows end to end, each with its target last.
func (l *layout) readNumbers() []float64 {
	dim := l.unknowns()
	all := make([]float64, len(l.Rows)*(dim+1))
	for j := 0; j < len(l.Rows) && l.Err == nil; j++ {
		cells := all[j*(dim+1):]
		for i := range l.features {
			cells[i] = l.feature(l.Rows[j], i)
		}
		if l.asked.classifies() {
			cells[dim] = l.targetOf(l.Rows[j])
		} else {
			cells[dim] = l.number(l.Rows[j], l.target)
		}
	}
	return all
}

// checkFeatures fails at the first faulty number among the features.
func (l *layout) checkFeatures() {
	for _, k := range l.features {
		for j := 0; j < len(l.Rows) && !l.categorical[k] && l.Err == nil; j++ {
			l.number(l.Rows[j], k)
		}
	}
}

func (l *layout) number(row table.Row, k int) float64 {
	x, err := l.Number(row.Cells[k])
	switch {
	case err != nil && k == l.target:
		l.Failf(row.Line, "%s: %w; correct it", l.describe(k), err)
	case err != nil && l.Err == nil:
		l.Failf(row.Line, "%s: %w; correct it, or %s", l.describe(k), err, l.adviseExcluding(nil))
	case math.Abs(x) > capacity.MaxMagnitude:
		l.Failf(row.Line, "%w; rescale the column", capacity.CheckMagnitude(l.describe(k), x))
	}
	return x
}

// followGraph leaves out the rows that belong to nodes which the graph has dropped.
func (l *layout) followGraph() {
	if l.agent < 0 || l.asked.Dropped == nil || l.Err != nil {
		return
	}
	all := len(l.Rows)
	l.Rows = slices.DeleteFunc(l.Rows, func(row table.Row) bool { return l.asked.Dropped(text.Name(row.Cells[l.agent])) })
	if len(l.Rows) == 0 {
		l.Failf(0, "--agent-column: every row belongs to a node outside the largest component")
	} else if len(l.Rows) < all {
		l.Notef(0, "left out %s of the dropped nodes", phrase.Count(all-len(l.Rows), "row"))
	}
}

// readOwners returns each row's agent, or nil if no column says.
func (l *layout) readOwners() (owners []int) {
	for j := 0; l.agent >= 0 && j < len(l.Rows) && l.Err == nil; j++ {
		owner, err := l.asked.Agent(text.Name(l.Rows[j].Cells[l.agent]))
		if err != nil {
			l.Failf(l.Rows[j].Line, "--agent-column: %w", err)
		}
		owners = append(owners, owner)
	}
	return owners
}
