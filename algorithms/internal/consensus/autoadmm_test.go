package consensus_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

var (
	compressing = []string{"auto-admm:compress=adaptive", "auto-admm:metric=scalar,compress=adaptive", "relaxed-admm:compress=adaptive"}
	allVariants = append([]string{"auto-admm", "auto-admm:metric=scalar"}, compressing...)
)

func geantWithWine(t *testing.T, algorithm string) bench.Experiment {
	return bench.Experiment{
		Algorithm: algorithm, Graph: testenv.Data(t, "Geant2012.gml"), Data: testenv.Data(t, "winequality-red.csv"), Loss: []string{"20%"},
	}
}

func mustConverge(t *testing.T, e bench.Experiment, readFile func(string) ([]byte, error)) *bench.Result {
	t.Helper()
	setup, err := bench.Prepare(e, readFile)
	if err != nil {
		t.Fatal(err)
	}
	r, err := setup.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != bench.Converged {
		t.Errorf("%s: %s after %d rounds, with an error of %.2g", e.Command(), r.Status, r.Rounds, r.Error)
	}
	return r
}

func TestOnGEANTAutoADMMTakesAFifthOfTheRoundsAndCompressedATenthOfTheBytes(t *testing.T) {
	relaxed := mustConverge(t, geantWithWine(t, "relaxed-admm"), nil)
	if auto := mustConverge(t, geantWithWine(t, "auto-admm"), nil); 5*auto.Rounds >= relaxed.Rounds {
		t.Errorf("%d rounds against %d", auto.Rounds, relaxed.Rounds)
	}
	if auto := mustConverge(t, geantWithWine(t, "auto-admm:compress=adaptive"), nil); 10*auto.Messages.SentBytes >= relaxed.Messages.SentBytes {
		t.Errorf("%d bytes against %d", auto.Messages.SentBytes, relaxed.Messages.SentBytes)
	}
}

func TestOnGEANTCompressionConvergesUnderAsyncLossAndChurnAtOnce(t *testing.T) {
	for _, algorithm := range compressing {
		e := geantWithWine(t, algorithm)
		e.Scheduler, e.Fault = "async", []string{"churn:up=30ms,down=5ms,for=200ms,state=forget"}
		mustConverge(t, e, nil)
	}
}

func TestEveryVariantSolvesEveryCostUnderLoss(t *testing.T) {
	for _, algorithm := range allVariants {
		for _, p := range problem.Catalogue() {
			if p.Class == problem.ClassConsensus {
				e := smallNetwork(algorithm)
				e.Problem, e.Loss, e.Tol = p.Name, []string{"30%"}, new(1e-11)
				mustConverge(t, e, nil)
			}
		}
	}
}

func TestEveryVariantRecoversFromRestarts(t *testing.T) {
	const forget = "crash:state=forget,"
	for name, restarts := range map[string][]string{
		"one end":        {forget + "agents=0,at=20ms,for=2ms"},
		"both ends":      {forget + "at=20ms,for=2ms,agents=0+1+2+3+4+5"},
		"twice in a row": {forget + "agents=0,at=20ms,for=1ms", forget + "agents=0,at=23ms,for=1ms"},
		"in turn":        {forget + "agents=0,at=2ms,for=1ms", forget + "agents=2,at=4ms,for=1ms", forget + "agents=0,at=6ms,for=1ms"},
		"while given up": {forget + "agents=0,at=20ms,for=150ms"},
	} {
		t.Run(name, func(t *testing.T) {
			// Under all but the first, messages of the old life are still in flight or are resent.
			for _, scheduler := range []string{"sync:", "sync:deadline=1ms,", "async:tau=1,", "async:S=1,tau=8,timeout=2ms,"} {
				for _, algorithm := range allVariants {
					e := smallNetwork(algorithm)
					e.Scheduler, e.Loss, e.Delay = scheduler+"give-up=100ms", []string{"20%"}, []string{"exp:mean=3ms"}
					e.Fault = append([]string{"duplicate:p=30%"}, restarts...)
					mustConverge(t, e, nil)
				}
			}
		})
	}
}

func TestCompressionSavesBytesAndCostsFewRounds(t *testing.T) {
	// With the deadline a round trip is 20 steps, which costs two more bits a number.
	for scheduler, saving := range map[string]int64{"sync": 4, "sync:deadline=1ms": 3} {
		e := bench.Experiment{Algorithm: "relaxed-admm", Graph: "ring", Agents: 12, Scheduler: scheduler, Loss: []string{"20%"}, Delay: []string{"20ms"}}
		plain := mustConverge(t, e, nil)
		e.Algorithm += ":compress=adaptive"
		small := mustConverge(t, e, nil)
		if saving*small.Messages.SentBytes > plain.Messages.SentBytes || 4*small.Rounds > 5*plain.Rounds {
			t.Errorf("%s: %d bytes in %d rounds, against %d in %d", scheduler, small.Messages.SentBytes, small.Rounds, plain.Messages.SentBytes, plain.Rounds)
		}
	}
}

// The flapping makes a link widen its window when the run has all but converged.
func TestAWiderWindowDoesNotThrowTheErrorBack(t *testing.T) {
	r := methodtest.MustRun(t, withFlags(t, "algorithm=auto-admm:metric=scalar,compress=adaptive scheduler=sync:deadline=4ms "+
		"graph=barabasi-albert agents=3 problem=average fault=flap:up=1ms,down=2.5ms rounds=600 tol=0 seed=422"))
	for _, p := range r.Trace[260:] {
		if !(p.Error < 1e-6) {
			t.Fatalf("the error is %g in round %d", p.Error, p.Round)
		}
	}
}

func TestCompressionConvergesWhereARoundTripTakesSixtySteps(t *testing.T) {
	for _, algorithm := range []string{"relaxed-admm:compress=adaptive", "auto-admm:compress=adaptive"} {
		mustConverge(t, bench.Experiment{
			Algorithm: algorithm, Problem: "least-squares:dim=4", Graph: "ring", Agents: 6, Scheduler: "free", Delay: []string{"30ms"},
			Tol: new(1e-10), Rounds: 15_000, // far below where rounding errors that circle the ring would hold it
		}, nil)
	}
}

func TestAFaultThatCannotReachCompressedMessagesIsNoted(t *testing.T) {
	for _, algorithm := range []string{"relaxed-admm", "relaxed-admm:compress=adaptive", "auto-admm:compress=adaptive"} {
		e := smallNetwork(algorithm)
		e.Rounds = 20
		sound := methodtest.MustRun(t, e)
		for _, fault := range []string{"noise", "quantize", "corrupt:p=20%", "corrupt:p=20%,checksum=true"} {
			e.Fault = []string{fault}
			setup, err := bench.Prepare(e, nil)
			if err != nil {
				t.Fatal(err)
			}
			r := methodtest.MustRun(t, e)
			untouched := r.Error == sound.Error && r.Messages.SentBytes == sound.Messages.SentBytes
			if noted := strings.Contains(strings.Join(setup.Notes, " "), "no effect"); noted != untouched {
				t.Errorf("%s: untouched is %t, and the notes are %q", e.Command(), untouched, setup.Notes)
			}
		}
	}
}

func TestAutoADMMCountsItsHeaderAndItsMatrices(t *testing.T) {
	// G's fourth version is first sent in step 4, and its echo is read in step 6.
	const dim, rounds, withMatrix = 3, 20, 5
	for metric, entries := range map[string]int64{"matrix": 6, "scalar": 1} {
		r := methodtest.MustRun(t, bench.Experiment{
			Algorithm: "auto-admm:metric=" + metric, Problem: "least-squares:dim=3", Graph: "path", Agents: 2, Rounds: rounds, Tol: new(0.0),
		})
		if want := 2 * (rounds*(8*dim+6) + withMatrix*4*entries); r.Messages.SentBytes != want {
			t.Errorf("metric=%s sent %d bytes, want %d", metric, r.Messages.SentBytes, want)
		}
	}
}

// regionalTable gives each of three stretches of 30 agents a 0/1 feature of its own, and scales every number.
func regionalTable(scale float64) func(string) ([]byte, error) {
	r := rand.New(rand.NewPCG(1, 2))
	var table strings.Builder
	table.WriteString("agent,u,first,second,third,y\n")
	for row := range 150 {
		var region [3]float64
		region[row/50] = scale
		u := scale * r.NormFloat64()
		y := u + region[0] - 2*region[1] + 0.3*scale*r.NormFloat64()
		fmt.Fprintf(&table, "%d,%v,%v,%v,%v,%v\n", row/5, u, region[0], region[1], region[2], y)
	}
	return func(string) ([]byte, error) { return []byte(table.String()), nil }
}

func onRegionalTable(algorithm string) bench.Experiment {
	return bench.Experiment{Algorithm: algorithm, Graph: "path", Agents: 30, Data: "t.csv", AgentColumn: "agent", Raw: true, Loss: []string{"20%"}}
}

func TestLateAveragingRescuesRegionsWithoutCurvature(t *testing.T) {
	relaxed := mustConverge(t, onRegionalTable("relaxed-admm"), regionalTable(1))
	if auto := mustConverge(t, onRegionalTable("auto-admm"), regionalTable(1)); auto.Rounds > 2*relaxed.Rounds {
		t.Errorf("%d rounds against %d", auto.Rounds, relaxed.Rounds)
	}
}

func TestAutoADMMDoesNotDependOnTheUnitsOfTheData(t *testing.T) {
	e := onRegionalTable("auto-admm:compress=adaptive")
	e.Tol = new(1e-3)
	want := float64(mustConverge(t, e, regionalTable(1)).Rounds)
	for _, scale := range []float64{math.Ldexp(1, -120), math.Ldexp(1, 280)} { // their squares are beyond a float32
		if got := mustConverge(t, e, regionalTable(scale)).Rounds; !floating.Near(float64(got), want, want/10) {
			t.Errorf("scaled by %g it takes %d rounds, want %g", scale, got, want)
		}
	}
}

func TestAutoADMMRefusesMatricesThatWouldNotFit(t *testing.T) {
	e := bench.Experiment{Algorithm: "auto-admm", Problem: "average:dim=1000", Graph: "complete", Agents: 20}
	methodtest.WantRefusal(t, e, "metric=scalar")
}
