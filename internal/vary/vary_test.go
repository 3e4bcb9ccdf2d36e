package vary_test

import (
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/vary"
)

func TestSpacedValuesOfACountAreRounded(t *testing.T) {
	for flag, want := range map[string]string{
		"agents=4..100/4log":       "4 12 34 100",
		"rounds=1..10/3":           "1 6 10",
		"problem.dim=1..4/7log":    "1 2 3 4",
		"scheduler.S=2..9/3":       "2 6 9",
		"algorithm.mu=4..100/4log": "4 11.6961 34.1995 100",
		"loss=0..1/3":              "0 0.5 1",
	} {
		axis, err := vary.Parse(flag)
		if err == nil {
			axis, err = vary.Expand(axis)
		}
		if got := strings.Join(axis.Values, " "); err != nil || got != want {
			t.Errorf("%s: got %s, %v; want %s", flag, got, err, want)
		}
	}
}
