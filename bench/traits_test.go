package bench_test

import (
	"strings"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
)

// undeclared is a user's model that says nothing of its traits.
type undeclared struct{ effect faults.Effect }

func (m *undeclared) Bind(faults.Setting) (faults.Effect, error) { return m.effect, nil }

func init() {
	dropIf := func(drops func(*faults.Transmission) bool) faults.Effect {
		return faults.Effect{Transmit: func(t *faults.Transmission) {
			if drops(t) {
				t.Drop(faults.CauseLoss)
			}
		}}
	}
	for name, effect := range map[string]faults.Effect{
		"my-cut":      dropIf(func(*faults.Transmission) bool { return true }),
		"my-late-cut": dropIf(func(t *faults.Transmission) bool { return t.Count >= 7 && t.Now > 3*time.Millisecond }),
		"my-bad-link": dropIf(func(t *faults.Transmission) bool { return t.Rand.Chance(0.999) }),
		"my-short-trace": dropIf(func(t *faults.Transmission) bool {
			return make([]bool, 300)[t.Count] // it panics beyond the run that it was made for
		}),
		"my-noise": {Transmit: func(t *faults.Transmission) {
			for k := range t.Payload {
				t.Payload[k] += 1e-3 * t.Rand.Normal()
			}
		}},
		"my-restarts": {Outage: func(_, _ int, after time.Duration, r *faults.Rand) (faults.Outage, bool) {
			start := after + time.Duration(r.Exp()*float64(20*time.Millisecond))
			return faults.Outage{Start: start, End: start + time.Millisecond, Deaf: true, Forget: true}, true
		}},
		"my-crash": {Outage: func(_, k int, _ time.Duration, _ *faults.Rand) (faults.Outage, bool) {
			return faults.Outage{Start: 5 * time.Millisecond, End: faults.Forever, Deaf: true}, k == 0
		}},
	} {
		faults.Register(faults.Entry{
			Name: name, Kinds: []faults.Kind{faults.KindLoss, faults.KindFault},
			New: func() faults.Model { return &undeclared{effect} },
		})
	}
}

func TestADeadLinkHasOneVerdictHoweverItIsSpelt(t *testing.T) {
	for _, network := range []string{"graph=ring agents=10 ", "graph=path agents=6 problem=lasso ", "graph=ring agents=6 algorithm=relaxed-admm "} {
		want := runFlags(t, network+"fault=link-down:links=3-4")
		if want.Status != bench.Biased {
			t.Fatal(network, want.Status)
		}
		for _, dead := range []string{
			"loss=100%:links=3-4",
			"loss=gilbert-elliott:p=1,r=0,links=3-4",
			"loss=gilbert-elliott:p=1%,r=0,links=3-4",
			"loss=gilbert-elliott:good=1,links=3-4",
			"fault=corrupt:p=1,checksum=true,links=3-4",
			"loss=my-cut:links=3-4",
			"fault=my-cut:links=3-4",
		} {
			got := runFlags(t, network+dead)
			if got.Status != want.Status || got.Rounds != want.Rounds || got.Cause != want.Cause || got.Advice != want.Advice {
				t.Errorf("%s%s: %s after %d rounds: %q, %q\nwant %s after %d: %q, %q",
					network, dead, got.Status, got.Rounds, got.Cause, got.Advice, want.Status, want.Rounds, want.Cause, want.Advice)
			}
		}
	}
}

func TestAFaultIsJudgedByWhatItDoes(t *testing.T) {
	for flags, want := range map[string]struct {
		status bench.Status
		cause  string
	}{
		"loss=recurring:first=1,links=3-4 loss=recurring:first=2,links=3-4": {bench.Biased, "link 3-4 stays down"},
		"fault=my-late-cut:links=3-4":                                       {bench.Biased, "link 3-4 stays down"},
		"fault=my-crash:agents=3":                                           {bench.Biased, "Agent 3 is down for good"},
		"fault=my-noise rounds=600":                                         {bench.Floor, "Noise on the messages"},
		"loss=my-noise rounds=600":                                          {bench.Floor, "Noise on the messages"},
		"fault=my-noise:for=50ms":                                           {bench.Converged, ""},
		"fault=my-restarts rounds=900":                                      {bench.Floor, "state forgotten"},
		"loss=my-bad-link:links=3-4 rounds=1500":                            {bench.Unfinished, ""},
		"loss=my-short-trace rounds=290":                                    {bench.Converged, ""},
	} {
		got := runFlags(t, "graph=ring agents=10 "+flags)
		if got.Status != want.status || !strings.Contains(got.Cause, want.cause) {
			t.Errorf("%s: %s after %d rounds at %g in %v: %q", flags, got.Status, got.Rounds, got.Error, got.Band, got.Cause)
		}
	}
}
