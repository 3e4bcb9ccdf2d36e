package problem_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/text"
)

// In every fixture yield = 2 rain − 4 sun + 0.5 wind + 3, exactly.
var harvest = []float64{2, -4, 0.5, 3}

func tableFixtures(t testing.TB) []string {
	t.Helper()
	paths, err := filepath.Glob("testdata/tables/*")
	if err != nil || len(paths) == 0 {
		t.Fatal("no fixtures:", err)
	}
	return paths
}

func TestEveryFormOfTableGivesTheSameOptimum(t *testing.T) {
	for _, path := range tableFixtures(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			problemtest.WantOptimum(t, problemtest.BuiltConsensus(t, "least-squares", problemtest.FileSource(2, problem.Data{File: path})), harvest...)

			plain, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			utf16 := "\xff\xfe" + strings.Join(strings.Split(strings.ReplaceAll(string(plain), "\n", "\r\n"), ""), "\x00") + "\x00"
			problemtest.WantOptimum(t, problemtest.BuiltConsensus(t, "least-squares", problemtest.InlineSource(2, utf16, problem.Data{})), harvest...)
		})
	}
}

func TestColumnsAreChosenByNameOrNumberAndKeepTheFilesOrder(t *testing.T) {
	for _, d := range []problem.Data{
		{Exclude: []string{"FARM"}},
		{Exclude: []string{"1"}, Target: "5"},
		{Columns: []string{"wind", "2", "Sun"}},
		{Columns: []string{"2-5"}, Target: "yield"},
	} {
		d.File, d.DropMissing = "testdata/gaps.csv", true
		src := problemtest.FileSource(2, d)
		var notes []string
		src.Note = func(note string) { notes = append(notes, note) }
		c := problemtest.BuiltConsensus(t, "least-squares", src)
		problemtest.WantOptimum(t, c, harvest...)
		if names := c.Variables(); !slices.Equal(names, []string{"rain", "sun", "wind", "intercept"}) {
			t.Errorf("%+v: the variables are %q", d, names)
		}
		if !strings.Contains(notes[len(notes)-1], "left out 4 lines (3, 5, 7, 9)") {
			t.Errorf("%+v: the notes are %q", d, notes)
		}
	}
}

func TestALastRowOfTotalsIsNoData(t *testing.T) {
	const table = "farm,rain,yield\na,1,5\nb,2,7\nc,4,11\nTotal,7,23\n"
	problemtest.WantOptimum(t, problemtest.BuiltConsensus(t, "least-squares", problemtest.InlineSource(2, table, problem.Data{Exclude: []string{"farm"}})), 2, 3)
}

func TestNumbersOfRowsAndColumnsAreNoData(t *testing.T) {
	const rows = "A0.5,4.0\nB1.5,6.0\nC2.5,8.0\nD4.0,11.0\nE5.0,13.0\nF7.0,17.0\n" // y = 2x + 3
	numbered := strings.NewReplacer("A", "0,", "B", "1,", "C", "3,", "D", "4,", "E", "8,", "F", "9,").Replace(rows)
	bare := strings.NewReplacer("A", "", "B", "", "C", "", "D", "", "E", "", "F", "").Replace(rows)
	for _, table := range []string{
		"0,1\n" + bare,
		"x,y\n" + numbered,
		"Unnamed: 0,x,y\n" + numbered,
		strings.ReplaceAll("x,y\n"+numbered, ",", " "),
	} {
		c := problemtest.BuiltConsensus(t, "least-squares", problemtest.InlineSource(2, table, problem.Data{}))
		if names := c.Variables(); len(names) != 2 {
			t.Fatalf("%q: the variables are %q", table, names)
		}
		problemtest.WantOptimum(t, c, 2, 3)
	}
	// Over whole numbers the same line is a row: the mean of 1 and six times 8 is 7.
	problemtest.WantOptimum(t, problemtest.BuiltConsensus(t, "average", problemtest.InlineSource(1, "0,1\n"+strings.Repeat("5,8\n", 6), problem.Data{})), 7)
}

func TestWhatADataFileSaysIsBelievedAndWhatIsAssumedIsNoted(t *testing.T) {
	for _, c := range []struct {
		table string
		data  problem.Data
		note  string
	}{ // in each, the target is twice the feature plus 3
		{"x,y\n0,3\n1,5\n", problem.Data{}, ""},
		{"rain,crop\n0,3\n1,5\n", problem.Data{}, `the target is column 2 ("crop"), the last`},
		{"Target,rain\n3,0\n5,1\n", problem.Data{}, `the target is column 1 ("Target"), by its heading`},
		{"y,x1\n3,0\n5,1\n", problem.Data{}, "by its heading"},
		{"id,y\n1,5\n2,7\n", problem.Data{}, "if it only numbers the rows, add --exclude 1"},
		{"x,y\nFALSE,3\nTRUE,5\ntrue,5\n", problem.Data{}, "as 1 and 0"},
		{"x,y\n-,[kg]\n0,3\n1,5\n", problem.Data{}, "t.csv:2: passed over"},
		{"400.5,900\n0,3\n1,5\n", problem.Data{Header: new(true)}, "the target is"},
		{"1990,2000\n0,3\n1,5\n2,7\n", problem.Data{}, "as the header"},
		{"500,1003\n0,3\n1,5\n2,7\n", problem.Data{}, "if it holds headings, add --header yes"},
		{"% c\n@RELATION r\n@ATTRIBUTE 'my label' real\n@attribute y real\n\n@DATA\n% c\n0,3\n1,5\n", problem.Data{Columns: []string{"my label"}}, ""},
	} {
		src := problemtest.InlineSource(1, c.table, c.data)
		notes := ""
		src.Note = func(note string) { notes += note }
		problemtest.WantOptimum(t, problemtest.BuiltConsensus(t, "least-squares", src), 2, 3)
		if !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q: the notes are %q, want %q", c.table, notes, c.note)
		}
	}
}

func TestRowsAreDealtAsAsked(t *testing.T) {
	const table = "node,x,y\n2.0,1,5\n0,2,1\n2,3,4\n0,4,2\n2,5,3\n"
	dealt := func(d problem.Data) string {
		d.Raw, d.Columns = true, []string{"x"}
		shares, err := problem.DealtTargets(problemtest.InlineSource(3, table, d))
		if err != nil {
			t.Fatal(err)
		}
		return fmt.Sprint(shares)
	}
	for want, d := range map[string]problem.Data{
		"[[5 1] [4 2] [3]]":  {},
		"[[1 2] [3 4] [5]]":  {Deal: "sorted"},
		"[[1 2] [] [5 4 3]]": {AgentColumn: "node"},
	} {
		if got := dealt(d); got != want {
			t.Errorf("%+v: got %s, want %s", d, got, want)
		}
	}
	shuffled := dealt(problem.Data{Deal: "shuffled"})
	lost := strings.ContainsFunc("12345", func(y rune) bool { return !strings.ContainsRune(shuffled, y) })
	if lost || shuffled == dealt(problem.Data{}) || shuffled != dealt(problem.Data{Deal: "shuffled"}) {
		t.Errorf("shuffling gave %s, which is not a repeatable new order of the rows", shuffled)
	}
}

func TestBadTablesAreRefusedWithTheCauseAndTheCure(t *testing.T) {
	const good = "a,b,y\n1,2,3\n4,5,7\n"
	gaps, err := os.ReadFile("testdata/gaps.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		choice, table string
		data          problem.Data
		want          string
	}{
		{"ridge", string(gaps), problem.Data{}, `text in column 1 ("farm"), such as "Low Moor" on line 2: add --exclude 1; found 4 lines (3, 5, 7, 9)`},
		{"ridge", string(gaps), problem.Data{Exclude: []string{"1"}}, "--drop-missing"},
		{"ridge", string(gaps), problem.Data{Target: "farm"}, "holds text"},
		{"ridge", "", problem.Data{}, "no rows"},
		{"ridge", "label,target,a\n1,2,3\n", problem.Data{}, "may each be the target; choose one with --target"},
		{"ridge", "1,2,3 1:0.5\n", problem.Data{}, "multi-label"},
		{"ridge", "@relation r\n@attribute a real\n@data\n{0 1}\n", problem.Data{}, "sparse ARFF"},
		{"ridge", "y\n1\n2\n", problem.Data{}, "--problem average"},
		{"ridge", good + "1,2\n", problem.Data{}, "t.csv:4: found 2 cells where the header has 3"},
		{"ridge", good + "1,2o,3\n", problem.Data{DropMissing: true}, `t.csv:4: column 2 ("b"): expected a number, found "2o"`},
		{"ridge", good + "1,inf,3\n", problem.Data{}, "finite"},
		{"ridge", good + "1,1e200,3\n", problem.Data{}, "limit of 1e+100"},
		{"ridge", "a,b,y\n1,,3\n4,,7\n", problem.Data{DropMissing: true}, "every row lacks"},
		{"ridge", "rain,sun\n1,2\n", problem.Data{Target: "rian"}, `did you mean "rain"?`},
		{"ridge", good, problem.Data{Exclude: []string{"4"}}, "t.csv: --exclude 4: there is no such column; give a number from 1 to 3"},
		{"ridge", "a,a,y\n1,2,3\n", problem.Data{Target: "a"}, "several columns"},
		{"ridge", good, problem.Data{Columns: []string{"a", "y"}}, "target by default"},
		{"ridge", good, problem.Data{Target: "y", Exclude: []string{"3"}}, "also in --exclude"},
		{"ridge", good, problem.Data{AgentColumn: "a"}, `t.csv:3: --agent-column: the graph has no node "4"`},
		{"ridge", good, problem.Data{AgentColumn: "a", Deal: "sorted"}, "give only one"},
		{"ridge", good, problem.Data{Deal: "shufled"}, "shuffled"},
		{"box:lower=1,upper=0", good, problem.Data{}, "lower=1 is above upper=0"},
		{"logistic", good + "1,1,8\n", problem.Data{}, `t.csv:4: logistic takes two labels, but column 3 ("y") has "8" after "3", "7"`},
		{"logistic", "1,1\n2,1\n", problem.Data{}, `only "1"`},
		{"ridge", "1 1:2\n2 1:3 1:4\n", problem.Data{}, "t.csv:2: feature 1 is given twice"},
		{"ridge", "1 1:2\n2 x:3\n", problem.Data{}, "t.csv:2: expected index:value"},
		{"ridge", "1 1:2\n1:3 2:3\n", problem.Data{}, "t.csv:2: a LIBSVM line starts with its label"},
		{"ridge", "1 2000000000:1\n", problem.Data{}, "limit of 100,000"},
		{"ridge", "1 99999999999999999999999:1\n", problem.Data{}, "limit of 100,000"},
		{"ridge", "1 1999:1\n" + strings.Repeat("1\n", 50_000), problem.Data{}, "limit of 100,000,000"},
		{"lasso", strings.Repeat("1,", 2000) + "1\n", problem.Data{}, "limit of 2,000"},
	} {
		_, err := problemtest.ChosenModel(t, test.choice).Build(problemtest.InlineSource(2, test.table, test.data))
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.30q with %+v: got %v, want %s", test.table, test.data, err, test.want)
		}
	}
}

// fuzzBuild requires that a table gives a sound problem or an error of one line.
func fuzzBuild(t *testing.T, content string, options uint8) {
	choice := []string{"least-squares", "average", "lasso", "logistic", "huber", "box", "ridge", "logistic:l2=0"}[options%8]
	d := problem.Data{Raw: options&8 != 0, DropMissing: options&16 != 0}
	if options&32 != 0 {
		d.AgentColumn = "1"
	}
	if options&64 != 0 {
		d.Target = "2"
	}
	src := problemtest.InlineSource(3, content, d)
	req := data.Request{Flags: d, Agents: 3, Agent: strconv.Atoi}
	if rows, err := data.Read(&text.File{Text: content}, req); err == nil && rows.Dim > 40 {
		return // read, but too slow to factorise here
	}
	p, err := problemtest.ChosenModel(t, choice).Build(src)
	if err != nil {
		if strings.Contains(err.Error(), "\n") {
			t.Errorf("the error has several lines: %q", err)
		}
		return
	}
	c := p.(*problem.Consensus)
	numbers := append(problemtest.GaugeFor(t, c, nil, false).Optimum(), c.MinCurvature, c.MaxCurvature)
	if len(c.Variables()) != c.Dim || !dense.AllFinite(numbers) || c.MinCurvature <= 0 {
		t.Errorf("%s: variables %q have the optimum and curvatures %v", choice, c.Variables(), numbers)
	}
}

func FuzzTable(f *testing.F) {
	for i, path := range append(tableFixtures(f), "testdata/gaps.csv") {
		content, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(content), uint8(i))
	}
	f.Add("x,y\n1,no\n2,yes\n3,no\n", uint8(3))
	f.Add("@relation r\n@attribute a {True,False}\n@attribute 'b c' real\n@data\nTrue,1\nFalse,?\n", uint8(16))
	f.Add("2021;2022\nm;kg\n1.500;2\n3;4\n5;5\n", uint8(0))
	f.Fuzz(fuzzBuild)
}

func FuzzLIBSVM(f *testing.F) {
	f.Add("-1 2:0.5 3:1e-3\n-1\n+1 0:4 # remark\n", uint8(3))
	f.Add("2.5 qid:1 1:nan 7:-2\n", uint8(16))
	f.Fuzz(func(t *testing.T, content string, options uint8) { fuzzBuild(t, "+1 1:1 2:-1\n"+content, options) })
}

func TestLogisticTakesAnyTwoLabels(t *testing.T) {
	// The later label has odds 1:2 at dose 0, and 3:1 at dose 1.
	const pattern = "dose,outcome\n0,%[2]s\n0,%[1]s\n0,%[1]s\n1,%[2]s\n1,%[3]s\n1,%[2]s\n1,%[1]s\n"
	for _, labels := range [][3]string{{"0", "1", "1.0"}, {"-1", "+1", "1"}, {"2", "10", "10"}, {"no", "yes", "Yes"}, {"none", "some", "some"}} {
		table := fmt.Sprintf(pattern, labels[0], labels[1], labels[2])
		problemtest.WantOptimum(t, problemtest.BuiltConsensus(t, "logistic:l2=0", problemtest.InlineSource(3, table, problem.Data{})), math.Log(6), math.Log(0.5))
	}
}
