package bench_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/floating"
)

// The shares are those of ns-3 3.37's lr-wpan, with every link at one power and all agents sending at once.
func TestCSMADeliversWhatNS3Does(t *testing.T) {
	for _, c := range []struct {
		graph                     string
		agents, numbers           int
		broadcast, unicast, acked float64
	}{
		{"complete", 10, 5, 0.63, 0.48, 0.66},
		{"ring", 20, 5, 0.70, 0.69, 0.99},
		{"grid", 36, 5, 0.56, 0.51, 0.88},
		{"star", 9, 5, 0.51, 0.52, 0.55},
		{"complete", 25, 14, 0.17, 0.11, 0.12},
		{"complete", 4, 14, 0.81, 0.68, 0.88},
		{"path", 12, 1, 0.77, 0.76, 1},
		{"star", 20, 1, 0.50, 0.51, 0.54},
	} {
		check := func(flags string, want, within float64) {
			flags += fmt.Sprintf(" graph=%s agents=%d problem=average:dim=%d tol=0 rounds=%d", c.graph, c.agents, c.numbers, 3000/c.agents)
			m := runFlags(t, flags).Messages
			if got := float64(m.Delivered) / float64(m.Sent); math.Abs(got-want) > within || m.SentBytes != m.Sent*8*int64(c.numbers) {
				t.Errorf("%s delivers %.2f of %+v, and ns-3 %.2f", flags, got, m, want)
			}
		}
		check("algorithm=diffusion medium=csma", c.broadcast, 0.05)
		check("algorithm=relaxed-admm medium=csma", c.unicast, 0.05)
		check("algorithm=relaxed-admm medium=csma:retries=3", c.acked, 0.12)
	}
}

func TestTDMACostsOnlyTime(t *testing.T) {
	for _, flags := range []string{
		"algorithm=relaxed-admm agents=20", "algorithm=mb-adm problem=least-squares:dim=40,rows=50 agents=8", "algorithm=auto-admm:compress=adaptive agents=8",
		"algorithm=async-admm scheduler=async:S=n,tau=1 agents=6", "algorithm=tb-adm scheduler=async:tau=1 graph=star agents=6", "algorithm=push-pull graph=ring directed=true agents=5",
	} {
		flags += " tol=0 rounds=30"
		want := runFlags(t, flags)
		for _, medium := range []string{"tdma", "tdma:pack=true"} {
			got := runFlags(t, flags+" medium="+medium)
			if !slices.Equal(got.Solution, want.Solution) || got.Messages.Dropped > 0 || got.SimSeconds <= want.SimSeconds {
				t.Errorf("%s on %s: %v after %gs, and %+v; want %v", flags, medium, got.Solution, got.SimSeconds, got.Messages, want.Solution)
			}
		}
	}
}

// Three agents in a triangle take one step, from 0 to 1 ms. So agent 0 misses the slot at 0, and they send at 5, 10 and 15 ms.
func TestTheFramesAndEnergyOfOneRoundOfTDMA(t *testing.T) {
	const byteTime, slot, guard = 32e-6, 5e-3, 0.4e-3
	for _, c := range []struct {
		flags    string
		payloads []int // of each agent's frames
		slowness float64
	}{
		{"algorithm=diffusion problem=average:dim=5 medium=tdma", []int{40}, 1},
		{"algorithm=diffusion problem=average:dim=5 medium=tdma loss=100%", []int{40}, 1},
		{"algorithm=diffusion problem=average:dim=30 medium=tdma", []int{116, 116, 8}, 1},
		{"algorithm=diffusion problem=average:dim=5 medium=tdma:rate=125kbit", []int{40}, 2},
		{"algorithm=relaxed-admm problem=average:dim=5 medium=tdma rounds=2", []int{40, 40}, 1},
		{"algorithm=relaxed-admm problem=average:dim=10 medium=tdma:pack=true rounds=2", []int{116, 48}, 1},
	} {
		r := runFlags(t, "graph=complete agents=3 tol=0 rounds=1 "+c.flags)
		payloads := c.payloads
		if r.Rounds == 2 { // its first messages are alike, as its state is zero
			payloads = append([]int{8 * len(r.Solution)}, payloads...)
		}
		var sending, last float64
		for _, payload := range payloads {
			last = float64(17+payload) * byteTime * c.slowness
			sending += last
		}
		end := float64(3*len(payloads))*slot*c.slowness + last
		listening := 3*2*sending + 2*guard*c.slowness // to both neighbours' frames, and two of them to the slot at 0
		energy := 0.052*3*sending + 0.056*listening + 0.00006*(3*end-3*sending-listening)
		if got := r.Radio; got.Frames != int64(3*len(payloads)) || !floating.Near(got.AirtimeSeconds, 3*sending, 1e-12) ||
			!floating.Near(r.SimSeconds, end, 1e-12) || !floating.Near(got.EnergyJoules, energy, 1e-12) {
			t.Errorf("%s: %+v after %gs; want %gs on the air, and %g J after %gs", c.flags, got, r.SimSeconds, 3*sending, energy, end)
		}
	}
}

func TestUnderCSMAARadioNeverSleeps(t *testing.T) {
	for _, flags := range []string{"scheduler=sync", "scheduler=async", "scheduler=free", "algorithm=async-admm"} {
		r := runFlags(t, "agents=8 algorithm=relaxed-admm medium=csma:retries=2,send-mw=100,listen-mw=10 rounds=40 "+flags)
		radios := float64(len(r.Radio.AgentJoules))
		if want := 0.01*(radios*r.SimSeconds-r.Radio.AirtimeSeconds) + 0.1*r.Radio.AirtimeSeconds; !floating.Near(r.Radio.EnergyJoules, want, 1e-12) {
			t.Errorf("%s: %+v after %gs, want %g J", flags, r.Radio, r.SimSeconds, want)
		}
		if last := r.Trace[len(r.Trace)-1]; last.Measures != r.AllMeasures() {
			t.Errorf("%s: the trace ends with %v, and the result has %v", flags, last.Measures, r.AllMeasures())
		}
	}
}

func TestAUnicastThatIsNeverAcknowledgedIsTriedSoOften(t *testing.T) {
	r := runFlags(t, "graph=path agents=2 algorithm=relaxed-admm medium=csma:retries=3 fault=crash:agents=1 tol=0 rounds=10")
	if m := r.Messages; r.Radio.Frames != 40 || m.Sent != 10 || m.DroppedBy["crash"] != 10 {
		t.Errorf("%+v for %+v", r.Radio, m)
	}
}

func TestANewerMessageTakesThePlaceOfOneThatWaits(t *testing.T) {
	// Both step every millisecond. Agent 1 has the slots at 5, 15 and 25 ms.
	var delivered []int
	r := runFlags(t, "graph=path agents=2 algorithm=relaxed-admm scheduler=free medium=tdma tol=0 rounds=30", bench.Observer{Events: func(events []channel.Event) error {
		for _, e := range events {
			if e.From == 1 && e.Fate == channel.Delivered {
				delivered = append(delivered, e.Step)
			} else if e.Fate == channel.Dropped && e.Cause != faults.CauseStale {
				t.Errorf("%+v", e)
			}
		}
		return nil
	}})
	if m := r.Messages; !slices.Equal(delivered, []int{5, 15, 25}) || m.Sent != m.Delivered+m.Dropped+m.InFlight || m.InFlight == 0 {
		t.Errorf("the messages of steps %v were delivered, of %+v", delivered, m)
	}
}

func TestResendsNeitherChokeTheMediumNorStallTheRun(t *testing.T) {
	for _, flags := range []string{
		"algorithm=relaxed-admm medium=csma", "algorithm=relaxed-admm medium=csma scheduler=async",
		"algorithm=relaxed-admm agents=4 graph=star medium=tdma:rate=1kbit scheduler=async:timeout=3ms tol=1e-2",
		"algorithm=push-pull agents=6 graph=star medium=csma scheduler=async:S=n,tau=1 tol=0.5",
	} {
		if r := runFlags(t, flags); r.Status != bench.Converged {
			t.Errorf("%s is %s: %s", flags, r.Status, r.Cause)
		}
	}
	if m := runFlags(t, "algorithm=relaxed-admm agents=12 medium=tdma scheduler=async:tau=1 rounds=50").Messages; m.Resent > 0 {
		t.Errorf("the default timeout resends, though nothing is lost: %+v", m)
	}
}

func TestTheVerdictBlamesTheMedium(t *testing.T) {
	for flags, advice := range map[string]string{"algorithm=extra": "--medium tdma", "algorithm=mb-adm:on-loss=hold": "on-loss=relax"} {
		r := runFlags(t, "agents=10 medium=csma rounds=2000 "+flags)
		if r.Status == bench.Converged || !strings.Contains(r.Cause, "shared medium lost") || !strings.Contains(r.Advice, advice) {
			t.Errorf("%s is %s: %s %s", flags, r.Status, r.Cause, r.Advice)
		}
	}
}

func TestAMediumThatCannotRunIsRefusedWithTheReason(t *testing.T) {
	for flags, want := range map[string]string{
		"medium=tdma clock=real": "only on the virtual clock", "medium=csma:retries=101": "limit of 100",
		"medium=csma:rate=2Gbit": "between 100bit and 1Gbit", "medium=tdma:retries=1": "retries", "medium=cdma": "csma",
	} {
		_, err := bench.Run(t.Context(), fromFlags(t, flags))
		if _, refused := errors.AsType[*bench.InputError](err); !refused || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", flags, err)
		}
	}
}
