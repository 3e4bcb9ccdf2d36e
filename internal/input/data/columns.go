package data

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// layout is a table with the part that each of its columns plays.
type layout struct {
	*table.Table
	asked    Request
	width    int
	target   int
	agent    int // −1 if there is none
	features []int

	categorical map[int]bool      // the columns of categories
	categories  map[int][]string  // all that each of those has
	levels      []string          // by feature
	targets     map[label]float64 // the number that stands for each label
}

// newLayout splits a file, and applies the flags that choose columns.
func newLayout(f *text.File, d Request) *layout {
	l := &layout{Table: parseTable(f, d.Header), asked: d, agent: -1}
	l.checkWidth()
	if d.AgentColumn != "" {
		l.agent = l.Pick("--agent-column ", d.AgentColumn)
	}
	excluded, chosen := l.findAll("--exclude ", d.Exclude), l.findAll("--columns ", d.Columns)
	l.chooseTarget(excluded, chosen)
	switch {
	case l.Err != nil:
	case d.Kind != TargetOnly:
		l.chooseFeatures(excluded, chosen)
	case len(d.Columns) > 0:
		l.Notef(0, "--columns plays no part: only the target, %s, is averaged", l.describe(l.target))
	}
	return l
}

func (l *layout) chooseFeatures(excluded, chosen map[int]bool) {
	if chosen[l.target] && l.asked.Target == "" {
		l.Failf(0, "--columns includes %s, which is the target by default; choose another with --target", l.describe(l.target))
	}
	for k := range l.width {
		switch {
		case k == l.target || k == l.agent || excluded[k] || len(chosen) > 0 && !chosen[k]:
		case k == 0 && l.Header != nil && l.Header[0] == "" && !chosen[0]:
			l.Notef(0, "left out column 1, which has no heading, as row names; --columns can bring it back")
		case l.Heading(k) == "Unnamed: 0" && !chosen[k]: // row names that pandas has read back and saved again
			l.Notef(0, "left out %s as row names; --columns can bring it back", l.describe(k))
		default:
			l.features = append(l.features, k)
			if !chosen[k] && rowNumberWords[strings.ToLower(l.Heading(k))] && table.Distinct(l.Sample(k)) {
				l.Notef(0, "took %s as a feature; if it only numbers the rows, add --exclude %s", l.describe(k), ordinal(k))
			}
		}
	}
	if len(l.features) == 0 {
		l.Failf(0, "no column is left to predict %s from; add one, or use --problem average", l.describe(l.target))
	}
}

// checkWidth requires every row to be as wide as the header, or else as most rows.
func (l *layout) checkWidth() {
	if len(l.Rows) == 0 {
		l.Failf(0, "found no rows of data")
	}
	model := "the header has"
	l.width = len(l.Header)
	if l.Header == nil {
		model = "other rows have"
		seen := map[int]int{}
		for _, row := range l.Rows[:min(len(l.Rows), 100)] {
			seen[len(row.Cells)]++
			if seen[len(row.Cells)] > seen[l.width] {
				l.width = len(row.Cells)
			}
		}
	}
	if i := slices.IndexFunc(l.Rows, func(row table.Row) bool { return len(row.Cells) != l.width }); i >= 0 {
		l.Failf(l.Rows[i].Line, "found %s where %s %d; write NA for a missing value, and quote text that holds the separator",
			phrase.Count(len(l.Rows[i].Cells), "cell"), model, l.width)
	}
}

func (l *layout) chooseTarget(excluded, chosen map[int]bool) {
	if name := l.asked.Target; name != "" {
		l.target = l.Pick("--target ", name)
		if excluded[l.target] || l.target == l.agent {
			l.Failf(0, "--target %s: that column is also in --exclude or --agent-column", name)
		}
		return
	}
	var left []int
	for k := range l.width {
		if !excluded[k] && k != l.agent {
			left = append(left, k)
		}
	}
	if left == nil {
		l.Failf(0, "no column is left to be the target")
		return
	}
	l.target = left[len(left)-1]
	headed := l.headedAsTarget(left, chosen)
	switch {
	case l.Err != nil, l.width == 1, slices.Contains(headed, l.target):
	case len(headed) > 1:
		l.Failf(0, "%s may each be the target; choose one with --target", table.ListFirst(headed, 3, l.describe))
	case len(headed) == 1:
		l.target = headed[0]
		l.Notef(0, "the target is %s, by its heading; --target chooses another", l.describe(l.target))
	case l.target == l.width-1:
		l.Notef(0, "the target is %s, the last; --target chooses another", l.describe(l.target))
	default:
		l.Notef(0, "the target is %s, the last that is left; --target chooses another", l.describe(l.target))
	}
}

var (
	rowNumberWords = text.Set("id index idx row no nr")
	targetWords    = text.Set("target label response outcome dependent")
	besideTarget   = text.Set("class variable var value")
)

// headedAsTarget returns the columns whose headings say that they are to be predicted,
// unless they are chosen as features. The heading y says so beside x1, x2 and the like.
func (l *layout) headedAsTarget(columns []int, chosen map[int]bool) []int {
	var headed, ys []int
	others := 0
	for _, k := range columns {
		words := text.Without(text.Words(l.Heading(k), targetWords, besideTarget), besideTarget)
		switch {
		case len(words) == 1 && targetWords[words[0]]:
			headed = append(headed, k)
		case slices.Equal(words, []string{"y"}):
			ys = append(ys, k)
		case len(words) > 0 && words[0] != "x" && !rowNumberWords[words[0]]:
			others++
		}
	}
	if others == 0 || slices.Contains(ys, l.target) {
		headed = append(headed, ys...)
	}
	return slices.DeleteFunc(headed, func(k int) bool { return chosen[k] })
}

// findAll returns the columns that a list of names, numbers and ranges such as 2-7 means.
func (l *layout) findAll(flag string, names []string) map[int]bool {
	marked := map[int]bool{}
	for _, name := range names {
		span := table.WholeNumbers(table.Names(strings.Split(name, "-")))
		if len(span) != 2 || span[0] < 1 || span[0] > span[1] || span[1] > l.width || l.Column(name) >= 0 {
			marked[l.Pick(flag, name)] = true
			continue
		}
		for k := span[0] - 1; k < span[1]; k++ {
			marked[k] = true
		}
	}
	return marked
}

// name is a column's name in a result.
func (l *layout) name(k int) string { return cmp.Or(l.Heading(k), "column "+ordinal(k)) }

// describe names a column in a message.
func (l *layout) describe(k int) string {
	if l.Heading(k) == "" {
		return "column " + ordinal(k)
	}
	return fmt.Sprintf("column %d (%s)", k+1, phrase.Quote(l.Heading(k)))
}

// featureNames tells the features apart, from each other and from the intercept.
func (l *layout) featureNames() []string {
	if l.asked.Kind == TargetOnly {
		return []string{l.name(l.target)}
	}
	uses := map[string]int{}
	if l.asked.Intercept() {
		uses[InterceptName]++
	}
	names := make([]string, len(l.features))
	for i, k := range l.features {
		if names[i] = l.name(k); l.level(i) != "" {
			names[i] += "=" + l.level(i)
		}
		uses[names[i]]++
	}
	for i, k := range l.features {
		if uses[names[i]] > 1 {
			names[i] += " (column " + ordinal(k) + ")"
		}
	}
	return names
}

func ordinal(k int) string { return strconv.Itoa(k + 1) }
