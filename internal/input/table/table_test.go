package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/text"
)

func parse(raw []byte, opt Options) (*Table, error) {
	f, err := text.Open("f", func(string) ([]byte, error) { return raw, nil })
	if err != nil {
		return nil, err
	}
	t := Split(f, opt)
	return t, f.Err
}

// show writes a table as "header # row / row".
func show(t *Table) string {
	var rows []string
	for _, row := range t.Rows {
		rows = append(rows, strings.Join(row.Cells, "|"))
	}
	return strings.TrimSpace(strings.Join(t.Header, "|") + " # " + strings.Join(rows, " / "))
}

var layouts = []struct {
	name, file, want string
	notes            int
}{
	{"commas", "x,y\n1,2\n3,4", "x|y # 1|2 / 3|4", 0},
	{"no header", "1,2\n3,4\n", "# 1|2 / 3|4", 0},
	{"one row", "1 2", "# 1|2", 0},
	{"one column", "y\n1\n2\n", "y # 1 / 2", 0},
	{"header alone", "from,to\n", "from|to #", 0},
	{"nothing", "\n# remark\n", "#", 0},
	{"semicolons and decimal commas", "x;y\n1,5;2,5\n", "x|y # 1,5|2,5", 0},
	{"spaces and decimal commas", "1,5 2,5\n3,5 4\n", "# 1,5|2,5 / 3,5|4", 0},
	{"names and decimal commas", "a b 0,5\nb c 0,25\n", "# a|b|0,5 / b|c|0,25", 0},
	{"a comma in the title", "Survey, 2024\n1;2;0,5\n2;3;0,25\n", "# 1|2|0,5 / 2|3|0,25", 1},
	{"spaced thousands stay one cell", "x\ty\n1 234,5\t2\n2 000\t3\n", "x|y # 1 234,5|2 / 2 000|3", 0},
	{"tabs keep spaces in names", "New York\tBoston\nBoston\tLos Angeles\n", "# New York|Boston / Boston|Los Angeles", 0},
	{"names that end in numbers", "Room 1,Room 2\nRoom 2,Room 3\n", "# Room 1|Room 2 / Room 2|Room 3", 0},
	{"spaces then a tab", "18.0  8   ?\t\"a b\"\n15.0  8  3.\t\"c\"\n", "# 18.0|8|?|a b / 15.0|8|3.|c", 0},
	{"a typed line among tabs", "1\t2\n3 4\n5\t6\n", "# 1|2 / 3|4 / 5|6", 0},
	{"tabs after commas", "1,\t2\n3,\t4\n", "# 1|2 / 3|4", 0},
	{"sep line", "sep=;\nx;y\n1;2\n", "x|y # 1|2", 0},
	{"stray spaces", " x , y \n 1 , \"2\" \n", "x|y # 1|2", 0},
	{"blank rows", "\n,,\nx,y\n\n1,2\n,\n3,4\n\n", "x|y # 1|2 / 3|4", 0},
	{"trailing separators", "x,y,,\n1,2,,\n3,,,\n", "x|y # 1|2 / 3|", 0},
	{"empty first column", ",x,y\n,1,2\n", "x|y # 1|2", 0},
	{"quotes", "n,v\n\"a,\"\"b\"\"\",1\n\"c\nd\",2\ne,3\n", "n|v # a,\"b\"|1 / c\nd|2 / e|3", 0},
	{"title", "Survey of 2024\n\nx,y\n1,2\n", "x|y # 1|2", 1},
	{"padded titles", "Survey,,\nDate:,2024-01-02,\nx,y,z\n1,2,3\n4,5,6\n7,8,9\n", "x|y|z # 1|2|3 / 4|5|6 / 7|8|9", 1},
	{"title over no header", "The karate club\n1 2\n2 3\n", "# 1|2 / 2|3", 1},
	{"title as wide as the header", "My data\nx y\n1 2\n3 4\n", "x|y # 1|2 / 3|4", 1},
	{"title over words", "Our network\nFROM,To\na,b\n", "FROM|To # a|b", 1},
	{"a line of JSON", "{\"a\": 1, \"b\": [1, 2, 3]}\nt,from,to\nx,0,1\ny,1,0\n", "t|from|to # x|0|1 / y|1|0", 1},
	{"words are data", "a b\nb c\n", "# a|b / b|c", 0},
	{"a typo in the first row is data", "1,2x,3\n4,5,6\n7,8,9\n", "# 1|2x|3 / 4|5|6 / 7|8|9", 0},
	{"missing first row is data", "?,NA\n1,2\n", "# ?|NA / 1|2", 0},
	{"a short first row is data", "berlin\nberlin,paris\nparis,rome\n", "# berlin / berlin|paris / paris|rome", 0},
	{"units stay for the caller to refuse", "x,y\nkg,m\n1,2\n3,4\n", "x|y # kg|m / 1|2 / 3|4", 0},
	{"header words as names", "from to\nto a\na from\n", "# from|to / to|a / a|from", 0},
	{"pandas", ",0,1\n0,5,6\n1,7,8\n", "|0|1 # 0|5|6 / 1|7|8", 0},
	{"R", "\"a\" \"b\" \"c\"\n\"1\" 5 6 7\n\"2\" 8 9 0\n", "|a|b|c # 1|5|6|7 / 2|8|9|0", 1},
	{"comments", "% one\n1 2 # two\n// three\n3 4\n", "# 1|2 / 3|4", 0},
	{"header in a comment", "# From\tTo\n1\t2\n", "From|To # 1|2", 0},
	{"hash inside names", "a#1 b#2\n", "# a#1|b#2", 0},
	{"hash starts names", "from,to\n#a,#b\n#b,c\nc,d\n", "from|to # #a|#b / #b|c / c|d", 0},
	{"a row commented out", "1 2\n#2 3\n3 4\n", "# 1|2 / 3|4", 1},
	{"Excel's missing value", "x,y\n#N/A,1\n2,3\n", "x|y # #N/A|1 / 2|3", 0},
}

func TestTablesAreReadHoweverTheyAreLaidOut(t *testing.T) {
	for _, c := range layouts {
		table, err := parse([]byte(c.file), Options{Known: []string{"from", "to"}})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := show(table); got != c.want || len(table.Notes) != c.notes {
			t.Errorf("%s: got %q with notes %q, want %q with %d", c.name, got, table.Notes, c.want, c.notes)
		}
	}
}

func TestErrorsNameTheLineAsAnEditorCountsIt(t *testing.T) {
	table, err := parse([]byte("sep=,\r\n# c\r\nn,v\r\n\"a\r\nb\",1\r\n\r\nc,2\r\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := table.Errorf(table.Rows[1].Line, "bad %d", 2).Error(); got != "f:7: bad 2" {
		t.Errorf("got %q", got)
	}
	if table.Column("w", "V") != 1 || table.Column("w") != -1 {
		t.Errorf("wrong columns in %q", table.Header)
	}
}

func TestAStrayQuoteDoesNotSwallowRows(t *testing.T) {
	for _, file := range []string{"a,1\n\"b,2\nc,3\n", "a,1\n\"b,2\n\"c,3\n"} {
		_, err := parse([]byte(file), Options{})
		wantError(t, err, "f:2: a quote")
	}
}

func TestNumbersAreReadOnlyWhereTheirMarksAreClear(t *testing.T) {
	for _, c := range []struct{ cell, beside, want string }{
		{"1.234", "2", "1.234"},
		{"3504.", "2", "3504"},
		{"−1,5e2", "2", "-150"},
		{"0,234", "2", "0.234"},
		{"1,234", "2,5", "1.234"},
		{"1.234,5", "2", "1234.5"},
		{"1,234.5", "2", "1234.5"},
		{"1\u00a0234,5", "2", "1234.5"},
		{"1,234", "2", "ambiguous"},
		{"1,234", "2.5", "ambiguous"},
		{"1,234", "1,234,567", "ambiguous"},
		{"1.234", "2,5", "ambiguous"},
		{"1e999", "2", "finite"},
		{"-Inf", "2", "finite"},
		{"NaN", "2", "missing"},
		{"0x10", "2", "expected a number"},
		{"1,2,3", "2", "expected a number"},
	} {
		table, err := parse([]byte("0;"+c.beside+";"+c.cell), Options{})
		if err != nil {
			t.Fatal(err)
		}
		x, err := table.Number(c.cell)
		if err == nil && fmt.Sprint(x) != c.want || err != nil && (text.Numeric(c.want) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s beside %s: got %v, %v, want %s", c.cell, c.beside, x, err, c.want)
		}
	}
}

func FuzzSplit(f *testing.F) {
	for _, c := range layouts {
		f.Add([]byte(c.file))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		table, err := parse(raw, Options{})
		if err != nil {
			return
		}
		line := table.HeaderLine
		for _, row := range table.Rows {
			if row.Line <= line || len(filled(row.Cells)) == 0 {
				t.Fatalf("row %v after line %d", row, line)
			}
			line = row.Line
			for _, cell := range row.Cells {
				if x, err := table.Number(cell); err == nil && x-x != 0 {
					t.Fatalf("%q is read as %v", cell, x)
				}
				if name := text.Name(cell); text.Name(name) != name {
					t.Fatalf("%q is not canonical", name)
				}
			}
		}
	})
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func TestTooManyLinesAreRefusedWithTheFigure(t *testing.T) {
	err := Split(&text.File{Text: "sep=,\n" + strings.Repeat("\n", text.MaxRows+1)}, Options{}).Err
	wantError(t, err, "limit of 25,000,000")
}

func TestALargeMatrixIsMeasuredAsText(t *testing.T) {
	const n = 1000
	const pair = "0.000000000000000000e+00 1.250000000000000000e-01 "
	row := strings.TrimSpace(strings.Repeat(pair, n/2)) + "\n"
	rows, nonzero := LargeMatrix(strings.Repeat(row, n))
	// A row and a column may be labels, so they do not count.
	if rows != n-1 || nonzero != n*n/2-2*n {
		t.Errorf("got %d rows with %d entries", rows, nonzero)
	}
	if rows, _ := LargeMatrix(strings.Repeat(row, n+2)); rows != 0 {
		t.Errorf("a table that is not square has %d rows", rows)
	}
}

func TestASummaryRowIsKnownByItsNumbers(t *testing.T) {
	const sites, design = "site,a,b,c\nA,1,3,5\nB,2,5,1\nC,4,8,2\n", "run,a,b,y\nlow,-1,-1,3\nleft,-1,1,5\nright,1,-1,8\nhigh,1,1,9\n"
	for content, rows := range map[string]int{
		sites + "Summe,7,16,\n":                       3,
		sites + "平均,2.33,5.33,2.67\n":                 3,
		sites + "Somme,7,16,8\nMoyenne,2.3,5.3,2.7\n": 3,
		sites + "Zoe,7,15,9\n":                        4,
		sites + "Zoe,2,5,3\n":                         4,
		sites + "D,7,16,8\n":                          4,
		design + "centre,0,0,7\n":                     5,
		design + "Mean,0,0,6.25\n":                    4,
	} {
		got := Split(&text.File{Path: "f", Text: content}, Options{})
		all := len(got.Rows)
		if got.DropSummary(); len(got.Rows) != rows || len(got.Notes) != all-rows {
			t.Errorf("%q: %d rows are left with the notes %q, want %d", content, len(got.Rows), got.Notes, rows)
		}
	}
}
