package text_test

import (
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/text"
)

func TestAFormatIsFoundAmongAnyAmountOfNumbers(t *testing.T) {
	numbers := strings.Repeat("1.5e-3 2E4 7\n", 1500)
	for want, content := range map[string]string{
		"":                            "x y z\n" + numbers,
		"TSPLIB":                      numbers + "NODE_COORD_SECTION\n" + numbers,
		"DIMACS":                      numbers + "p edge 1000 2000\n" + numbers,
		text.DOT:                      "graph\n" + strings.Repeat("// ----------\n", 40) + "{\n" + strings.Repeat("1 -- 2;\n", 1500) + "}\n",
		"an array as NumPy prints it": strings.Repeat(" \n", 2000) + "[[ 1 2]\n" + numbers,
	} {
		if got := text.FormatOf(content); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}
