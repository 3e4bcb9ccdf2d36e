package limit_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/limit"
	"github.com/admmsim/admmsim/internal/work"
)

// tiny is an experiment that takes a millisecond.
var tiny = bench.Experiment{Graph: "ring", Agents: 5, Problem: "average", Rounds: 200, Tol: new(1e-4)}

func findLimit(t *testing.T, e bench.Experiment, vary string, seeds int) *limit.Bisection {
	t.Helper()
	found, err := limit.Find(t.Context(), e, vary, seeds, work.SearchOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// statuses runs the seeds at one value, apart from any search.
func statuses(t *testing.T, e bench.Experiment, key, value string, seeds int) map[bench.Status]int {
	t.Helper()
	results, err := sweep.Run(t.Context(), sweep.Study{Base: e, Seeds: seeds, Vary: []bench.Axis{{Key: key, Values: []string{value}}}}, sweep.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return results.Points[0].Statuses
}

// On averaging, MB-ADM turns unstable where I + 4μD − 3βL is singular. An even ring has
// D = 2I and the greatest eigenvalue 4 of L, so with μ = 1 that is at β = 9/12.
func TestTheLimitOfBetaIsWhereTheAlternatingModeGrows(t *testing.T) {
	e := bench.Experiment{Graph: "ring", Agents: 12, Problem: "average", Algorithm: "mb-adm:mu=1", Rounds: 2000, Tol: new(1e-4)}
	found := findLimit(t, e, "algorithm.beta=0.1..2", 1)
	if !(*found.Limit < 0.75 && *found.Limit >= 0.97*0.75) || !(*found.FailsAt <= 1.006**found.Limit) {
		t.Errorf("converges at %v and fails at %v; want both near 0.75", *found.Limit, *found.FailsAt)
	}
}

func TestEverySeedConvergesAtTheLimitAndOneFailsJustAboveIt(t *testing.T) {
	slowLinks := tiny
	slowLinks.Scheduler = "sync:deadline=2ms"
	slowLinks.Rounds = 60
	straggling := tiny
	straggling.Algorithm = "async-admm"
	straggling.Graph = ""
	straggling.Scheduler = "async:S=1"
	straggling.Fault = []string{"straggler:factor=50"}
	for _, c := range []struct {
		e            bench.Experiment
		vary, suffix string
		whole        bool
	}{
		{e: tiny, vary: "loss=0..0.99"},
		{e: tiny, vary: "loss=0%..99%", suffix: "%"},
		{e: slowLinks, vary: "delay=0..1s", suffix: "ms"},
		{e: straggling, vary: "scheduler.tau=1..200", whole: true},
	} {
		found := findLimit(t, c.e, c.vary, 3)
		if found.Limit == nil || found.FailsAt == nil {
			t.Fatalf("%s: no limit inside the range: %+v", c.vary, found)
		}
		good, bad := found.At(*found.Limit), found.At(*found.FailsAt)
		if got := statuses(t, c.e, found.Key, good.Text, 3); got[bench.Converged] != 3 {
			t.Errorf("%s: at the limit, %s, a sweep gives %v", c.vary, good.Text, got)
		}
		if got := statuses(t, c.e, found.Key, bad.Text, 3); got[bad.Status] == 0 || bad.Status == bench.Converged {
			t.Errorf("%s: %s was said to give %s, and a sweep gives %v", c.vary, bad.Text, bad.Status, got)
		}
		gap := bad.Value - good.Value
		if c.whole && (gap != 1 || good.Value != math.Trunc(good.Value)) || !c.whole && !(gap > 0 && gap <= 0.005*bad.Value) {
			t.Errorf("%s: stopped between %s and %s", c.vary, good.Text, bad.Text)
		}
		if !strings.HasSuffix(good.Text, c.suffix) {
			t.Errorf("%s: the limit is written %q", c.vary, good.Text)
		}
	}
}

func TestALimitOutsideTheRangeIsNotMadeUp(t *testing.T) {
	if above := findLimit(t, tiny, "loss=0..0.1", 2); *above.Limit != 0.1 || above.FailsAt != nil {
		t.Errorf("all converge, and the search gives %+v", above)
	}
	if below := findLimit(t, tiny, "loss=0.98..0.99", 2); below.Limit != nil || *below.FailsAt != 0.98 {
		t.Errorf("none converges, and the search gives %+v", below)
	}
}

func TestTheLimitIsFoundWhenTheLowerEndIsTooSlow(t *testing.T) {
	e := tiny
	e.Algorithm = "mb-adm:mu=1"
	found := findLimit(t, e, "algorithm.beta=1e-6..100", 1)
	if found.At(1e-6).Status != bench.Unfinished || found.Limit == nil || !(*found.Limit > 0.5 && *found.Limit < 1) {
		t.Errorf("got %+v", found)
	}
}

func TestTheLimitDoesNotDependOnTheWorkers(t *testing.T) {
	one, oneErr := limit.Find(t.Context(), tiny, "loss=0..0.99", 4, work.SearchOptions{Workers: 1})
	four, fourErr := limit.Find(t.Context(), tiny, "loss=0..0.99", 4, work.SearchOptions{Workers: 4})
	if err := errors.Join(oneErr, fourErr); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(one, four) {
		t.Errorf("one worker gives %+v, and four %+v", one, four)
	}
}

func TestABadRangeIsRefusedBeforeAnyRun(t *testing.T) {
	for vary, cause := range map[string]string{
		"loss":               "expected KEY=LO..HI",
		"loss=0.1,0.2":       "the two ends of a range",
		"loss=0..0.9/5":      "the two ends of a range",
		"loss=0.5..0.1":      "must rise",
		"loss=0.1..90%":      "unit of the same kind",
		"loss=0..20":         "20",
		"seed=1..9":          "seeds have no order",
		"lost=0..1":          "lost",
		"algorithm.zap=0..1": "zap",
	} {
		_, err := limit.Find(t.Context(), tiny, vary, 1, work.SearchOptions{
			Progress: func() { t.Errorf("%s: a value was tried", vary) },
		})
		if input := (*bench.InputError)(nil); !errors.As(err, &input) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want bad input that says %q", vary, err, cause)
		}
	}
}

// The floor is in proportion to the noise, so the limit lies near the tolerance.
func TestALimitFarBelowTheUpperEndIsNotCalledZero(t *testing.T) {
	e := tiny
	e.Fault = []string{"noise:sd=1"}
	e.Tol = new(1e-8)
	found := findLimit(t, e, "fault.sd=0..1", 1)
	if !(*found.Limit > 1e-10 && *found.Limit < 1e-6 && *found.FailsAt <= 1.006**found.Limit) {
		t.Errorf("converges at %v and fails at %v", *found.Limit, *found.FailsAt)
	}
}
