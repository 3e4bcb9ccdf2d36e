package bench

import (
	"runtime"
	"strings"
	"testing"
)

// liveBytes is what the process holds, without garbage.
func liveBytes() float64 {
	runtime.GC()
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc + m.StackInuse)
}

// estimatedShare runs settings such as "graph=ring agents=9", and divides their estimate by what they took.
func estimatedShare(t *testing.T, settings string) float64 {
	e := Experiment{Rounds: 7, Tol: new(0.0)}
	for setting := range strings.FieldsSeq(settings) {
		key, value, _ := strings.Cut(setting, "=")
		if err := e.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	before, took := liveBytes(), 0.0
	s, err := Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	s.SkipDiagnosis = true
	_, err = s.Run(t.Context(), Observer{Round: func(p *Progress) error {
		if p.Round == 6 {
			took = liveBytes() - before
		}
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return float64(s.estimateMemory(func(float64) bool { return true })) / took
}

func TestEstimateOfMemoryIsNearWhatARunTakes(t *testing.T) {
	for _, settings := range []string{
		"graph=regular:degree=12 agents=2000",
		"graph=complete agents=50 problem=average:dim=200",
		"graph=ring agents=100 problem=lasso:dim=80",
		"graph=ring agents=100 problem=lasso:dim=80,rows=80 algorithm=subgradient",
		"graph=ring agents=100 problem=lasso:dim=80 algorithm=async-admm",
	} {
		if share := estimatedShare(t, settings); share < 0.7 || share > 1.2 {
			t.Errorf("%s: the estimate is %.2f times what it took", settings, share)
		}
	}
}
