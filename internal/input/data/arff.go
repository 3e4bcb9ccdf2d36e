package data

import (
	"regexp"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

var arffAttribute = regexp.MustCompile(`(?i)^@attribute\s+(?:'([^']*)'|"([^"]*)"|([^\s{]+))`)

// parseARFF reads Weka's format: a line that names each column, then @data and CSV.
func parseARFF(f *text.File) (*table.Table, error) {
	var header []string
	offset := 0
	for line := range strings.Lines(f.Text) {
		offset += len(line)
		line = strings.TrimSpace(line)
		if m := arffAttribute.FindStringSubmatch(line); m != nil {
			header = append(header, m[1]+m[2]+m[3])
		}
		if !strings.HasPrefix(strings.ToLower(line), "@data") {
			continue
		}
		if strings.Contains(f.Text[offset:], "\n{") || strings.HasPrefix(f.Text[offset:], "{") {
			return nil, f.NotRead("sparse ARFF", formatsRead)
		}
		f.BlankOut(offset)
		t := table.Split(f, table.Options{Header: new(false)})
		t.Header = header
		return t, f.Err
	}
	return nil, f.Errorf(0, "this ARFF file has no line @data; it may be cut short")
}
