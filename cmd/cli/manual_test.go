package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/choice"
)

var (
	// typedCommand is a command of the tutorial, and the phrases that it prints.
	typedCommand = regexp.MustCompile("(?m)^\\$ admmsim (.*)\n((?:[^$`].*\n)*)")
	// anyCommand is a command on a line of its own, up to a comment, a pipe or a redirection.
	anyCommand = regexp.MustCompile(`(?m)^(?:\$ )?admmsim (.*?)(?: +[#|>&].*)?$`)
	shellWord  = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^ ])+`)
	// credit is as in "Deng and Yin (2016)" or "Ling et al., 2012".
	credit = regexp.MustCompile(`(\p{Lu}\pL+)((?:(?:, | and )\p{Lu}[\pL-]+)*)( et al\.)?(?: \(|, )((?:19|20)\d\d)[);]`)
)

func readPage(t *testing.T, path string) string {
	t.Helper()
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(page), "\r", "")
}

func manualPages(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob("../../docs/*.md")
	if len(pages) == 0 {
		t.Fatal("no pages", err)
	}
	return append(pages, "../../README.md")
}

func TestTheTutorialPrintsWhatItSays(t *testing.T) {
	page := readPage(t, "../../docs/tutorial.md")
	t.Chdir(t.TempDir())
	for _, file := range manualFile.FindAllStringSubmatch(page, -1) {
		// A reader copies the whole block, with the comment that names the file.
		if err := os.WriteFile(file[1], []byte("# "+file[1]+"\n"+file[2]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, command := range typedCommand.FindAllStringSubmatch(page, -1) {
		var phrases []string
		for line := range strings.Lines(command[2]) {
			phrases = append(phrases, strings.Join(strings.Fields(line), " "))
		}
		requireOutput(t, command[1], phrases...)
	}
	for _, path := range []string{"house/report.html", "study/runs.csv", "study/curves.csv", "error.pdf"} {
		if _, err := os.Stat(path); err != nil {
			t.Error(err)
		}
	}
}

// Many of them take minutes or need a server, so they are parsed and not run.
func TestEveryCommandInTheManualHasItsFlags(t *testing.T) {
	count := 0
	for _, page := range manualPages(t) {
		text := strings.ReplaceAll(readPage(t, page), "\\\n", " ")
		for _, command := range anyCommand.FindAllStringSubmatch(strings.Join(codeBlock.FindAllString(text, -1), "\n"), -1) {
			words := shellWord.FindAllString(command[1], -1)
			cmd, flags, err := newRootCommand().Find(words)
			if err == nil {
				err = cmd.ParseFlags(flags)
			}
			if err == nil {
				err = cmd.ValidateArgs(cmd.Flags().Args())
			}
			if err != nil {
				t.Errorf("%s: %s: %v", page, command[0], err)
			}
			count++
		}
	}
	if count < 30 {
		t.Errorf("found only %d commands", count)
	}
}

func TestEveryMethodsCreditIsInTheBibliography(t *testing.T) {
	bibliography := strings.Split(readPage(t, "../../docs/bibliography.md"), "\n")
	items, err := choice.List("algorithms")
	if err != nil {
		t.Fatal(err)
	}
	for _, item := range items {
		credits := credit.FindAllStringSubmatch(item.Credit, -1)
		if len(credits) == 0 {
			t.Errorf("%s: no author and year in %q", item.Name, item.Credit)
		}
		for _, c := range credits {
			authors, year := c[1]+strings.ReplaceAll(c[2], " and ", ", "), c[4]
			if c[3] != "" {
				authors += ", [^(]+"
			}
			if !slices.ContainsFunc(bibliography, regexp.MustCompile(`^- (\pL+ )?`+authors+` \(`+year+`\)`).MatchString) {
				t.Errorf("%s: the bibliography lacks %s", item.Name, c[0])
			}
		}
	}
}
