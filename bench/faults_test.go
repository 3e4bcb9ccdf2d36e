package bench_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/verdict"
)

func requireConverged(t *testing.T, r *bench.Result) {
	t.Helper()
	if r.Status != bench.Converged || !(r.Error <= 1e-6) {
		t.Fatalf("%s after %d rounds with an error of %g", r.Status, r.Rounds, r.Error)
	}
}

func TestMBADMConvergesThroughEachMixOfFaults(t *testing.T) {
	for _, mix := range []struct {
		flags  string
		struck func(*bench.Result) bool
	}{
		{"loss=60%", func(r *bench.Result) bool { return 2*r.Messages.DroppedBy["loss"] > r.Messages.Sent }},
		{"loss=burst:rate=0.3,length=15", func(r *bench.Result) bool { return 5*r.Messages.DroppedBy["loss"] > r.Messages.Sent }},
		{"fault=duplicate:p=0.3 fault=jitter:max=10ms", func(r *bench.Result) bool {
			return 5*r.Messages.Duplicated > r.Messages.Sent && 10*r.Messages.DroppedBy["stale"] > r.Messages.Sent
		}},
		{"fault=straggler:fraction=0.1,factor=20", func(r *bench.Result) bool { return r.SimSeconds > 20*0.02 }},
		{"fault=crash:agents=3,at=200ms,for=20ms", func(r *bench.Result) bool {
			return slices.ContainsFunc(r.Trace, func(p bench.Point) bool { return p.SimSeconds >= 0.22 && p.Error > 0.01 })
		}},
		{"fault=partition:agents=0+1+2+3+4,at=10ms,for=200ms", func(r *bench.Result) bool {
			return r.Messages.DroppedBy["partition"] > 0 && r.SimSeconds > 0.21
		}},
	} {
		for _, scheduler := range []string{"sync", "async"} {
			t.Run(scheduler+" "+mix.flags, func(t *testing.T) {
				r := runFlags(t, "agents=12 graph=regular scheduler="+scheduler+" "+mix.flags)
				requireConverged(t, r)
				if !mix.struck(r) {
					t.Errorf("the fault left no mark on %d rounds, %gs and %+v", r.Rounds, r.SimSeconds, r.Messages)
				}
			})
		}
	}
}

func TestMBADMConvergesOnTheIntelLabsLinks(t *testing.T) {
	links := fmt.Sprintf("measured:file=%q", testenv.Data(t, "connectivity.txt"))
	for _, scheduler := range []string{"sync", "async"} {
		r, err := bench.Run(t.Context(), bench.Experiment{
			Graph: links + ",min=0.1", LargestComponent: true, Loss: []string{links}, Scheduler: scheduler,
		})
		if err != nil {
			t.Fatal(err)
		}
		requireConverged(t, r)
		if r.Agents != 53 || 2*r.Messages.DroppedBy["loss"] < r.Messages.Sent {
			t.Errorf("%d agents, and %+v", r.Agents, r.Messages)
		}
	}
}

func TestSurvivorsThatGiveUpReachTheirOwnOptimum(t *testing.T) {
	// The survivors' optimum is the mean of their values, 1 to 5.
	values := func(string) ([]byte, error) { return []byte("node,value\n0,1\n1,2\n2,3\n3,100\n4,4\n5,5\n"), nil }
	for _, method := range [][2]string{
		{"mb-adm", "sync:"}, {"mb-adm", "color:"}, {"mb-adm", "async:"}, {"mb-adm", "async:tau=1,"},
		{"d-admm", "color:"}, {"async-admm", "async:"}, {"relaxed-admm", "sync:"},
	} {
		t.Run(fmt.Sprint(method), func(t *testing.T) {
			setup, err := bench.Prepare(bench.Experiment{
				Algorithm: method[0], Scheduler: method[1] + "give-up=30ms", Graph: "ring", Agents: 6,
				Problem: "average", Data: "values.csv", AgentColumn: "node",
				Loss: []string{"10%"}, Fault: []string{"crash:agents=3,at=15ms"},
			}, values)
			if err != nil {
				t.Fatal(err)
			}
			r, err := setup.Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			requireConverged(t, r)
			if !floats.EqualApprox(r.Solution, []float64{3}, 1e-5) || r.MeasuredAgainst != bench.AgainstSurvivors || !slices.Equal(r.Gone, []string{"3"}) {
				t.Errorf("found %v, measured against %s, with %v gone", r.Solution, r.MeasuredAgainst, r.Gone)
			}
		})
	}
}

func TestARunIsNotBiasedWhileItHasYetToGiveUp(t *testing.T) {
	for _, fault := range []string{"crash:agents=3,at=10ms", "link-down:links=0-1"} {
		requireConverged(t, runFlags(t, "agents=6 graph=ring scheduler=sync:give-up=600ms fault="+fault))
	}
}

func TestANeighbourThatSpeaksAgainIsTakenBack(t *testing.T) {
	for _, scheduler := range []string{"sync:", "color:", "async:", "async:tau=1,"} {
		r := runFlags(t, "agents=6 graph=ring fault=partition:agents=0+1,for=200ms scheduler="+scheduler+"give-up=20ms")
		requireConverged(t, r)
		apart := r.Trace[slices.IndexFunc(r.Trace, func(p bench.Point) bool { return p.SimSeconds > 0.19 })]
		if r.MeasuredAgainst != bench.AgainstOptimum || apart.Round < 50 || !(apart.Disagreement >= 0.01) {
			t.Errorf("%s measured against %s; while apart: %+v", scheduler, r.MeasuredAgainst, apart)
		}
	}
}

func TestAHubAndBlocksThatGaveEachOtherUpSpeakAgain(t *testing.T) {
	for _, scheduler := range []string{"sync", "color", "async"} {
		requireConverged(t, runFlags(t, "algorithm=adal agents=3 fault=link-down:at=10ms,for=20ms scheduler="+scheduler+":give-up=10ms"))
	}
}

func TestAStallNamesWhoWaitsForWhom(t *testing.T) {
	r := runFlags(t, "agents=4 graph=path scheduler=async:tau=2 fault=crash:agents=0,at=5ms")
	want := []verdict.Wait{{Agent: "1", For: []string{"0"}}, {Agent: "2", For: []string{"1"}}, {Agent: "3", For: []string{"2"}}}
	if r.Status != bench.Stalled || !reflect.DeepEqual(r.Waiting, want) {
		t.Errorf("%s, with the waits %v", r.Status, r.Waiting)
	}
	if r := runFlags(t, "agents=4 graph=path scheduler=async fault=partition:agents=0"); r.Status != bench.Stalled {
		t.Errorf("a lasting partition ended as %s", r.Status)
	}
}

// Each of these holds every agent up for over a thousand timeouts.
func TestWhatWillEndIsNoStall(t *testing.T) {
	for _, wait := range []string{
		"fault=partition:agents=0,at=3ms,for=5s", "fault=crash:agents=0,at=3ms,for=5s", "fault=pause:agents=0,for=5s",
		"loss=burst:rate=0.9,length=2000", "loss=99.9%", "fault=flap:up=100ms,down=5s", "fault=churn:up=2ms,down=3s,agents=0",
	} {
		r := runFlags(t, "agents=2 graph=path scheduler=async rounds=6 tol=0 "+wait)
		if r.Status != bench.Unfinished || r.Rounds != 6 || !(r.SimSeconds >= 2) {
			t.Errorf("%s: %s after %d rounds and %gs", wait, r.Status, r.Rounds, r.SimSeconds)
		}
	}
}

func TestOnlyAnAgentThatForgetsStartsOver(t *testing.T) {
	for fault, forgets := range map[string]bool{"pause:": false, "crash:state=keep,": false, "crash:state=forget,": true} {
		r := runFlags(t, "agents=6 graph=ring fault="+fault+"agents=2,at=200ms,for=10ms")
		requireConverged(t, r)
		if startedOver := r.Rounds > 220; startedOver != forgets {
			t.Errorf("%s took %d rounds", fault, r.Rounds)
		}
		// Two neighbours send to it in each of ten rounds.
		if lost, deaf := r.Messages.DroppedBy["crash"], fault != "pause:"; deaf && lost != 20 || !deaf && lost != 0 {
			t.Errorf("%s lost %d messages", fault, lost)
		}
	}
}

func TestQuantizingSavesBytesAndSoTime(t *testing.T) {
	// A message has five numbers and a byte of header, and the link sends a byte a millisecond.
	const flags = "agents=4 graph=ring rounds=10 tol=0 fault=bandwidth:rate=8kbit"
	for more, bytes := range map[string]int64{"": 5*8 + 1, "fault=quantize:bits=4": 3 + 8 + 1} {
		r := runFlags(t, flags+" "+more)
		if r.Messages.SentBytes != 80*bytes || r.SimSeconds != float64(10*(1+bytes))/1000 {
			t.Errorf("%q: sent %d bytes in %gs", more, r.Messages.SentBytes, r.SimSeconds)
		}
	}
}
