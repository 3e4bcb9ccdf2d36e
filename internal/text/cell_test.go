package text

import "testing"

func TestNamesMergeOnlyWholeNumbersWrittenAsFloats(t *testing.T) {
	for cell, want := range map[string]string{
		"2.0": "2", "2,00": "2", "2.": "2", "-3.0": "-3", "1.200000000000000000e+01": "12", "1.5E+03": "1500", "1e+05": "100000", "１２": "12", "a\u00a0b": "a b",
		"9007199254740993.0": "9007199254740993", "Zu\u0308rich": "Zürich",
	} {
		if got := Name(cell); got != want {
			t.Errorf("Name(%q) = %q, want %q", cell, got, want)
		}
	}
	for _, cell := range []string{"007", "1e3", "0x10", "1.10", "1,000", "10.0.0.0", "1.0e", "1.25e+01", "2.0b"} {
		if got := Name(cell); got != cell {
			t.Errorf("Name(%q) = %q", cell, got)
		}
	}
}
