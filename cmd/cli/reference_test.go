package cli

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/choice"
)

var update = flag.Bool("update", false, "rewrite docs/reference.md from the catalogue")

const referenceHead = "# Reference\n\nEvery name that an experiment can use, as `admmsim list` gives it. Defaults are in brackets.\n" +
	"The [bibliography](bibliography.md) has the full citations. A text that many rows share stands once, in a note below its table.\n" +
	"`go test ./cmd/cli -run Reference -update` writes this page from the catalogue.\n"

func TestTheReferenceIsTheCatalogue(t *testing.T) {
	var page strings.Builder
	row := func(cells ...string) {
		for i := range cells {
			cells[i] = strings.NewReplacer("|", `\|`, "*", `\*`).Replace(cells[i])
		}
		fmt.Fprintf(&page, "| %s |\n", strings.Join(cells, " | "))
	}
	header := func(cells ...string) {
		row(cells...)
		page.WriteString(strings.Repeat("|---", len(cells)) + "|\n")
	}
	page.WriteString(referenceHead)
	for _, kind := range choice.Kinds() {
		items, err := choice.List(kind)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&page, "\n## %s%s\n\n", strings.ToUpper(kind[:1]), kind[1:])
		extra := map[string][]string{"algorithms": {"takes", "schedulers", "on loss"}, "problems": {"class"}, "faults": {"flag"}}[kind]
		notes := newSharedTexts(items)
		header(append([]string{"name", "what it is", "parameters"}, extra...)...)
		for _, item := range items {
			cells := []string{"`" + item.Name + "`", item.Help, parameterCell(item.Parameters, notes)}
			switch kind {
			case "algorithms":
				cells[1] += "; " + item.Credit
				cells = append(cells, item.Takes, strings.Join(item.Schedulers, ", "), exactness(item)+": "+notes.cite(item.OnLoss))
			case "problems":
				cells = append(cells, item.Class)
			case "faults":
				cells = append(cells, "`--"+strings.Join(item.Flags, "`, `--")+"`")
			}
			row(cells...)
		}
		if kind == "faults" {
			row("every fault", "", parameterCell(choice.ScopeParameters(), notes), "")
		}
		if len(notes.cited) > 0 {
			page.WriteString("\n")
		}
		for i, text := range notes.cited {
			fmt.Fprintf(&page, "%d. %s\n", i+1, strings.ReplaceAll(text, "*", `\*`))
		}
	}
	const path = "../../docs/reference.md"
	if *update {
		if err := os.WriteFile(path, []byte(page.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(stored), "\r", "") != page.String() {
		t.Errorf("docs/reference.md is out of date (%v); run this test with -update", err)
	}
}

func parameterCell(parameters []choice.Parameter, notes *sharedTexts) string {
	lines := make([]string, len(parameters))
	for i, p := range parameters {
		lines[i] = fmt.Sprintf("`%s` %s [%s]", p.Name, notes.cite(p.Help), p.Default)
	}
	return strings.Join(lines, "<br>")
}

// sharedTexts turns the long texts that many rows of a table share into numbered notes.
type sharedTexts struct {
	uses  map[string]int
	cited []string
}

func newSharedTexts(items []choice.Item) *sharedTexts {
	s := &sharedTexts{uses: map[string]int{}}
	for _, item := range items {
		s.uses[item.OnLoss]++
		for _, p := range item.Parameters {
			s.uses[p.Help]++
		}
	}
	return s
}

// cite returns a text, or the number of its note.
func (s *sharedTexts) cite(text string) string {
	if s.uses[text] < 3 || len(text) < 50 {
		return text
	}
	if !slices.Contains(s.cited, text) {
		s.cited = append(s.cited, text)
	}
	return fmt.Sprintf("see note %d", slices.Index(s.cited, text)+1)
}
