package faults_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/admmsim/admmsim/faults"
)

func TestOnlyWhatALiarSendsIsReplaced(t *testing.T) {
	for attack, want := range map[string][]float64{"constant": {2, 2}, "flip": {-6, 14}} {
		r := three().with(t, "fault byzantine:agents=1,size=2,attack="+attack)
		if got := r.send(1, 0, 0, 3, -7).Payload; !slices.Equal(got, want) {
			t.Errorf("%s: the liar sent %v, want %v", attack, got, want)
		}
		if got := r.send(0, 1, 0, 3, -7).Payload; !slices.Equal(got, []float64{3, -7}) {
			t.Errorf("%s: the liar was sent %v", attack, got)
		}
		if p := r.stack.Profiles(2)[0]; p.Traits != faults.Lies|faults.Permanent || !slices.Equal(p.Liars, []bool{false, true, false}) {
			t.Errorf("%s: its profile is %+v", attack, p)
		}
	}
	r := three().with(t, "fault byzantine:agents=1,size=2,attack=noise")
	follows(t, "a lie", distuv.Normal{Sigma: 2}.CDF, func() float64 { return r.send(1, 2, 0, 3, 7).Payload[1] })
}

func TestALieIsQuantizedLikeAnyMessage(t *testing.T) {
	r := three().with(t, "fault quantize:bits=1,range=5", "fault byzantine:agents=1,attack=constant,size=2")
	if got := r.send(1, 0, 0, -3).Payload[0]; got != 5 {
		t.Errorf("got %v, want the level 5", got)
	}
}

func TestNoiseTouchesItsShareOfTheMessages(t *testing.T) {
	r := three().with(t, "fault noise:sd=1,p=20%")
	happens(t, "noise", 0.2, func() bool {
		x := r.send(0, 1, 0, 0, 0).Payload
		if (x[0] == 0) != (x[1] == 0) {
			t.Fatalf("half of a message was touched: %v", x)
		}
		return x[0] != 0
	})
	if p := r.stack.Profiles(2)[0]; !p.Has(faults.AltersNumbers | faults.Intermittent) {
		t.Errorf("its traits are %b", p.Traits)
	}
}
