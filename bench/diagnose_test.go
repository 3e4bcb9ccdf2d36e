package bench_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
)

// follow makes the changes that a result advises, in the settings as the user gave them.
func follow(t *testing.T, e bench.Experiment, r *bench.Result) bench.Experiment {
	t.Helper()
	changed := func(text string, c choice.Change) string {
		if c.Key == "" {
			return c.Value
		}
		given, err := spec.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		if c.Value == "" {
			return given.Without(c.Key).String()
		}
		return given.With(c.Key, c.Value).String()
	}
	advice := r.AdviceAsData()
	for _, c := range advice.Changes {
		switch c.Setting {
		case "rounds":
			e.Rounds = max(10*r.Experiment.Rounds, 2000)
		case "algorithm":
			e.Algorithm = changed(cmp.Or(e.Algorithm, choice.DefaultAlgorithm), c)
		case "scheduler":
			e.Scheduler = changed(cmp.Or(e.Scheduler, spec.NameOf(r.Experiment.Scheduler)), c)
		case "fault":
			i := c.Fault - len(r.Experiment.Loss) - len(r.Experiment.Delay) - len(r.Experiment.Compute)
			e.Fault[i] = changed(e.Fault[i], c)
		default:
			t.Fatalf("cannot follow %+v", c)
		}
	}
	if advice.Changes == nil {
		e.Tol = &advice.Tol
	}
	return e
}

func TestEachFailureHasItsCauseAndAdviceThatHelps(t *testing.T) {
	const ring = "graph=ring agents=10 "
	for _, c := range []struct {
		flags         string
		status        bench.Status
		cause, advice string // words of each; no advice if empty
	}{
		{ring + "algorithm=mb-adm:on-loss=hold loss=20% tol=1e-3", bench.Biased, "lost messages left the multipliers", "on-loss=relax"},
		{ring + "algorithm=tb-adm:on-loss=skip scheduler=async compute=exp:mean=1ms", bench.Biased, "late messages", "on-loss=wave"},
		{"algorithm=tracking-admm:on-loss=hold loss=20%", bench.Biased, "on-loss=hold", "on-loss=heal"},
		{"algorithm=dual-consensus-admm:on-loss=hold loss=20%", bench.Biased, "on-loss=hold", "on-loss=wave"},
		{ring + "algorithm=extra loss=20%", bench.Biased, "extra does not withstand --loss", "relaxed-admm"},
		{ring + "algorithm=diffusion loss=20%", bench.Biased, "by itself", "relaxed-admm"},
		{"graph=star agents=5 algorithm=nids scheduler=async delay=exp:mean=5ms", bench.Biased, "this late", "tau=1"},
		{"graph=ring agents=5 algorithm=extra scheduler=free compute=exp:mean=1ms", bench.Biased, "run free", "--scheduler sync"},
		{"algorithm=discounted-admm", bench.Biased, "by itself", "discount=0"},
		{ring + "fault=link-down:links=0-1", bench.Biased, "link 0-1 stays down", "give-up="},
		{ring + "loss=100%:links=3-4", bench.Biased, "link 3-4 stays down", "give-up="},
		{ring + "fault=link-down:links=0-1 algorithm=mb-adm:on-loss=hold loss=5%", bench.Biased, "stays down", "on-loss=relax"},
		{ring + "fault=link-down:links=0-1+4-5 scheduler=sync:give-up=20ms", bench.Biased, "splits the network", ""},
		{ring + "fault=link-down:links=0>1+0>9", bench.Biased, "cannot all reach each other", ""},
		{ring + "fault=link-down:links=1>0+9>0", bench.Biased, "cannot all reach each other", ""},
		{"graph=ring agents=5 directed=true algorithm=push-sum fault=link-down:links=0>1", bench.Biased, "cannot all reach each other", ""},
		{"graph=ring agents=5 directed=true algorithm=push-pull fault=crash:agents=1,at=5ms", bench.Biased, "cannot all reach each other", ""},
		{ring + "fault=partition:agents=0+1", bench.Biased, "links 0-9 and 1-2 stay down", ""},
		{ring + "fault=crash:agents=3,at=5ms", bench.Biased, "Agent 3 is down for good", "give-up="},
		{"graph=path agents=5 fault=crash:agents=2,at=5ms", bench.Biased, "cannot all reach each other", ""},
		{"algorithm=parallel-admm:on-loss=hold fault=crash:at=5ms,agents=1", bench.Biased, "crashed block", ""},
		{"algorithm=block-wise-admm agents=5 loss=60% fault=crash:at=5ms,agents=2 rounds=3000", bench.Biased, "crashed block", ""},
		{ring + "fault=link-down:links=0-1 fault=noise:sd=1e-6 rounds=1500", bench.Biased, "link 0-1 stays down", "give-up="},
		{"algorithm=back-substitution-admm agents=4 fault=noise:sd=1e-7 fault=crash:at=10ms rounds=1000 tol=1e-3 seed=382", bench.Biased, "crashed block", ""},

		{ring + "fault=noise:sd=1e-3 rounds=600", bench.Floor, "Noise", "--tol"},
		{ring + "fault=noise:sd=1e-3 loss=20% scheduler=async rounds=900", bench.Floor, "Noise", "--tol"},
		{ring + "fault=quantize:bits=10 rounds=600", bench.Floor, "Quantization", "--tol"},
		{ring + "fault=churn:up=20ms,down=1ms,state=forget rounds=900", bench.Floor, "forgotten", "state=keep"},
		{
			"graph=complete agents=5 algorithm=mb-adm:mu=0.002 problem=least-squares:dim=3 fault=churn:up=50ms,down=10ms,state=forget rounds=1500 seed=62",
			bench.Floor, "forgotten", "state=keep, and raise mu",
		},
		{
			"graph=complete agents=5 algorithm=olshevsky-tsitsiklis fault=noise:sd=1e-7 fault=churn:up=50ms,down=10ms,state=forget rounds=1000 tol=1e-3 seed=48",
			bench.Floor, "forgotten", "state=keep",
		},
		{"graph=star agents=4 algorithm=diffusion fault=churn:up=20ms,down=1ms,state=forget rounds=1000", bench.Floor, "forgotten", ""},
		{ring + "tol=1e-19 rounds=1500", bench.Floor, "Rounding", "--tol"},

		{ring + "fault=corrupt:p=10%", bench.Diverged, "corrupted number reached an agent", "checksum=true"},
		{ring + "algorithm=mb-adm:mu=9,beta=8", bench.Diverged, "beta=8", "lower beta"},
		{ring + "algorithm=mb-adm:mu=9,beta=8 fault=corrupt:p=1e-9", bench.Diverged, "beta=8", "lower beta"},
		{ring + "algorithm=extra:step=5", bench.Diverged, "step=5", "lower step"},
		{"algorithm=classic-admm scheduler=color:deadline=1ms delay=10ms", bench.Diverged, "this late", "deadline"},
		{"algorithm=classic-admm:on-loss=hold loss=60%", bench.Diverged, "on-loss=hold", "on-loss=damp"},
		{"graph=path agents=2 algorithm=mb-adm:on-loss=heal,mu=500,beta=300 fault=flap:up=1ms,down=1ms", bench.Diverged, "on-loss=heal", "on-loss=relax"},

		{ring + "fault=crash:agents=3,at=5ms scheduler=async", bench.Stalled, "waits for 3", "give-up="},
		{ring + "loss=1 scheduler=async", bench.Stalled, "stay down", ""},
		{"algorithm=async-admm agents=4 fault=crash:agents=hub,at=5ms", bench.Stalled, "waits for hub", ""},

		{ring + "rounds=5", bench.Unfinished, "ran out", "raise --rounds"},
		{ring + "rounds=50 loss=20%", bench.Unfinished, "still falling", "raise --rounds"},
		{ring + "rounds=50 loss=50%:at=100ms,for=5ms", bench.Unfinished, "timed", "raise --rounds"},
		{ring + "rounds=50 fault=link-down:links=0-1,for=1s", bench.Unfinished, "about 1,000 rounds", "raise --rounds"},
		{ring + "rounds=900 delay=1h:links=0-1 scheduler=sync:deadline=1ms", bench.Unfinished, "held back by messages that are this late", "deadline"},
		{"graph=ring agents=6 rounds=60 fault=noise:sd=1e-3", bench.Unfinished, "Noise", ""},
		{ring + "rounds=10 loss=20% algorithm.on-loss=hold", bench.Unfinished, "ran out", ""},
		{ring + "rounds=500 loss=20% algorithm=tb-adm:c=1e9", bench.Unfinished, "c=1e+09 holds the method back", "lower c"},
		{ring + "rounds=500 algorithm=mb-adm:mu=1e9", bench.Unfinished, "The parameter mu=1e+09 holds the method back.", "and leave beta at its default"},
		{"graph=ring agents=5 rounds=1000 scheduler=sync:give-up=1ms loss=50%", bench.Unfinished, "gave up neighbours", "leave out the scheduler's give-up"},
		{ring + "rounds=500 tol=0", bench.Unfinished, "--tol 0", ""},
	} {
		t.Run(c.flags, func(t *testing.T) {
			got := runFlags(t, c.flags)
			if got.Status != c.status || !strings.Contains(got.Cause, c.cause) || !strings.Contains(got.Advice, c.advice) || c.advice == "" && got.Advice != "" {
				t.Fatalf("%s after %d rounds, at %g: %q, %q", got.Status, got.Rounds, got.Error, got.Cause, got.Advice)
			}
			if got.Advice == "" {
				return
			}
			after, err := bench.Run(t.Context(), follow(t, fromFlags(t, c.flags), got))
			if err != nil {
				t.Fatal(err)
			}
			// Where noise is left, the best that can come is its floor.
			noisy := strings.Contains(c.flags, "noise") || strings.Contains(c.flags, "quantize")
			if after.Status != bench.Converged && (!noisy || c.status == bench.Floor || after.Status != bench.Floor) {
				t.Errorf("following %q gives %s at %g", got.Advice, after.Status, after.Error)
			}
		})
	}
}

func TestAMethodThatDivergesByItselfGivesItsOwnAdvice(t *testing.T) {
	got := runFlags(t, "algorithm=gauss-seidel-admm problem=three-block")
	if got.Status != bench.Diverged || !strings.Contains(got.Cause, "default parameters") || !strings.Contains(got.Advice, "back-substitution-admm") {
		t.Fatalf("%s: %q, %q", got.Status, got.Cause, got.Advice)
	}
	if after := runFlags(t, "algorithm=back-substitution-admm problem=three-block"); after.Status != bench.Converged {
		t.Error(after.Status)
	}
}

// errorsOf runs an experiment, and returns its error in every round.
func errorsOf(t *testing.T, flags string) (errors []float64) {
	runFlags(t, flags, bench.Observer{Round: func(p *bench.Progress) error {
		errors = append(errors[:p.Round], p.Error)
		return nil
	}})
	return errors
}

func TestADipBelowTheToleranceIsNotConvergence(t *testing.T) {
	for _, noisy := range []string{"fault=noise:sd=1e-3", "fault=quantize:bits=12,rounding=stochastic", "loss=my-noise problem=average"} {
		flags := "graph=ring agents=4 rounds=1000 " + noisy
		tail := errorsOf(t, flags+" tol=0")[300:]
		slices.Sort(tail)
		for _, share := range []float64{0.02, 0.5, 0.9} {
			tol := tail[int(share*float64(len(tail)))]
			got := runFlags(t, fmt.Sprint(flags, " tol=", tol))
			if got.Status != bench.Floor || got.Band.High <= tol || got.Band.Low < tail[0] || got.Band.High > tail[len(tail)-1] {
				t.Errorf("%s with %.0f%% of its errors within tol: %s, in %v", noisy, 100*share, got.Status, got.Band)
			}
		}
		// A floor below the tolerance costs no round.
		tol := 2 * tail[len(tail)-1]
		first := slices.IndexFunc(errorsOf(t, flags+" tol=0"), func(err float64) bool { return err <= tol })
		if got := runFlags(t, fmt.Sprint(flags, " tol=", tol)); got.Status != bench.Converged || got.Rounds != first {
			t.Errorf("%s: %s after %d rounds, and was within tol after %d", noisy, got.Status, got.Rounds, first)
		}
	}
}

// Each of these stands still or nearly so for a long time, and would then go on.
func TestARunThatIsMerelySlowIsUnfinished(t *testing.T) {
	for _, flags := range []string{
		"agents=5 algorithm=tb-adm:c=1e7 fault=noise:sd=1e-3",
		"agents=5 algorithm=tb-adm:c=1e7 fault=quantize:bits=30",
		"agents=5 algorithm=tb-adm:c=1e-7 loss=20% problem=lasso",
		"agents=5 algorithm=subgradient loss=20%",
		"algorithm=parallel-admm:rho=1e-9 loss=20%",
		"algorithm=tracking-admm:rho=1e-9 loss=20%",
		"algorithm=parallel-admm fault=churn:agents=1,up=2ms,down=1h",
		"graph=path agents=4 fault=flap:links=1-2,up=1ms,down=1h",
		// On a ring the others agree without the slow link, and rest until it speaks.
		"graph=ring agents=4 loss=99.9%",
		"graph=ring agents=4 loss=99.9%:links=0-1",
		"graph=ring agents=4 loss=burst:rate=99%,length=5000,links=0-1",
		"graph=ring agents=4 delay=10s:links=0-1 scheduler=sync:deadline=1ms",
		"graph=ring agents=4 delay=1s:links=0-1 scheduler=sync:deadline=1ms",
		"graph=ring agents=4 fault=bandwidth:rate=100bit,links=0-1 scheduler=sync:deadline=1ms",
	} {
		if got := runFlags(t, flags+" rounds=1500"); got.Status != bench.Unfinished {
			t.Errorf("%s: %s after %d rounds: %s", flags, got.Status, got.Rounds, got.Cause)
		}
	}
}

func TestTheWorstErrorIsThatOfTheFarthestAgentThatIsLeft(t *testing.T) {
	got := runFlags(t, "agents=7 rounds=6 fault=crash:agents=2")
	var want float64
	for name, x := range got.Estimates {
		if name != "2" {
			want = max(want, floats.Distance(x, got.Optimum, 2)/floats.Norm(got.Optimum, 2))
		}
	}
	if !floating.Near(got.WorstError, want, 1e-12) || got.WorstError <= got.Error {
		t.Errorf("the worst error is %g beside an error of %g, want %g", got.WorstError, got.Error, want)
	}
	var old bench.Result
	if err := json.Unmarshal([]byte(`{"format": 1, "status": "converged"}`), &old); err != nil || !math.IsNaN(old.WorstError) {
		t.Errorf("a result without it has %g (%v)", old.WorstError, err)
	}
}

func TestALargeBiasIsWrittenWithoutAnExponent(t *testing.T) {
	r := &bench.Result{Status: bench.Biased, Error: 2.9}
	if got := prepare(t, "agents=4").Explain(r); !strings.Contains(got, " 290% from the optimum") {
		t.Error(got)
	}
}

// A method that is not exact ends biased, but not wherever it stands while it waits for a message.
func TestABiasIsNotMeasuredDuringAWait(t *testing.T) {
	for _, wait := range []string{
		"scheduler=sync:deadline=1ms delay=300ms",
		"scheduler=free delay=150ms",
		"scheduler=free delay=150ms fault=crash:agents=3,at=1ms",
		"scheduler=free fault=straggler:factor=200,agents=1",
		"loss=burst:rate=0.7,length=400",
		"loss=0.997:links=0-1",
		"scheduler=free fault=crash:agents=3,at=1ms fault=churn:up=200ms,down=200ms",
		"fault=flap:up=100ms,down=400ms",
	} {
		flags := "graph=ring agents=4 problem=average algorithm=diffusion:step=0.5 rounds=20000 " + wait
		got, end := runFlags(t, flags), runFlags(t, flags+" tol=0")
		if got.Status != bench.Biased || !floating.Near(got.Error, end.Error, 1e-5) {
			t.Errorf("%s: %s at %g after %d rounds, and the error ends at %g", wait, got.Status, got.Error, got.Rounds, end.Error)
		}
	}
	for _, wait := range []string{
		"algorithm=diffusion:step=0.03 scheduler=free delay=1h",
		"algorithm=async-admm scheduler=sync:give-up=100ms loss=burst:rate=0.6,length=300 seed=42",
	} {
		if got := runFlags(t, "graph=ring agents=4 rounds=600 "+wait); got.Status != bench.Unfinished {
			t.Errorf("%s: %s after %d rounds", wait, got.Status, got.Rounds)
		}
	}
}
