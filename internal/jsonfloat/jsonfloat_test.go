package jsonfloat_test

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/admmsim/admmsim/internal/jsonfloat"
)

func TestWhatIsNotFiniteIsNullAndComesBackAsNaN(t *testing.T) {
	stored, err := json.Marshal(jsonfloat.Slice[jsonfloat.Float]([]float64{0.1, 1e-7, math.Inf(1), math.Inf(-1), math.NaN()}))
	if want := "[0.1,1e-7,null,null,null]"; err != nil || string(stored) != want {
		t.Fatalf("wrote %s (%v), want %s", stored, err, want)
	}
	var back []jsonfloat.Float
	err = json.Unmarshal(stored, &back)
	if want := "[0.1 1e-07 NaN NaN NaN]"; err != nil || fmt.Sprint(back) != want {
		t.Errorf("read %v (%v), want %s", back, err, want)
	}
}
