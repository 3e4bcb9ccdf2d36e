package actor

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/remote"
	"github.com/admmsim/admmsim/internal/tally"
)

// parrot's estimate is the last number that it was told.
type parrot struct{ heard []float64 }

func (p *parrot) Step(in *Inbox, _ *Outbox) { copy(p.heard, in.Latest(0, 1)) }

func (p *parrot) Estimate() []float64 { return p.heard }

func twoParrots(s Schedule) Config {
	return Config{
		Graph: topology.Numbered(2, [][2]int{{0, 1}}), Schedule: s, Rounds: 5,
		NewAgent: func(int) Agent { return &parrot{make([]float64, 1)} },
	}
}

func TestMessageThatOvertakesItsRoundsCallWaitsForTheNextRound(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		orders, reports, in := make(chan remote.Order), make(chan remote.Report, 64), make(chan linklayer.Packet)
		go Serve(twoParrots(Schedule{Deadline: time.Second}), remote.Site{Agents: []int{0}, Orders: orders, Reports: reports, In: in})
		orders <- remote.Order{Kind: remote.Start}
		for round := 1; round <= 3; round++ {
			in <- linklayer.Packet{Payload: []float64{float64(round)}, Label: linklayer.Label{From: 1, Number: uint32(round), Round: int32(round)}}
			time.Sleep(time.Second)
			orders <- remote.Order{Kind: remote.Call, Round: round}
			time.Sleep(time.Second)
		}
		in <- linklayer.Packet{Payload: []float64{4}, Label: linklayer.Label{From: 1, Number: 4, Round: 4}}
		synctest.Wait()
		close(orders)
		steps, report := 0, remote.Report{}
		for !report.Final {
			report = <-reports
			for _, step := range report.Steps {
				if steps = step.Step; steps > 0 && step.Estimate[0] != float64(steps-1) {
					t.Errorf("step %d used the message of round %v", steps, step.Estimate[0])
				}
			}
		}
		if steps != 3 || report.Held != 1 {
			t.Errorf("%d steps and %d packets held, want 3 and 1", steps, report.Held)
		}
	})
}

func TestMalformedReportFailsTheRun(t *testing.T) {
	for name, bad := range map[string]remote.Report{
		"step of no agent":   {Steps: []remote.Step{{Agent: 2, Step: 1, Estimate: []float64{0}}}},
		"long estimate":      {Steps: []remote.Step{{Agent: 0, Estimate: []float64{0, 0}}}},
		"answer of no agent": {Answer: &remote.Answer{Agent: -1}},
		"poll of no links":   {Answer: &remote.Answer{}},
		"events not wanted":  {Events: []channel.Event{{Cause: faults.CauseLoss}}},
		"too many links":     {Traffic: make([]tally.Traffic, 3)},
		"loss of no agent":   {Lost: []int{7}},
	} {
		reports := make(chan remote.Report, 3)
		reports <- bad
		reports <- remote.Report{Final: true}
		cfg := twoParrots(Schedule{Async: true, Tau: 2, Timeout: time.Second})
		_, err := Conduct(context.Background(), cfg, remote.Sites{Count: 1, Orders: make(chan remote.Order, 3), Reports: reports})
		if err == nil || !strings.Contains(err.Error(), "malformed report") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCallOfNoColourFailsTheSite(t *testing.T) {
	orders, reports := make(chan remote.Order, 2), make(chan remote.Report, 64)
	orders <- remote.Order{Kind: remote.Start}
	orders <- remote.Order{Kind: remote.Call, Color: 9}
	close(orders)
	Serve(twoParrots(Schedule{Deadline: time.Second}), remote.Site{Agents: []int{0}, Orders: orders, Reports: reports})
	close(reports)
	for report := range reports {
		if strings.Contains(report.Failure, "malformed order") {
			return
		}
	}
	t.Error("no failure was reported")
}
