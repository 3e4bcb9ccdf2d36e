package data_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/text"
)

func read(t *testing.T, raw string, req data.Request) (*data.Rows, error) {
	t.Helper()
	f, err := text.Open("f", func(string) ([]byte, error) { return []byte(raw), nil })
	if err != nil {
		t.Fatal(err)
	}
	req.Agents, req.Raw = 1, true
	return data.Read(f, req)
}

func TestAStrayByteMattersOnlyInAColumnThatIsUsed(t *testing.T) {
	const file = "H\xf6he,x,y\n7,1,2\n9,3,4\n"
	rows, err := read(t, file, data.Request{Flags: data.Flags{Exclude: []string{"1"}}})
	if err != nil || !slices.Equal(rows.Cells, []float64{1, 2, 3, 4}) {
		t.Errorf("got %v, %v", rows, err)
	}
	for file, kind := range map[string]data.TargetKind{file: data.TargetNumber, "x,y\n1,f\xfcr\n2,gegen\n": data.TargetLabel} {
		if _, err := read(t, file, data.Request{Kind: kind}); err == nil || !strings.Contains(err.Error(), "save the file as UTF-8") {
			t.Errorf("%q: got %v", file, err)
		}
	}
}
