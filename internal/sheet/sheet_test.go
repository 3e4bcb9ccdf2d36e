package sheet

import "testing"

func TestFormulasBecomeTextAndNumbersStayNumbers(t *testing.T) {
	for in, want := range map[string]string{
		"=1+1": "'=1+1", "  @SUM(A1)": "'  @SUM(A1)", "-a": "'-a", "+1+cmd": "'+1+cmd", "\t=1": "'\t=1",
		"-1.5e3": "-1.5e3", "berlin": "berlin", "": "",
	} {
		if got := Text(in); got != want {
			t.Errorf("Text(%q) = %q, want %q", in, got, want)
		}
	}
}
