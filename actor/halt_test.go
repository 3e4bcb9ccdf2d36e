package actor_test

import (
	"slices"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// quitter is a counter that halts at some step, in which it may also send.
type quitter struct {
	actor.Agent
	at    int
	sends bool
}

func (q quitter) Step(in *actor.Inbox, out *actor.Outbox) {
	if in.Step() < q.at || q.sends {
		q.Agent.Step(in, out)
	}
	if in.Step() == q.at {
		out.Halt()
	}
}

// lastStep is the one at which each agent of the wheel halts.
func lastStep(agent int) int { return 3 + 2*agent }

func quitting(cfg actor.Config, sends bool) actor.Config {
	newCounter := cfg.NewAgent
	cfg.NewAgent = func(i int) actor.Agent { return quitter{newCounter(i), lastStep(i), sends} }
	return cfg
}

var lockstep = actor.Schedule{Async: true, S: 6, Tau: 1, Timeout: ms}

func TestAgentsHaltOneByOneAndNoLossLeavesANeighbourWaiting(t *testing.T) {
	onBothClocks(t, func(t *testing.T, realClock bool) {
		for _, schedule := range []actor.Schedule{
			{}, {Colors: []int{0, 1, 0, 1, 0, 1, 2}}, lockstep, {Async: true, Tau: 2, ByAge: true, Timeout: ms}, {Async: true, Free: true, Timeout: ms},
		} {
			for _, sends := range []bool{true, false} {
				cfg, _ := counters(t, schedule, 100, "loss 50%", "delay exp:mean=100us", "compute 100us", "fault duplicate:p=30%")
				cfg.RealClock = realClock
				cfg.Events = func(events []channel.Event) {
					if slices.ContainsFunc(events, func(e channel.Event) bool { return e.Halted && e.Cause == faults.CauseStale }) {
						t.Error("the news of a halt was dropped as stale")
					}
				}
				o := run(t, quitting(cfg, sends), actor.Halted)
				if want := []int{3, 5, 7, 9, 11, 13, 15}; !slices.Equal(o.Steps, want) {
					t.Errorf("under %+v the agents took %v steps, want %v", schedule, o.Steps, want)
				}
				if c := o.Counts; c.Sent+c.Duplicated != c.Delivered+c.TotalDropped()+c.InFlight || c.Resent == 0 {
					t.Errorf("under %+v the counts are %+v", schedule, c)
				}
			}
		}
	})
}

func TestInLockstepEveryMessageBeforeAHaltIsReadAndTheLastIsKept(t *testing.T) {
	for _, sends := range []bool{true, false} {
		cfg, logs := counters(t, lockstep, 100, "loss 60%", "delay exp:mean=1ms")
		run(t, quitting(cfg, sends), actor.Halted)
		for agent, log := range logs {
			for before, v := range log {
				for link, peer := range wheel.Neighbors(agent) {
					last := lastStep(peer)
					if !sends {
						last--
					}
					if want := min(before, last); v.steps[link] != want {
						t.Fatalf("in step %d agent %d had message %d of agent %d, want %d", before+1, agent, v.steps[link], peer, want)
					}
				}
			}
		}
	}
}

func TestAHaltedAgentKeepsItsEstimateThroughARestartAndWaitsForOneThatIsDown(t *testing.T) {
	for _, schedule := range []actor.Schedule{{}, lockstep} {
		cfg, _ := counters(t, schedule, 100, "fault crash:agents=0,at=5ms,for=2ms,state=forget", "fault pause:agents=6,at=10ms,for=1s")
		o := run(t, quitting(cfg, true), actor.Halted)
		if o.Estimates[0][0] != 3 || o.Estimates[6][0] != 15 || o.Time < 1000*ms {
			t.Errorf("under %+v the run ended at %v with %v", schedule, o.Time, o.Estimates)
		}
	}
}

func TestARunEndsWhenTheLastAgentThatHasNotHaltedIsGone(t *testing.T) {
	for _, schedule := range []actor.Schedule{{}, lockstep} {
		cfg, _ := counters(t, schedule, 100, "fault crash:agents=6,at=13500us")
		if o := run(t, quitting(cfg, true), actor.Halted); o.HaltedCount != 6 || o.GoneCount != 1 {
			t.Errorf("under %+v, %d halted and %d are gone", schedule, o.HaltedCount, o.GoneCount)
		}
	}
}
