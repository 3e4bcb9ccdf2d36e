package sweep_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/work"
)

// misjudged is TB-ADM with a default penalty so high that it never converges in
// time, and untunable is TB-ADM with no penalty declared.
type misjudged struct {
	C float64 `param:"c" is:"positive" help:"penalty"`
}

func (m *misjudged) Plan(s algorithms.Setting) (algorithms.Plan, error) {
	catalogue := algorithms.Catalogue()
	method := catalogue[slices.IndexFunc(catalogue, func(e algorithms.Entry) bool { return e.Name == "tb-adm" })].New()
	if err := spec.Decode(spec.Encode("", m), method); err != nil {
		return algorithms.Plan{}, err
	}
	return method.Plan(s)
}

func init() {
	sync := []algorithms.Scheduler{algorithms.Sync}
	algorithms.Register(algorithms.Entry{Name: "misjudged", Schedulers: sync, Penalty: "c", New: func() algorithms.Method { return &misjudged{300} }})
	algorithms.Register(algorithms.Entry{Name: "untunable", Schedulers: sync, New: func() algorithms.Method { return &misjudged{1} }})
}

func tune(t *testing.T, algorithm string, workers int, loss ...string) *work.Tuning {
	t.Helper()
	e := tiny
	e.Algorithm, e.Loss = algorithm, loss
	tuning, err := work.Tune(t.Context(), e, 3, work.SearchOptions{Workers: workers})
	if err != nil {
		t.Fatal(err)
	}
	return tuning
}

func numberIn(algorithm, key string) float64 {
	value, _ := must(spec.Parse(algorithm)).Get(key)
	return must(spec.Number(value))
}

func TestTuningIsAsGoodAsTryingEveryValue(t *testing.T) {
	e := tiny
	e.Algorithm, e.Loss = "tb-adm", []string{"0.2"}
	least := math.Inf(1)
	for _, p := range run(t, studyOf(e, 3, "algorithm.c=0.1..2/25log"), sweep.Options{}).Points {
		least = min(least, p.Rounds.Median)
	}
	for _, algorithm := range []string{"tb-adm", "tb-adm:c=1e9", "misjudged"} {
		tuning := tune(t, algorithm, 0, "0.2")
		if tuning.Best.Converged != 3 || !(tuning.Best.Rounds.Median <= least+1) {
			t.Errorf("%s: found %+v, and the grid has %g rounds", algorithm, tuning.Best, least)
		}
		if hopeless := algorithm != "tb-adm"; hopeless != (tuning.Given.Converged == 0) {
			t.Errorf("%s as given: %+v", algorithm, tuning.Given)
		}
		e.Algorithm = tuning.Best.Algorithm
		if again := run(t, studyOf(e, 3), sweep.Options{}).Points[0]; again.Rounds != tuning.Best.Rounds {
			t.Errorf("%s takes %v, and was said to take %v", tuning.Flag(), again.Rounds, tuning.Best.Rounds)
		}
	}
}

func TestTuningSAndTauComesNearTheBestOfAGridInFewerRuns(t *testing.T) {
	e := bench.Experiment{Algorithm: "async-admm", Agents: 12, Tol: new(1e-3), Compute: []string{"exp:mean=1ms"}, Fault: []string{"straggler:fraction=0.2,factor=10"}}
	least := math.Inf(1)
	for _, p := range run(t, studyOf(e, 1, "scheduler.S=1,2,4,6,9,12", "scheduler.tau=1,2,4,8,16,32"), sweep.Options{}).Points {
		least = min(least, p.SimSeconds.Median)
	}
	study := studyOf(e, 1)
	study.Over = []string{"scheduler.S", "tau"}
	p := run(t, study, sweep.Options{}).Points[0]
	if runs := len(p.Tuning.Trials) + 1; p.SimSeconds.Median > 1.1*least || runs >= 36 || p.SimSeconds != p.Tuning.Best.SimSeconds {
		t.Errorf("%s takes %v, found in %d runs to take %v; the grid has %g", p.Tuning.Flag(), p.SimSeconds, runs, p.Tuning.Best.SimSeconds, least)
	}
}

func TestAMarkedParameterIsTunedUnlessItIsFixed(t *testing.T) {
	both, fixed := tune(t, "relaxed-admm", 0), tune(t, "relaxed-admm:alpha=0.2", 0)
	if !slices.Equal(both.Over, []string{"algorithm.rho", "algorithm.alpha"}) || numberIn(fixed.Best.Algorithm, "alpha") != 0.2 {
		t.Errorf("tuned %v, and with alpha fixed found %s", both.Over, fixed.Flag())
	}
	for _, trial := range both.Trials {
		if alpha := numberIn(trial.Algorithm, "alpha"); alpha <= 0 || alpha >= 1 {
			t.Errorf("tried %s", trial.Algorithm)
		}
	}
}

func TestOnlyNumbersThatSomeMethodHasCanBeTuned(t *testing.T) {
	for key, want := range map[string]string{"algorithm.on-loss": "not numbers", "scheduler.tau": "no such parameter; it has algorithm.mu"} {
		_, err := work.Tune(t.Context(), tiny, 1, work.SearchOptions{}, key)
		wantRefusal(t, err, want)
		_, err = sweep.Run(t.Context(), sweep.Study{Base: tiny, Over: []string{key}}, sweep.Options{})
		wantRefusal(t, err, want)
	}
}

func TestTuningGivesUpOnHopelessValuesWhateverTheWorkers(t *testing.T) {
	alone := tune(t, "mb-adm", 1, "0.2")
	if !alone.Trials[0].Abandoned || !alone.Trials[len(alone.Trials)-1].Abandoned {
		t.Errorf("the extremes were run in full: %+v", alone.Trials)
	}
	if together := tune(t, "mb-adm", 3, "0.2"); !reflect.DeepEqual(alone, together) {
		t.Errorf("one worker: %+v\nthree: %+v", alone, together)
	}
}

func TestTuningKeepsTheRatioOfAFixedBeta(t *testing.T) {
	for _, trial := range tune(t, "mb-adm:mu=10,beta=3,on-loss=skip", 0).Trials {
		mu, beta := numberIn(trial.Algorithm, "mu"), numberIn(trial.Algorithm, "beta")
		if rule, _ := must(spec.Parse(trial.Algorithm)).Get("on-loss"); mu != trial.Value || !floating.Near(beta/mu, 0.3, 1e-6) || rule != "skip" {
			t.Errorf("tried %s", trial.Algorithm)
		}
	}
}

func TestTuningSettlesForTheLeastErrorWhenNothingConverges(t *testing.T) {
	tuning := tune(t, "mb-adm:on-loss=hold", 0, "0.3")
	if tuning.Best.Abandoned || !(tuning.Best.Error.Median < tuning.Given.Error.Median) {
		t.Errorf("the best, %+v, is no nearer than the default, %+v", tuning.Best, tuning.Given)
	}
	for _, trial := range tuning.Trials {
		if trial.Converged > 0 || !(trial.Error.Median >= tuning.Best.Error.Median) {
			t.Errorf("%+v is better than the best, %+v", trial, tuning.Best)
		}
	}
}

func TestTuningNeedsAPenaltyAndATolerance(t *testing.T) {
	_, err := work.Tune(t.Context(), bench.Experiment{Algorithm: "untunable"}, 0, work.SearchOptions{})
	wantRefusal(t, err, "no penalty")
	_, err = work.Tune(t.Context(), bench.Experiment{Tol: new(0.0)}, 0, work.SearchOptions{})
	wantRefusal(t, err, "--tol 0")
}

func TestATunedSweepRunsEachPointAtItsOwnBest(t *testing.T) {
	study := studyOf(tiny, 3, "algorithm=tb-adm,untunable", "loss=0,0.4")
	study.Tune = true
	for _, p := range run(t, study, sweep.Options{}).Points {
		want := 1.0
		if p.Values[0] == "tb-adm" {
			want = tune(t, "tb-adm", 0, p.Values[1]).Best.Value
		}
		for _, row := range p.Rows {
			if numberIn(row.Algorithm, "c") != want {
				t.Errorf("%s ran %s, want c=%g", p.Values, row.Algorithm, want)
			}
		}
	}
}

func TestTheDefaultWinsOnlyByMoreSeedsOrFewerRounds(t *testing.T) {
	trial := func(converged int, rounds float64) work.Trial {
		return work.Trial{Converged: converged, Rounds: work.Quartiles{Median: rounds}}
	}
	for given, want := range map[work.Trial]bool{trial(4, 49): true, trial(5, 90): true, trial(4, 50): false, trial(3, 10): false} {
		if got := (&work.Tuning{Best: trial(4, 50), Given: given}).DefaultWins(); got != want {
			t.Errorf("%+v: got %v", given, got)
		}
	}
}

func TestASweepsShorterSearchFindsTheSameValue(t *testing.T) {
	for _, scheduler := range []string{"sync", "async"} {
		e := bench.Experiment{Agents: 8, Algorithm: "tb-adm", Scheduler: scheduler}
		whole := must(work.Tune(t.Context(), e, 1, work.SearchOptions{}))
		short := must(work.Job{Experiment: e, TuneSeeds: 1}.Run(t.Context(), nil)).Tuning
		if short.Best != whole.Best || short.Given != whole.Given || whole.Best.Converged != 1 {
			t.Errorf("%s: the sweep finds %+v, and tune %+v", scheduler, short.Best, whole.Best)
		}
	}
}

func TestASweepFindsTheSameBestValueAndFinishesFewerOthers(t *testing.T) {
	finished := func(tuning *work.Tuning) (count int) {
		for _, trial := range tuning.Trials {
			if !trial.Abandoned {
				count++
			}
		}
		return count
	}
	for _, scheduler := range []string{"sync", "async"} {
		for seeds := 1; seeds <= 4; seeds++ {
			e := tiny
			e.Scheduler, e.Loss = scheduler, []string{"0.3"}
			study := studyOf(e, seeds)
			study.Tune = true
			want := must(work.Tune(t.Context(), e, seeds, work.SearchOptions{}))
			got := run(t, study, sweep.Options{Workers: 1}).Points[0].Tuning
			if got.Best != want.Best || finished(got) >= finished(want) {
				t.Errorf("%s, %d seeds: %+v after %d trials, want %+v after under %d", scheduler, seeds, got.Best, finished(got), want.Best, finished(want))
			}
			if together := run(t, study, sweep.Options{Workers: 3}).Points[0].Tuning; !reflect.DeepEqual(got, together) {
				t.Errorf("%s, %d seeds: one worker has %+v, and three %+v", scheduler, seeds, got, together)
			}
		}
	}
}
