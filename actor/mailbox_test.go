package actor_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
)

func TestAnEmptyMessageIsFreshAndHeard(t *testing.T) {
	onBothClocks(t, func(t *testing.T, realClock bool) {
		cfg, _ := counters(t, actor.Schedule{}, 3)
		cfg.RealClock = realClock
		cfg.NewAgent = func(int) actor.Agent {
			return stepper(func(in *actor.Inbox, out *actor.Outbox) {
				if in.Fresh(0) != (in.Round() == 2) || in.Heard(0) != (in.Round() >= 2) {
					t.Errorf("round %d: fresh %v, heard %v", in.Round(), in.Fresh(0), in.Heard(0))
				}
				if in.Round() == 1 {
					out.Broadcast()
				}
			})
		}
		run(t, cfg, actor.OutOfRounds)
	})
}

func TestAHeaderAndTheSendersStepComeUndamagedThroughEveryFault(t *testing.T) {
	onBothClocks(t, func(t *testing.T, realClock bool) {
		for name, schedule := range schedules {
			damage := append([]string{"fault noise", "fault quantize:bits=2", "fault corrupt:p=1", "fault duplicate:p=0.5"}, roughLinks...)
			cfg, _ := counters(t, schedule, 20, damage...)
			heard := make([]int, wheel.Len())
			cfg.RealClock = realClock
			cfg.NewAgent = func(i int) actor.Agent {
				return stepper(func(in *actor.Inbox, out *actor.Outbox) {
					for link, peer := range wheel.Neighbors(i) {
						var want []int64
						if in.Heard(link) {
							want = []int64{int64(peer), int64(in.SenderStep(link))}
							heard[i]++
						}
						if !slices.Equal(in.Header(link), want) {
							t.Errorf("%s: agent %d has the header %v, want %v", name, i, in.Header(link), want)
						}
						out.Send(link, []float64{1, 2})
						out.SetHeader(link, int64(i), int64(in.Step()))
					}
				})
			}
			run(t, cfg, actor.OutOfRounds)
			if slices.Min(heard) == 0 {
				t.Errorf("%s: an agent heard nothing", name)
			}
		}
	})
}

func TestADeclaredSizeIsWhatIsCountedAndWhatTakesTime(t *testing.T) {
	for _, c := range []struct {
		declared, want int
		fault          string
	}{{0, 40, "loss 0"}, {33, 33, "loss 0"}, {33, 1 + 2, "fault quantize:bits=4,range=1"}, {5, 5, "loss 0"}} {
		cfg, _ := counters(t, actor.Schedule{}, 1, "fault bandwidth:rate=8kbit", c.fault) // a byte takes 1 ms
		cfg.Rounds = 2
		cfg.NewAgent = func(int) actor.Agent {
			return stepper(func(in *actor.Inbox, out *actor.Outbox) {
				if in.Round() == 1 {
					out.Send(0, make([]float64, 4))
					out.SetHeader(0, 1)
					out.SetSize(0, c.declared)
				}
			})
		}
		o := run(t, cfg, actor.OutOfRounds)
		if o.Counts.Bytes != int64(c.want*wheel.Len()) || int(o.Time/ms) != 2+c.want {
			t.Errorf("%+v: %d bytes in %v", c, o.Counts.Bytes, o.Time)
		}
	}
}

func TestAnAgentKnowsItsRestartsAndHasNoMessageFromBeforeOne(t *testing.T) {
	// Agent 0 is down in rounds 3, 6 and 9, and forgets in the first and the last.
	cfg, _ := counters(t, actor.Schedule{}, 10, "fault crash:agents=0,at=2ms,for=1ms,state=forget",
		"fault pause:agents=0,at=5ms,for=1ms", "fault crash:agents=0,at=8ms,for=1ms,state=forget", "loss 1:at=2ms")
	var got [][4]int
	cfg.NewAgent = func(i int) actor.Agent {
		return stepper(func(in *actor.Inbox, out *actor.Outbox) {
			if i == 0 {
				got = append(got, [4]int{in.Round(), in.Step(), in.Restarts(), in.SenderStep(0)})
			}
			out.Broadcast()
		})
	}
	run(t, cfg, actor.OutOfRounds)
	want := [][4]int{{1, 1, 0, 0}, {2, 2, 0, 1}, {4, 3, 1, 0}, {5, 4, 1, 0}, {7, 5, 1, 0}, {8, 6, 1, 0}, {10, 7, 2, 0}}
	if !slices.Equal(got, want) {
		t.Errorf("round, step, restarts and sender's step: %v, want %v", got, want)
	}
}

func TestAnAgentThatWasDownDoesNotTakeItsOwnAbsenceForItsNeighboursSilence(t *testing.T) {
	// The others' last messages are lost, so nothing is waiting when it comes back.
	cfg, _ := counters(t, actor.Schedule{GiveUp: 5 * ms}, 30, "fault crash:agents=0,at=2ms,for=20ms", "loss 1:at=2ms,for=21ms")
	healthy := cfg.NewAgent
	cfg.NewAgent = func(i int) actor.Agent {
		if i != 0 {
			return healthy(i)
		}
		return stepper(func(in *actor.Inbox, _ *actor.Outbox) {
			if in.Silent(0) {
				t.Errorf("it has given a neighbour up in round %d", in.Round())
			}
		})
	}
	run(t, cfg, actor.OutOfRounds)
}

func TestAGateLooksAgainAtALinkThatWasSilentAndHasSpoken(t *testing.T) {
	// The centre of a star gives leaf 1 up at 22 ms, and still waits for leaf 2 until
	// 30 ms. At 26 ms an overtaken message comes from leaf 1. It is not fresh, but it
	// ends the silence, so the centre must wait for leaf 1 again.
	star := topology.Numbered(4, [][2]int{{0, 1}, {0, 2}, {0, 3}})
	stack, err := faults.NewStack(faults.Network{Agents: 4, Neighbors: star.Neighbors}, 1, faults.Fault{Model: &effect{Transmit: func(m *faults.Transmission) {
		switch {
		case m.From == 0 || m.From == 3 || m.Step == 2 && m.Resend == 0:
		case m.Count == 0:
			m.Delay = map[int]time.Duration{1: 25 * ms, 2: 14 * ms}[m.From]
		case m.From == 1 || m.Now < 30*ms:
			m.Drop(faults.CauseLoss)
		}
	}}})
	if err != nil {
		t.Fatal(err)
	}
	schedule := actor.Schedule{Async: true, S: 1, Tau: 2, Timeout: ms, GiveUp: 20 * ms}
	o := run(t, actor.Config{Graph: star, Faults: stack, Schedule: schedule, Rounds: 8, NewAgent: func(i int) actor.Agent {
		return stepper(func(in *actor.Inbox, out *actor.Outbox) {
			if i == 0 && in.Step() >= 4 && !in.Silent(0) {
				t.Errorf("step %d had nothing new from leaf 1, and had not given it up", in.Step())
			}
			out.Broadcast()
		})
	}}, actor.OutOfRounds)
	if o.Steps[0] < 4 {
		t.Errorf("the centre took %d steps", o.Steps[0])
	}
}

func TestOnlyAMessageThatIsAlikeOnEveryLinkCountsAsOneBroadcast(t *testing.T) {
	x, y, nan := []float64{1, 2}, []float64{3, 4}, []float64{math.NaN()}
	agents, links := wheel.Len(), 2*wheel.EdgeCount()
	for name, c := range map[string]struct {
		post func(*actor.Outbox)
		want int
	}{
		"a broadcast":             {func(out *actor.Outbox) { out.Broadcast(x, y) }, 32 * agents},
		"one link again, alike":   {func(out *actor.Outbox) { out.Broadcast(x); out.Send(1, x) }, 16 * agents},
		"NaN, link by link":       {func(out *actor.Outbox) { out.Broadcast(nan); out.Send(1, nan) }, 8 * agents},
		"one link again, unlike":  {func(out *actor.Outbox) { out.Broadcast(x); out.Send(1, y) }, 16 * links},
		"all links again, unlike": {func(out *actor.Outbox) { out.Broadcast(x); out.PostAll(2)[1][0] = 9 }, 16 * links},
		"a header before":         {func(out *actor.Outbox) { out.SetHeader(1, 7); out.Broadcast(x) }, 16*links + 8*agents},
		"a header after":          {func(out *actor.Outbox) { out.Broadcast(x); out.SetHeader(1, 7) }, 16*links + 8*agents},
		"a size before":           {func(out *actor.Outbox) { out.SetSize(1, 17); out.Broadcast(x) }, 16*links + agents},
		"a size after":            {func(out *actor.Outbox) { out.Broadcast(x); out.SetSize(1, 17) }, 16*links + agents},
	} {
		for _, fault := range []string{"loss 20%", "delay 1ms"} {
			cfg, _ := counters(t, actor.Schedule{}, 2, fault)
			cfg.NewAgent = func(int) actor.Agent {
				return stepper(func(in *actor.Inbox, out *actor.Outbox) {
					if in.Round() == 1 {
						out.Broadcast(x) // which must not be remembered
					} else {
						c.post(out)
					}
				})
			}
			if got := int(run(t, cfg, actor.OutOfRounds).Counts.BroadcastBytes) - 16*agents; got != c.want {
				t.Errorf("%s, %s: %d bytes, want %d", name, fault, got, c.want)
			}
		}
	}
}

// Buffers go round between senders and receivers, and nothing of an earlier message may show in a later one.
func TestAMessageHoldsOnlyWhatWasPostedInItsStep(t *testing.T) {
	content := func(step int) (payload []float64, header []int64) {
		payload = slices.Repeat([]float64{float64(step)}, []int{3, 0, 40, 1, 40}[step%5])
		if len(payload) == 0 || step%3 == 0 {
			header = []int64{int64(step)}
		}
		return payload, header
	}
	onBothClocks(t, func(t *testing.T, realClock bool) {
		for name, schedule := range schedules {
			cfg, _ := counters(t, schedule, 40, "loss 20%")
			cfg.RealClock = realClock
			cfg.NewAgent = func(int) actor.Agent {
				return stepper(func(in *actor.Inbox, out *actor.Outbox) {
					for link := range in.Degree() {
						payload, header := content(in.SenderStep(link))
						if got := in.Latest(link, 0); in.Heard(link) && (!slices.Equal(got, payload) || !slices.Equal(in.Header(link), header)) {
							t.Errorf("%s: the message of step %d is %v with the header %v", name, in.SenderStep(link), got, in.Header(link))
						}
						if payload, header = content(in.Step()); len(payload) > 0 {
							out.Send(link, payload)
						}
						if header != nil {
							out.SetHeader(link, header...)
						}
					}
				})
			}
			run(t, cfg, actor.OutOfRounds)
		}
	})
}

func TestADeclaredSizeHoldsForOneStep(t *testing.T) {
	cfg, _ := counters(t, actor.Schedule{}, 3)
	cfg.NewAgent = func(int) actor.Agent {
		return stepper(func(in *actor.Inbox, out *actor.Outbox) {
			out.Send(0, []float64{1})
			if in.Round() == 1 {
				out.SetSize(0, 100)
			}
		})
	}
	if got, want := int(run(t, cfg, actor.OutOfRounds).Counts.Bytes), (100+8+8)*wheel.Len(); got != want {
		t.Errorf("%d bytes, want %d", got, want)
	}
}
