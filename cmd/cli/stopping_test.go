package cli

import (
	"strings"
	"testing"
)

func TestTheExamplesOfStoppingPrintWhatTheManualSays(t *testing.T) {
	examples := manualCommand.FindAllStringSubmatch(readPage(t, "../../docs/stopping.md"), -1)
	if len(examples) == 0 {
		t.Fatal("no examples")
	}
	for _, example := range examples {
		requireOutput(t, example[1], strings.Split(strings.TrimSpace(example[2]), "\n")...)
	}
}
