package links_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/text"
)

func TestNodesAreCountedInTheColumnsOfTheEnds(t *testing.T) {
	var s strings.Builder
	s.WriteString("n,from,to\n")
	for i := range text.MaxAgents/2 + 1 {
		s.WriteString("0," + strconv.Itoa(2*i) + "," + strconv.Itoa(2*i+1) + "\n")
	}
	err := links.Split(&text.File{Text: s.String()}, links.Columns{}).Err
	if err == nil || !strings.Contains(err.Error(), "limit of 2,000,000") {
		t.Errorf("got %v, want the limit on agents", err)
	}
}
