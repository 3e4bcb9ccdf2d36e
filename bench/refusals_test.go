package bench_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
)

// A flawedFile is a file that may be refused, with the flags that name it as f.
type flawedFile struct{ flags, content string }

// lines makes a header, if any, and n rows.
func lines(header string, n int, row func(i int) string) string {
	for i := range n {
		header += row(i) + "\n"
	}
	return header
}

func drawFlawedTable(random *rand.Rand) flawedFile {
	n, odd := 8+random.IntN(8), 2+random.IntN(5)
	number := func(int) string { return fmt.Sprintf("%.2f", random.NormFloat64()) }
	but := func(cell string) func(int) string {
		return func(i int) string {
			if i == odd {
				return cell
			}
			return number(i)
		}
	}
	kinds := []func(i int) string{
		number, but("NA"), but("1.2.3"), func(int) string { return "" },
		func(i int) string { return fmt.Sprint("site ", i) }, func(i int) string { return []string{"red", "blue"}[i%2] },
	}
	columns := make([]func(int) string, 1+random.IntN(4))
	header := ""
	for k := range columns {
		columns[k], header = kinds[random.IntN(len(kinds))], header+fmt.Sprintf("v%d,", k)
	}
	columns = append(columns, kinds[random.IntN(2)])
	return flawedFile{"graph=ring agents=2 data=f", lines(header+"target\n", n, func(i int) string {
		var cells []string
		for _, column := range columns {
			cells = append(cells, column(i))
		}
		return strings.Join(cells, ",")
	})}
}

func drawFlawedNetwork(random *rand.Rand) flawedFile {
	const graph, dispatch = "problem=average graph=f", "algorithm=parallel-admm problem=dispatch data=f"
	n := 4 + random.IntN(4)
	grid := "mpc.bus = [1 1 30; 2 3 0; 3 1 20];\nmpc.branch = [2 3];\n" +
		"mpc.gen = [1 0 0 0 0 1 1 1 99 0; 2 0 0 0 0 1 1 1 Inf 0];\nmpc.gencost = [2 0 0 3 1 2 0; 2 0 0 3 1 4 0];"
	plants := lines("name,quadratic,linear,min,max\n", n, func(i int) string { return fmt.Sprintf("g%d,1,%d,0,%s", i, i, []string{"9", "Inf"}[random.IntN(2)]) })
	square := lines("", n, func(i int) string {
		return fmt.Sprint(10*i+10, " ", 10*i+20, strings.Repeat(fmt.Sprint(" ", 1+random.IntN(9)), n-2))
	})
	files := []flawedFile{
		{graph, square},
		{"problem=average graph=ring agents=3 delay=measured:file=f", square},
		{graph, lines("", n, func(i int) string { return fmt.Sprint(i%2*10+i/2, " ", i%2*10+i/2+1) })},
		{graph, lines("node,x,y\n", n, func(i int) string { return fmt.Sprintf("n%d,%.2f,%.2f", i, random.Float64(), random.Float64()) })},
		{graph, lines("", n, func(i int) string { return fmt.Sprint(i+1, strings.Repeat(fmt.Sprint(" ", (i+1)%n+1), 1+i%2*2)) })},
		{"problem=average graph=file:path=f,layout=matrix", lines("", n, func(i int) string { return fmt.Sprint(i, " ", i+1) })},
		{"graph=f " + dispatch, grid},
		{"graph=ring data=f", grid},
		{"graph=ring " + dispatch, plants},
		{"graph=ring agents=3 algorithm=parallel-admm problem=dispatch:demand=5 data=f", plants},
		{"graph=three-cities.txt algorithm=parallel-admm problem=dispatch:demand=5 data=f", plants},
	}
	return files[random.IntN(len(files))]
}

// adviceForms has each form of advice, and the flags that follow it.
var adviceForms = []struct {
	form  *regexp.Regexp
	flags string
}{
	{regexp.MustCompile(`--(exclude|graph|algorithm) ([\w,-]+)`), "$1=$2"},
	{regexp.MustCompile(`--problem ([\w:=.]+)`), "problem=$1"},
	{regexp.MustCompile(`--(drop-missing|largest-component)`), "$1=true"},
	{regexp.MustCompile(`leave out --agents`), "agents="},
	{regexp.MustCompile(`leave out layout=matrix`), "graph=f"},
	{regexp.MustCompile(`(file:path=f,layout=\w+|positions:file=f)`), "graph=$1"},
	{regexp.MustCompile(`with layout=matrix`), "delay.layout=matrix"},
}

func TestFollowingTheAdviceOfARefusalGetsTheFileRead(t *testing.T) {
	followed := make([]int, len(adviceForms))
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		file := []func(*rand.Rand) flawedFile{drawFlawedTable, drawFlawedNetwork}[seed%2](random)
		prepare := func(flags string) error {
			_, err := bench.Prepare(fromFlags(t, flags), func(path string) ([]byte, error) {
				if path == "f" {
					return []byte(file.content), nil
				}
				return fromInputs(path)
			})
			return err
		}
		refusal := prepare(file.flags)
		if refusal == nil {
			continue
		}
		flags := strings.Fields(file.flags)
		_, said, _ := strings.Cut(refusal.Error(), ": ") // what comes before may repeat the flag
		said = cmp.Or(said, refusal.Error())
		for i, a := range adviceForms {
			for _, match := range a.form.FindAllString(said, -1) {
				followed[i]++
				if strings.HasPrefix(a.flags, "agents") {
					flags = slices.DeleteFunc(flags, func(flag string) bool { return strings.HasPrefix(flag, "agents=") })
				} else {
					flags = append(flags, strings.TrimSuffix(a.form.ReplaceAllString(match, a.flags), ","))
				}
			}
		}
		if err := prepare(strings.Join(flags, " ")); err != nil {
			t.Fatalf("%s on\n%s\nis refused: %v\nand so is %s: %v", file.flags, file.content, refusal, flags, err)
		}
	}
	if i := slices.Index(followed, 0); i >= 0 {
		t.Errorf("no refusal advised %s", adviceForms[i].form)
	}
}

func TestTheMethodThatARefusalAdvisesTakesTheProblem(t *testing.T) {
	const grid = " data=../algorithms/internal/linked/testdata/six.m"
	advised := regexp.MustCompile(`; use --algorithm ([a-z-]+)`)
	refused := []string{"classic-admm problem=dispatch" + grid, "relaxed-admm problem=dc-opf:areas=2" + grid, "classic-admm problem=qp", "classic-admm problem=sharing"}
	for _, entry := range problem.Catalogue() {
		switch {
		case entry.Class == problem.ClassConsensus:
			refused = append(refused, "atc problem="+entry.Name)
		case !strings.HasSuffix(entry.Name, "dc-opf") && entry.Class != problem.ClassOfFile: // these need a file
			refused = append(refused, "mb-adm problem="+entry.Name)
		}
	}
	for _, flags := range refused {
		e := fromFlags(t, "algorithm="+flags)
		_, err := bench.Prepare(e, nil)
		advice := advised.FindStringSubmatch(fmt.Sprint(err))
		if advice == nil {
			t.Errorf("%s: no method is advised: %v", flags, err)
			continue
		}
		e.Algorithm = advice[1]
		if _, err := bench.Prepare(e, nil); err != nil {
			t.Errorf("%s: the advised %s is refused: %v", flags, e.Algorithm, err)
		}
	}
}
