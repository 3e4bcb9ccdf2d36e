package bench_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/admmsim/admmsim/bench"
)

func loadText(t testing.TB, content string) (bench.File, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	path := filepath.Join("study", "e.yaml")
	if err := errors.Join(os.Mkdir("study", 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
	return bench.Load(path)
}

const everyShape = `# café
format: 2
algorithm.on-loss: hold
Algorithm: {name: mb-adm, mu: 2}
scheduler:
  async: {S: 4}
graph: net.gml
largest_component: yes
exclude: [id, car name]
loss:
  - 20%
  - script:file=drops.csv
delay: exp:mean=5ms
fault:
  - name: duplicate
    links: [[a, b], c>d]
    agents: [1, 2]
tol: 0
rounds: 1e3
seeds: 5
vary:
  graph: [ring, other.gml]
`

func TestYAMLGivesTheSameExperimentHoweverItWasSaved(t *testing.T) {
	want := bench.File{
		Experiment: bench.Experiment{
			Algorithm: "mb-adm:mu=2,on-loss=hold", Scheduler: "async:S=4", Graph: "study/net.gml", LargestComponent: true,
			Exclude: []string{"id", "car name"}, Loss: []string{"20%", "script:file=study/drops.csv"}, Delay: []string{"exp:mean=5ms"},
			Fault: []string{"duplicate:links=a-b+c>d,agents=1+2"}, Tol: new(0.0), Rounds: 1000,
		},
		Seeds: 5, Vary: []bench.Axis{{Key: "graph", Values: []string{"ring", "study/other.gml"}}},
	}
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(everyShape)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"plain": everyShape, "BOM": "\ufeff" + everyShape, "UTF-16": utf16, "markers": "---\n" + everyShape + "---\n",
		"a stray byte in a comment": strings.ReplaceAll(everyShape, "é", "\xe9"), "no last newline": strings.TrimSpace(everyShape),
		"CRLF": strings.ReplaceAll(everyShape, "\n", "\r\n"), "CR": strings.ReplaceAll(everyShape, "\n", "\r"),
	} {
		if got, err := loadText(t, content); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestABadFileIsRefusedWithItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"":                                 "is empty",
		"agents: 5\nlos: 0.1":              `e.yaml:2: unknown setting "los"; did you mean loss?`,
		"agents: 5\nagents: 6":             "e.yaml:2: agents is given twice",
		"agents: [5, 6]":                   "e.yaml:1: agents 5 6: expected one value",
		"seed: 1\nalgorithm: mb-adm:mu=-1": "e.yaml:2: algorithm mb-adm:mu=-1: mu: must be above 0",
		"loss:":                            "e.yaml:1: loss: the value is missing",
		"loss: {rate: 0.1, length: 2}":     "needs a name",
		"loss: 0.1\n\tagents: 3":           "e.yaml:2: not valid YAML",
		"target: caf\xe9":                  "e.yaml:1: target: cannot read \"caf\ufffd\"; save the file as UTF-8",
		"just words":                       "expected settings",
		"listen: :9090":                    "give it as the flag --listen",
		"agents: 5\n---\nagents: 6":        "second document",
		`{"format": 99, "experiment": {}}`: "upgrade admmsim",
		"{\"status\": \"biased\",\n\"error\": NaN}": "e.yaml:2: this result is damaged",
		`{"experiment": {"agents": "5"}}`:           "agents cannot be the string",
		`{"status": "biased"}`:                      `no "experiment"`,
		"loss: &a [{name: x, links: [*a]}]\n":       "expected a value",
	} {
		_, err := loadText(t, content)
		if input := (*bench.InputError)(nil); !errors.As(err, &input) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestTheCommandOfAnExperimentQuotesWhatAShellWouldRead(t *testing.T) {
	e := bench.Experiment{Graph: "it's here.gml", Raw: true, Loss: []string{"20%", "0.1:links=a>b"}, Tol: new(0.0)}
	if got, want := e.Command(), `admmsim run --graph 'it'"'"'s here.gml' --raw --loss 20% --loss '0.1:links=a>b' --tol 0`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzLoadGivesAFileOrAnInputError(f *testing.F) {
	f.Add(everyShape)
	f.Add(`{"format": 1, "experiment": {"loss": ["0.2"]}}`)
	path := filepath.Join(f.TempDir(), "e.yaml")
	f.Fuzz(func(t *testing.T, content string) {
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := bench.Load(path); err != nil && !strings.HasPrefix(err.Error(), path) {
			t.Errorf("the error does not say where: %v", err)
		}
	})
}

// The network beside the file has 3 nodes, and the one in the working folder 4.
func TestEveryPathInAFileIsRelativeToItAndIsStoredAbsolute(t *testing.T) {
	for content, want := range map[string]string{
		"graph: file:path=lines.csv":                                  "file:path=%s",
		"graph: {name: file, PATH: lines.csv}":                        "file:path=%s",
		"graph: lines.csv":                                            "%s",
		"vary: {graph: ['file:path=lines.csv']}":                      "file:path=%s",
		"graph: file:path=other.csv\nvary: {graph.path: [lines.csv]}": "file:path=%s",
	} {
		file, err := loadText(t, content)
		err = errors.Join(err,
			os.WriteFile("study/lines.csv", []byte("a,b\nb,c\n"), 0o666), os.WriteFile("lines.csv", []byte("a,b\nb,c\nc,d\n"), 0o666))
		for _, axis := range file.Vary {
			err = errors.Join(err, file.Experiment.Set(axis.Key, axis.Values[0]))
		}
		path, absErr := filepath.Abs("study/lines.csv")
		if err = errors.Join(err, absErr); err != nil {
			t.Fatal(err)
		}
		r, err := bench.Run(t.Context(), file.Experiment)
		if err != nil {
			t.Fatal(err)
		}
		if r.Agents != 3 || !strings.HasPrefix(r.Experiment.Graph, fmt.Sprintf(want, path)) {
			t.Errorf("%q ran on %d agents, and stored %s", content, r.Agents, r.Experiment.Graph)
		}
	}
}

func TestASetUpThatFailsKeepsTheNotesThatNameTheCause(t *testing.T) {
	read := func(string) ([]byte, error) { return []byte("a,b\nb,c\nd,e\n"), nil }
	_, err := bench.Prepare(fromFlags(t, "graph=lines.csv largest-component=true fault=crash:agents=e"), read)
	input, ok := errors.AsType[*bench.InputError](err)
	if !ok || !slices.Contains(input.Notes, "kept the largest component: 3 of 5 nodes") {
		t.Errorf("got %#v", err)
	}
}
