package falsify

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/verdict"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func onRing(algorithm string) bench.Experiment {
	return bench.Experiment{Graph: "ring", Agents: 10, Algorithm: algorithm, Rounds: 3000}
}

func mustSearch(t *testing.T, e bench.Experiment, o Options) *Finding {
	t.Helper()
	finding, err := Search(t.Context(), e, o)
	if err != nil {
		t.Fatal(err)
	}
	return finding
}

// replay runs a script from a real file, as a user would.
func replay(t *testing.T, e bench.Experiment, script []byte, period int) *bench.Result {
	t.Helper()
	path := filepath.Join(t.TempDir(), "losses.csv")
	if err := os.WriteFile(path, script, 0o666); err != nil {
		t.Fatal(err)
	}
	e.Loss = []string{"script:file=" + path + ",period=" + strconv.Itoa(period)}
	result, err := bench.Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAFindingReplaysAndNeedsEachOfItsLosses(t *testing.T) {
	for algorithm, want := range map[string]bench.Status{"mb-adm:on-loss=heal": bench.Diverged, "extra": bench.Biased} {
		e := onRing(algorithm)
		f := mustSearch(t, e, Options{})
		if !f.Found || f.Status != want || !f.Minimal {
			t.Fatalf("%s: got %+v, want a least pattern that gives %s", algorithm, f, want)
		}
		if again := replay(t, e, f.Script, f.Period); again.Status != f.Status || again.Rounds != f.Rounds {
			t.Errorf("%s: %s in %d rounds, and was said to be %s in %d", algorithm, again.Status, again.Rounds, f.Status, f.Rounds)
		}
		lines := slices.Collect(bytes.Lines(f.Script))
		if len(lines) != 1+f.Losses {
			t.Errorf("%s: %d losses in\n%s", algorithm, f.Losses, f.Script)
		}
		for k := 1; k < len(lines) && f.Losses > 1; k++ {
			if replay(t, e, bytes.Join(slices.Concat(lines[:k], lines[k+1:]), nil), f.Period).Status == f.Status {
				t.Errorf("%s: the pattern does not need %q", algorithm, lines[k])
			}
		}
	}
}

// A block that is awake in every second round is never heard if just those are lost.
func TestAFreezeIsAFind(t *testing.T) {
	e := bench.Experiment{Algorithm: "flexible-coupled-admm:activation=cyclic,period=2", Agents: 2, Rounds: 500}
	f := mustSearch(t, e, Options{})
	if !f.Found || f.Status != bench.Unfinished || replay(t, e, f.Script, f.Period).Trend != verdict.Frozen {
		t.Errorf("got %+v", f)
	}
}

func TestNothingIsFoundAgainstAMethodThatIsExactUnderLoss(t *testing.T) {
	f := mustSearch(t, onRing("relaxed-admm"), Options{Tries: 80})
	if f.Found || f.Tried != 80 || f.Unfinished != 0 || f.Without != bench.Converged || f.Script != nil {
		t.Errorf("got %+v", f)
	}
}

func TestAFailureThatNeedsNoPatternIsNotBlamedOnOne(t *testing.T) {
	if f := mustSearch(t, onRing("mb-adm:mu=1,beta=50"), Options{}); f.Found || f.Without != bench.Diverged || f.Tried != 0 {
		t.Errorf("a run that diverges as it is gives %+v", f)
	}
	if f := mustSearch(t, onRing("diffusion"), Options{Tries: 4}); f.Found || f.Without != bench.Biased {
		t.Errorf("a run that is biased as it is gives %+v", f)
	}
}

func TestTheFindingDoesNotDependOnTheWorkers(t *testing.T) {
	e := onRing("mb-adm:on-loss=heal")
	if one, four := mustSearch(t, e, Options{Workers: 1}), mustSearch(t, e, Options{Workers: 4}); !reflect.DeepEqual(one, four) {
		t.Errorf("one worker gives %+v, and four %+v", one, four)
	}
}

func TestEveryLinkDeliversOnceAPeriod(t *testing.T) {
	links := []link{{0, 1}, {1, 0}, {1, 2}, {2, 1}}
	patterns := regularPatterns(links, longestPeriod)
	draw := drawer{rand.New(rand.NewPCG(1, 2)), links, longestPeriod}
	for range 2000 {
		fresh := draw.fresh()
		patterns = append(patterns, fresh, draw.near(fresh))
	}
	for _, p := range patterns {
		lost := make([]int, len(links))
		for _, l := range p.losses() {
			lost[l.link]++
		}
		if slices.Max(lost) >= p.period || p.period > longestPeriod {
			t.Fatalf("in a period of %d the links lose %v messages", p.period, lost)
		}
	}
}

func TestNamesThatASpreadsheetWouldRunReplayToo(t *testing.T) {
	e := onRing("extra")
	e.Agents = 0
	e.Graph = filepath.Join(t.TempDir(), "graph.csv")
	if err := os.WriteFile(e.Graph, []byte("from,to\n=a,\"+b, c\"\n\"+b, c\",@d\n@d,=a\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	f := mustSearch(t, e, Options{})
	if !f.Found || bytes.Contains(f.Script, []byte(",=")) || replay(t, e, f.Script, f.Period).Status != f.Status {
		t.Errorf("got %+v with\n%s", f, f.Script)
	}
}

func TestASearchThatCannotWorkIsRefused(t *testing.T) {
	realClock, exact, scripted := onRing(""), onRing(""), onRing("")
	realClock.Clock = "real"
	exact.Tol = new(0.0)
	path := filepath.Join(t.TempDir(), "losses.csv")
	if err := os.WriteFile(path, []byte("round,from,to\n1,0,1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	scripted.Loss = []string{"script:file=" + path}
	for _, c := range []struct {
		e     bench.Experiment
		o     Options
		cause string
	}{
		{realClock, Options{}, "virtual clock"},
		{exact, Options{}, "give a tolerance"},
		{scripted, Options{File: path}, "written over"},
		{onRing(""), Options{MaxPeriod: 13}, "from 2 to 12"},
		{onRing(""), Options{Tries: -1}, "at least 1"},
	} {
		_, err := Search(t.Context(), c.e, c.o)
		if input := (*bench.InputError)(nil); !errors.As(err, &input) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v, want bad input that says %q", err, c.cause)
		}
	}
}

func TestACancelledSearchIsNotReportedAsNothingFound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	f, err := Search(ctx, onRing("relaxed-admm"), Options{Progress: func(int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %+v and %v", f, err)
	}
}
