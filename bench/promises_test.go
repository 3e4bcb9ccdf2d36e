package bench_test

import (
	"context"
	"encoding/json"
	"maps"
	"reflect"
	"runtime"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// The promise of no hang and no leak is tested in package actor, and by the
// leak check that ends this package's tests.

var everyScheduler = []string{"sync", "sync:deadline=1ms", "color", "async", "async:tau=1"}

func replayed(t *testing.T, r *bench.Result) string {
	t.Helper()
	r.WallSeconds, r.Derived = 0, nil // a stored experiment gives every value
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestReplayGivesTheSameBitsAtAnyGOMAXPROCS(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, scheduler := range everyScheduler {
		// Steps this heavy are shared among threads.
		flags := "agents=16 problem=least-squares:dim=40 rounds=20 loss=burst delay=exp:mean=1ms scheduler=" + scheduler
		runtime.GOMAXPROCS(1)
		first := runFlags(t, flags)
		runtime.GOMAXPROCS(4)
		if replayed(t, runFlags(t, flags)) != replayed(t, first) {
			t.Errorf("%s: the replay differs", scheduler)
		}
		stored, err := bench.Run(t.Context(), first.Experiment)
		if err != nil || replayed(t, stored) != replayed(t, first) {
			t.Errorf("%s: the stored experiment gives another result (%v)", scheduler, err)
		}
		if runFlags(t, flags+" seed=2").Error == first.Error {
			t.Errorf("%s: the seed makes no difference", scheduler)
		}
	}
}

func TestEveryMethodMeetsTheSameLosses(t *testing.T) {
	losses := func(flags string) map[[3]int]bool {
		lost := map[[3]int]bool{}
		runFlags(t, "agents=10 rounds=30 tol=0 loss=0.1 loss=burst "+flags, bench.Observer{Events: func(events []channel.Event) error {
			for _, e := range events {
				if e.Cause == faults.CauseLoss {
					lost[[3]int{e.Step, e.From, e.To}] = true
				}
			}
			return nil
		}})
		return lost
	}
	want := losses("")
	if len(want) < 100 {
		t.Fatalf("only %d losses to compare", len(want))
	}
	for _, other := range []string{"algorithm=tb-adm:on-loss=hold", "algorithm=d-admm", "delay=exp", "compute=exp", "problem=average"} {
		if !maps.Equal(losses(other), want) {
			t.Errorf("%s moves the losses", other)
		}
	}
}

func TestMessageCountsAddUpAndAgreeWithTheEvents(t *testing.T) {
	for _, clock := range []string{"virtual", "real"} {
		for _, scheduler := range everyScheduler {
			var recount bench.Messages
			got := runFlags(t, "agents=8 tol=0.01 loss=0.2 delay=exp:mean=500us compute=100us clock="+clock+" scheduler="+scheduler, bench.Observer{
				Round: func(p *bench.Progress) error {
					if c := p.Counts; c.InFlight < 0 || c.Sent+c.Duplicated != c.Delivered+c.TotalDropped()+c.InFlight {
						t.Errorf("%s, %s, round %d: %+v", clock, scheduler, p.Round, c)
					}
					return nil
				},
				Events: func(events []channel.Event) error {
					for _, e := range events {
						recount.Sent++
						recount.SentBytes += int64(e.Bytes)
						recount.Resent += int64(min(e.Resend, 1))
						*map[channel.Fate]*int64{channel.Delivered: &recount.Delivered, channel.Dropped: &recount.Dropped, channel.InFlight: &recount.InFlight}[e.Fate]++
					}
					return nil
				},
			})
			got.Messages.DroppedBy, got.Messages.BroadcastBytes = nil, 0
			if !reflect.DeepEqual(got.Messages, recount) || recount.Dropped == 0 || recount.SentBytes != (5*8+1)*recount.Sent {
				t.Errorf("%s, %s: the result has %+v, the events %+v", clock, scheduler, got.Messages, recount)
			}
		}
	}
}

func TestNewsTravelsOneHopARound(t *testing.T) {
	// If agents could read anything but their messages, a change in the last
	// agent of a path would reach the first sooner than the path is long.
	estimateOfFirst := func(rounds string, swapLast bool) []float64 {
		flags := "graph=path agents=6 algorithm=mb-adm:mu=1,beta=0.5 tol=0 rounds=" + rounds
		got, err := prepare(t, flags).RunOn(t.Context(), func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
			if newAgent := cfg.NewAgent; swapLast {
				cfg.NewAgent = func(i int) actor.Agent { return newAgent(i % 5) }
			}
			return actor.Run(ctx, cfg)
		})
		if err != nil {
			t.Fatal(err)
		}
		return got.Estimates["0"]
	}
	for rounds, same := range map[string]bool{"5": true, "6": false} {
		if reflect.DeepEqual(estimateOfFirst(rounds, false), estimateOfFirst(rounds, true)) != same {
			t.Errorf("after %s rounds the first agent's estimate is unchanged: want %v", rounds, same)
		}
	}
}

// The link layer takes shorter ways when nobody asks for events.
func TestWatchingEveryPacketChangesNoResult(t *testing.T) {
	for _, faults := range []string{"loss=none", "loss=0.3", "loss=0.3:agents=1", "loss=burst fault=duplicate", "loss=1"} {
		for _, scheduler := range everyScheduler {
			flags := "agents=8 rounds=30 scheduler=" + scheduler + " " + faults
			plain, watched := runFlags(t, flags), runFlags(t, flags, bench.Observer{Events: func([]channel.Event) error { return nil }})
			watched.WallSeconds = plain.WallSeconds
			if !reflect.DeepEqual(plain, watched) {
				t.Errorf("%s: %+v, and when watched %+v", flags, plain.Messages, watched.Messages)
			}
		}
	}
}

func TestMessagesAllocateNothingInSteadyState(t *testing.T) {
	// As in testing.AllocsPerRun. With more cores Go's scheduler allocates when goroutines move between them.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, flags := range []string{
		"scheduler=sync", "scheduler=color algorithm=d-admm", "scheduler=sync:deadline=1ms delay=exp:mean=1ms",
		"scheduler=async delay=exp", "scheduler=async:tau=1 delay=exp", "algorithm=async-admm delay=exp",
	} {
		var mallocs, sent []int64
		runFlags(t, "agents=16 graph=regular:degree=4 loss=0.2 tol=0 rounds=900 "+flags, bench.Observer{Round: func(p *bench.Progress) error {
			if p.Round == 520 || p.Round == 890 { // the trace does not grow between these
				var stats runtime.MemStats
				runtime.ReadMemStats(&stats)
				mallocs, sent = append(mallocs, int64(stats.Mallocs)), append(sent, p.Sent)
			}
			return nil
		}})
		// A record number of packets in flight still takes a new buffer now and then.
		if allocations, messages := mallocs[1]-mallocs[0], sent[1]-sent[0]; allocations > 25 || messages < 5000 {
			t.Errorf("%s: %d allocations for %d messages", flags, allocations, messages)
		}
	}
}
