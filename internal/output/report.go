package output

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const figuresName = "figures"

// Report is the page that runs, sweeps and reproductions have. Its figures go with it.
var Report = Kind{"report.html", Begins(`<!doctype html>\n(?s:.*?) · admmsim</title>`)}

var figureLink = regexp.MustCompile(`<a href="(figures/[a-z0-9_-]+\.(?:svg|pdf))">`)

// ourFigures names the files that the report in dir links to, but for any that somebody has put in their place.
func ourFigures(dir string) (names []string, err error) {
	if info, err := os.Stat(filepath.Join(dir, figuresName)); err == nil && !info.IsDir() {
		return nil, refusef("%s is a file, where the figures need a folder; move it, or choose another name", filepath.Join(dir, figuresName))
	}
	page, _ := os.ReadFile(filepath.Join(dir, Report.Name)) // there is often none
	for _, link := range figureLink.FindAllSubmatch(page, -1) {
		name := string(link[1])
		figure, err := os.ReadFile(filepath.Join(dir, name))
		_, element, isSVG := bytes.Cut(figure, []byte("<svg"))
		isOnPage := isSVG && bytes.Contains(page, element)
		isOurPDF := bytes.Contains(figure, []byte("/CreationDate (D:19700101000000)")) // ours have no date
		if err == nil && (isOnPage || isOurPDF) {
			names = append(names, name)
		}
	}
	return names, nil
}

// TakenStems has the stems of the files among the figures that are not ours, which a new figure must not take.
func (f *Folder) TakenStems() (map[string]bool, error) {
	ours, err := ourFigures(f.dir)
	entries, _ := os.ReadDir(f.path(figuresName)) // there are often none
	taken := map[string]bool{}
	for _, entry := range entries {
		name := strings.ToLower(entry.Name()) // some file systems ignore case
		if ending := filepath.Ext(name); (ending == ".svg" || ending == ".pdf") && !slices.Contains(ours, figuresName+"/"+entry.Name()) {
			taken[strings.TrimSuffix(name, ending)] = true
		}
	}
	return taken, err
}
