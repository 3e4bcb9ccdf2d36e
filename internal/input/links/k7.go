package links

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A k7 trace is a line of JSON and then a table, whose rows give the share of a
// sender's packets that a receiver heard, at a time and on a channel.
var k7Columns = []string{"datetime", "src", "dst", "channel", "pdr"}

// AnyChannel stands for the rows of a trace that name no channel.
const AnyChannel = -1

type k7Row struct {
	Link
	instant time.Time
	at      time.Duration // since the first row
	channel int
}

// IsK7 reports whether decoded text is a k7 trace.
func IsK7(content string) bool { return text.K7Header.MatchString(content[:min(len(content), 1<<14)]) }

// readK7 returns the rows in order of time.
func readK7(f *text.File) (rows []k7Row) {
	CheckLinkCount(f, f.Text)
	f.BlankOut(text.K7Header.FindStringIndex(f.Text)[0])
	t := table.Split(f, table.Options{Known: k7Columns})
	columns := make([]int, len(k7Columns))
	for i, name := range k7Columns {
		columns[i] = t.Column(name)
		if columns[i] < 0 {
			f.Failf(0, "no column is named %s; a k7 trace has %s", name, strings.Join(k7Columns, ", "))
		}
	}
	for i := 0; i < len(t.Rows) && f.Err == nil; i++ {
		rows = append(rows, readK7Row(t, t.Rows[i], columns))
	}
	if rows == nil {
		f.Failf(0, "the trace has a header and no measurements")
	}
	slices.SortStableFunc(rows, func(a, b k7Row) int { return a.instant.Compare(b.instant) })
	for i := range rows {
		rows[i].at = rows[i].instant.Sub(rows[0].instant)
	}
	return rows
}

func readK7Row(t *table.Table, line table.Row, columns []int) k7Row {
	if len(line.Cells) <= slices.Max(columns) || len(line.Cells) > len(t.Header) {
		t.Failf(line.Line, "expected %s, found %d", phrase.Count(len(t.Header), "cell"), len(line.Cells))
	}
	cell := func(i int) string { return line.Cell(columns[i]) }
	row := k7Row{Link: Link{From: text.Name(cell(1)), To: text.Name(cell(2)), Line: line.Line}, channel: AnyChannel}
	t.RequireUTF8(line.Line, row.From, row.To)
	var err error
	if row.instant, err = readInstant(cell(0)); err != nil {
		t.Failf(line.Line, "%w", err)
	}
	if !text.Missing(cell(3)) {
		row.channel, err = strconv.Atoi(text.Name(cell(3)))
		if err != nil || row.channel < AnyChannel {
			t.Failf(line.Line, "a channel is one whole number, found %s", phrase.Quote(cell(3)))
		}
	}
	if row.Value, err = (chance{}).probability(t)(cell(4)); err != nil {
		t.Failf(line.Line, "a probability lies between 0 and 1, found %s", phrase.Quote(cell(4)))
	}
	return row
}

var instantSeparators = strings.NewReplacer(" ", "T", "_", "T", "/", "-")

func readInstant(cell string) (time.Time, error) {
	for _, layout := range []string{"2006-1-2T15:04:05", "2006-1-2T15:04:05Z07:00", "2006-1-2T15.04.05"} {
		if at, err := time.Parse(layout, instantSeparators.Replace(cell)); err == nil {
			return at, nil
		}
	}
	return time.Time{}, fmt.Errorf("expected a time such as 2018-01-11T16:32:22, found %s", phrase.Quote(cell))
}
