package sketch

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// storm is a user's fault that keeps its own times, and declares nothing.
type storm struct{}

func (*storm) Bind(faults.Setting) (faults.Effect, error) {
	const from, to = 10 * time.Millisecond, 20 * time.Millisecond
	return faults.Effect{
		Transmit: func(t *faults.Transmission) {
			if t.From == 1 && from <= t.Now && t.Now < to {
				t.Drop(faults.CauseLoss)
			}
		},
		Outage: func(agent, k int, _ time.Duration, _ *faults.Rand) (faults.Outage, bool) {
			return faults.Outage{Start: from, End: to}, agent == 4 && k == 0
		},
	}, nil
}

func init() {
	faults.Register(faults.Entry{Name: "storm", Kinds: []faults.Kind{faults.KindFault}, Help: "a test", New: func() faults.Model { return &storm{} }})
}

func ringUnder(t *testing.T, e bench.Experiment) *Run {
	t.Helper()
	e.Graph, e.Agents = "ring", 8
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := NewRun(setup)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func words(s Scene) string {
	var parts []string
	for _, m := range s.Marks {
		parts = append(parts, m.Key)
	}
	for _, link := range s.Cut {
		parts = append(parts, fmt.Sprintf("%d>%d", link[0], link[1]))
	}
	return strings.Join(parts, "; ")
}

func TestAFaultShowsWhileItActsAndOnlyThen(t *testing.T) {
	for fault, want := range map[string][3]string{ // at 9, 10 and 20 ms
		"crash:agents=3,at=10ms,for=10ms":                   {"", "down: 3", ""},
		"pause:agents=2+5,at=10ms":                          {"", "down for good: 2 and 5", "down for good: 2 and 5"},
		"byzantine:agents=6,for=20ms":                       {"lying: 6", "lying: 6", ""},
		"partition:agents=2+3,direction=in,at=10ms,for=5ms": {"", "1>2; 4>3", ""},
		"link-down:links=0-1,at=20ms":                       {"", "", "0>1; 1>0"},
		"storm":                                             {"", "down: 4; 1>0; 1>2", ""},
		"corrupt:p=0.9":                                     {},
	} {
		r := ringUnder(t, bench.Experiment{Fault: []string{fault}, Loss: []string{"90%"}})
		for i, seconds := range []float64{0.009, 0.01, 0.02} {
			if got := words(r.At(seconds, 1, nil)); got != want[i] {
				t.Errorf("%s at %g s shows %q, want %q", fault, seconds, got, want[i])
			}
		}
	}
}

func TestRandomOutagesAndCutsAreThoseOfTheRun(t *testing.T) {
	r := ringUnder(t, bench.Experiment{Fault: []string{"churn:up=20ms"}, Rounds: 100, Tol: new(0.0)})
	seen := 0
	_, err := r.setup.Run(t.Context(), bench.Observer{Round: func(p *bench.Progress) error {
		shown := 0
		for _, m := range r.At(p.SimSeconds, p.Round, nil).Marks {
			shown += len(m.Nodes)
		}
		if seen += shown; shown != 8-p.AgentsUp {
			t.Errorf("round %d: %d are shown down, and %d are up", p.Round, shown, p.AgentsUp)
		}
		return nil
	}})
	if err != nil || seen == 0 {
		t.Fatal(seen, err)
	}

	r, seen = ringUnder(t, bench.Experiment{Fault: []string{"flap:up=20ms"}, Rounds: 10, Tol: new(0.0)}), 0
	_, err = r.setup.Run(t.Context(), bench.Observer{Events: func(events []channel.Event) error {
		for _, e := range events {
			cut := slices.Contains(r.At(e.SentAt.Seconds(), e.Step, nil).Cut, [2]int{e.From, e.To})
			if cut != (e.Fate == channel.Dropped) {
				t.Errorf("%+v is shown as cut: %v", e, cut)
			}
			if cut {
				seen++
			}
		}
		return nil
	}})
	if err != nil || seen == 0 {
		t.Fatal(seen, err)
	}
}

func TestErrorsWithNoPlaceOnTheScaleAreMarked(t *testing.T) {
	r := ringUnder(t, bench.Experiment{})
	s := r.At(0, 0, r.ReadEnd(&bench.Result{
		AgentErrors: []float64{0, math.Inf(1), math.NaN(), math.NaN(), 5, 6, 7, 8},
		Estimates:   map[string][]float64{"2": {math.NaN()}}, Gone: []string{"4"}, Halted: []string{"5"},
	}))
	if got := fmt.Sprint(words(s), s.Errors); got != "error of zero: 0; not finite: 1 and 2; down for good: 4; halted: 5[NaN NaN NaN NaN NaN 6 7 8]" {
		t.Error(got)
	}
}

func TestTimedFaultsAreShadedOnAnyAxisOnceTheyBegin(t *testing.T) {
	r := ringUnder(t, bench.Experiment{Loss: []string{"0.1", "independent:p=0.5,at=30ms"}, Fault: []string{"storm", "crash:at=1s", "churn"}})
	trace := []bench.Point{{}, {Round: 8, SimSeconds: 0.02}, {Round: 10, SimSeconds: 0.04}}
	shades := r.Shades(trace, func(p bench.Point) float64 { return float64(p.Round) })
	if got := fmt.Sprintf("%.5v", shades); got != "[{loss 9 10} {storm 4 8}]" {
		t.Error(got)
	}
}

func TestEachFateKeepsAColourOfItsOwn(t *testing.T) {
	var counts channel.Counts
	colors := map[string]uint32{}
	for cause := faults.CauseCount - 1; cause > faults.NotDropped; cause-- {
		counts.Dropped[cause] = 1
		fates, _ := Fates(&counts)
		taken := map[uint32]bool{0: true} // that of a cause which was forgotten
		for _, fate := range fates {
			if before, seen := colors[fate.Name]; taken[fate.Color] || seen && before != fate.Color {
				t.Errorf("%s has the colour %06x", fate.Name, fate.Color)
			}
			colors[fate.Name], taken[fate.Color] = fate.Color, true
		}
	}
}

func TestArrowsPointTheWayThatMessagesGo(t *testing.T) {
	s := ringUnder(t, bench.Experiment{Directed: true, Algorithm: "push-sum"})
	for _, arrow := range s.Arrows {
		if arrow[1] != (arrow[0]+1)%8 {
			t.Errorf("an arrow goes %v", arrow)
		}
	}
	if both := ringUnder(t, bench.Experiment{}); len(s.Arrows) != 8 || both.Arrows != nil {
		t.Errorf("one way has the arrows %v, and both ways %v", s.Arrows, both.Arrows)
	}
}
