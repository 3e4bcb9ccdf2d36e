package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

// layout is a table with the part that each of its columns plays.
type layout struct {
	*text.Table
	width    int
	target   int
	agent    int // −1 if there is none
	features []int
}

// newLayout applies the flags that choose columns.
func newLayout(t *text.Table, src Source, kind TargetKind) (*layout, error) {
	l := &layout{Table: t, agent: -1, target: -1}
	if err := l.checkWidth(); err != nil {
		return nil, err
	}
	d := src.Data
	var err error
	if d.AgentColumn != "" {
		if l.agent, err = l.find("--agent-column", d.AgentColumn, src); err != nil {
			return nil, err
		}
	}
	excluded, err := l.findAll("--exclude", d.Exclude, src)
	if err != nil {
		return nil, err
	}
	chosen, err := l.findAll("--columns", d.Columns, src)
	if err != nil {
		return nil, err
	}
	if err := l.chooseTarget(src, excluded, chosen); err != nil {
		return nil, err
	}
	if kind == TargetOnly {
		if len(d.Columns) > 0 {
			src.Notef("--columns plays no part: only the target, %s, is averaged", l.describe(l.target))
		}
		return l, nil
	}
	if chosen[l.target] && d.Target == "" {
		return nil, fmt.Errorf("--columns includes %s, which is the target by default; choose another with --target", l.describe(l.target))
	}
	for k := range l.width {
		switch {
		case k == l.target || k == l.agent || excluded[k] || len(d.Columns) > 0 && !chosen[k]:
		case k == 0 && l.Header != nil && l.Header[0] == "" && !chosen[0]:
			src.Notef("%s: left out column 1, which has no heading, as row names; --columns can bring it back", l.Path)
		case l.heading(k) == "Unnamed: 0" && !chosen[k]: // row names that pandas has read back and saved again
			src.Notef("%s: left out %s as row names; --columns can bring it back", l.Path, l.describe(k))
		default:
			l.features = append(l.features, k)
			if !chosen[k] && rowNumberWords[strings.ToLower(l.heading(k))] && text.Distinct(l.Sample(k)) {
				src.Notef("%s: took %s as a feature; if it only numbers the rows, add --exclude %s", l.Path, l.describe(k), ordinal(k))
			}
		}
	}
	if len(l.features) == 0 {
		return nil, fmt.Errorf("%s: no column is left to predict %s from; add one, or use --problem average", l.Path, l.describe(l.target))
	}
	return l, nil
}

// checkWidth requires every row to be as wide as the header, or else as most rows.
func (l *layout) checkWidth() error {
	if len(l.Rows) == 0 {
		return fmt.Errorf("%s: found no rows of data", l.Path)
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
	for _, row := range l.Rows {
		if len(row.Cells) != l.width {
			return l.Errorf(row, "found %s where %s %d; write NA for a missing value, and quote text that holds the separator",
				phrase.Count(len(row.Cells), "cell"), model, l.width)
		}
	}
	return nil
}

func (l *layout) chooseTarget(src Source, excluded, chosen []bool) (err error) {
	if name := src.Data.Target; name != "" {
		if l.target, err = l.find("--target", name, src); err != nil {
			return err
		}
		if excluded[l.target] || l.target == l.agent {
			return fmt.Errorf("--target %s: that column is also in --exclude or --agent-column", name)
		}
		return nil
	}
	var left []int
	for k := range l.width {
		if !excluded[k] && k != l.agent {
			left = append(left, k)
		}
	}
	if left == nil {
		return fmt.Errorf("%s: no column is left to be the target", l.Path)
	}
	l.target = left[len(left)-1]
	headed := l.headedAsTarget(left, chosen)
	switch {
	case l.width == 1, slices.Contains(headed, l.target):
	case len(headed) > 1:
		return fmt.Errorf("%s: %s may each be the target; choose one with --target", l.Path, listFirst(headed, 3, l.describe))
	case len(headed) == 1:
		l.target = headed[0]
		src.Notef("%s: the target is %s, by its heading; --target chooses another", l.Path, l.describe(l.target))
	case l.target == l.width-1:
		src.Notef("%s: the target is %s, the last; --target chooses another", l.Path, l.describe(l.target))
	default:
		src.Notef("%s: the target is %s, the last that is left; --target chooses another", l.Path, l.describe(l.target))
	}
	return nil
}

var (
	rowNumberWords = text.Set("id index idx row no nr")
	targetWords    = text.Set("target label response outcome dependent")
	besideTarget   = text.Set("class variable var value")
)

// headedAsTarget returns the columns whose headings say that they are to be predicted,
// unless they are chosen as features. The heading y says so beside x1, x2 and the like.
func (l *layout) headedAsTarget(columns []int, chosen []bool) []int {
	var headed, ys []int
	others := 0
	for _, k := range columns {
		words := text.Without(text.Words(l.heading(k), targetWords, besideTarget), besideTarget)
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

// findAll marks the columns that a list of names, numbers and ranges such as 2-7 means.
func (l *layout) findAll(flag string, names []string, src Source) ([]bool, error) {
	marked := make([]bool, l.width)
	for _, name := range names {
		from, to, _ := strings.Cut(name, "-")
		first, okFirst := l.numbered(from)
		last, okLast := l.numbered(to)
		if !okFirst || !okLast || first > last || l.Column(name) >= 0 {
			var err error
			if first, err = l.find(flag, name, src); err != nil {
				return nil, err
			}
			last = first
		}
		for k := first; k <= last; k++ {
			marked[k] = true
		}
	}
	return marked, nil
}

// find returns the column that has a heading, or else a number.
func (l *layout) find(flag, name string, src Source) (int, error) {
	byNumber, isNumber := l.numbered(name)
	k := l.Column(name)
	switch {
	case k >= 0 && slices.Contains(l.Header[k+1:], l.Header[k]):
		return 0, fmt.Errorf("%s %s: %s has several columns of that name; give its number, such as %d", flag, name, l.Path, k+1)
	case k >= 0:
		if isNumber && byNumber != k {
			src.Notef("%s %s: taken as the heading of column %d, not as a column's number", flag, name, k+1)
		}
		return k, nil
	case isNumber:
		return byNumber, nil
	case l.Header == nil || text.Numeric(name):
		return 0, fmt.Errorf("%s %s: %s has no such column; give a number from 1 to %d", flag, name, l.Path, l.width)
	}
	if near := spec.Nearest(name, l.Header); near != "" {
		return 0, fmt.Errorf("%s %s: %s has no such column; did you mean %s?", flag, name, l.Path, phrase.Quote(near))
	}
	return 0, fmt.Errorf("%s %s: %s has no such column; it has %s", flag, name, l.Path, listFirst(l.Header, 12, phrase.Quote))
}

func (l *layout) numbered(name string) (k int, ok bool) {
	number, err := strconv.Atoi(strings.TrimSpace(name))
	return number - 1, err == nil && number >= 1 && number <= l.width
}

func (l *layout) heading(k int) string {
	if l.Header == nil {
		return ""
	}
	return l.Header[k]
}

// name is a column's name in a result.
func (l *layout) name(k int) string { return cmp.Or(l.heading(k), "column "+ordinal(k)) }

// describe names a column in a message.
func (l *layout) describe(k int) string {
	if l.heading(k) == "" {
		return "column " + ordinal(k)
	}
	return fmt.Sprintf("column %d (%s)", k+1, phrase.Quote(l.heading(k)))
}

// featureNames tells the features apart, from each other and from the intercept.
func (l *layout) featureNames(intercept bool) []string {
	uses := map[string]int{}
	if intercept {
		uses[interceptName]++
	}
	for _, k := range l.features {
		uses[l.name(k)]++
	}
	names := make([]string, len(l.features))
	for i, k := range l.features {
		names[i] = l.name(k)
		if uses[names[i]] > 1 {
			names[i] += " (column " + ordinal(k) + ")"
		}
	}
	return names
}

func ordinal(k int) string { return strconv.Itoa(k + 1) }

// listFirst lists the first few items, and counts the rest.
func listFirst[T any](items []T, most int, format func(T) string) string {
	var words []string
	for _, item := range items[:min(len(items), most)] {
		words = append(words, format(item))
	}
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(words, ", "), len(items)-most)
	}
	return strings.Join(words, ", ")
}
