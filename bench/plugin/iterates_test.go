package plugin_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/stress"
	"github.com/admmsim/admmsim/faults"
)

func TestTheExamplesEqualTheBuiltInDiffusion(t *testing.T) {
	const upsets = "agents=12 graph=geometric:radius=0.6 rounds=100 loss=20% delay=exp:mean=2ms scheduler=sync:deadline=3ms "
	const restart = "fault=crash:agents=3,at=50ms,for=30ms"
	for language, load := range map[string]func(testing.TB) string{
		"Python": func(t testing.TB) string { return loadPython(t, read(t, examples+"diffusion.py"), "my-diffusion") },
		"C":      loadExampleInC,
		"manual": loadExampleInManual,
	} {
		t.Run(language, func(t *testing.T) {
			name := load(t)
			for _, problem := range []string{"least-squares", "logistic", "average:dim=3"} {
				settings := upsets + restart + " problem=" + problem
				got := iterates(t, experiment(t, name+":step=0.02", settings))
				want := iterates(t, experiment(t, "diffusion:step=0.02", settings))
				t.Logf("%s: the largest difference is %.1e", problem, requireNear(t, problem, got, want, 1e-10))
			}
		})
	}
}

// loadExampleInManual loads the first Python in docs/plugins.md, as it is written there.
func loadExampleInManual(t testing.TB) string {
	page := strings.ReplaceAll(read(t, "../../docs/plugins.md"), "\r", "")
	_, source, _ := strings.Cut(page, "```python\n")
	source, _, _ = strings.Cut(source, "```")
	return loadPython(t, source, "my-diffusion")
}

func TestAPluginMeetsEveryFaultAsABuiltInDoes(t *testing.T) {
	name := loadExampleInManual(t)
	needed := map[string]string{"link-down": ",links=0-1", "corrupt": ",p=0.2,checksum=true", "quantize": ",rounding=stochastic"}
	for _, fault := range faults.Catalogue() {
		if !slices.Contains(fault.Kinds, faults.KindFault) {
			continue
		}
		for _, scheduler := range []string{"sync", "async"} {
			settings := fmt.Sprintf("agents=4 rounds=15 scheduler=%s fault=%s:at=3ms,for=6ms%s", scheduler, fault.Name, needed[fault.Name])
			got := iterates(t, experiment(t, name+":step=0.02", settings))
			requireNear(t, settings, got, iterates(t, experiment(t, "diffusion:step=0.02", settings)), 1e-10)
		}
	}
}

func TestAnAgentWithNoLinksHasAnEmptyInbox(t *testing.T) {
	name := loadPython(t, withStep(`self.x[:] = inbox.round + inbox.latest(5).sum() + inbox.fresh.sum() + inbox.latest(0).size
return np.zeros((0, 5))`), "NAME")
	got := iterates(t, experiment(t, name, "agents=1 graph=complete rounds=2 problem=average"))
	requireNear(t, "a lone agent", got, []float64{0, 1, 2}, 0)
}

// goTwin registers a Go method for a plug-in to be compared with.
func goTwin(step func(a *twin, in *actor.Inbox, out *actor.Outbox)) string {
	name := newName()
	algorithms.Register(algorithms.Entry{
		Name: name, Directed: true, New: func() algorithms.Method { return &twinMethod{step} },
		Schedulers: []algorithms.Scheduler{algorithms.Sync, algorithms.Color, algorithms.Async, algorithms.Free},
	})
	return name
}

type twinMethod struct {
	step func(*twin, *actor.Inbox, *actor.Outbox)
}

func (m *twinMethod) Plan(s algorithms.Setting) (algorithms.Plan, error) {
	return algorithms.Plan{NewAgent: func(i int) actor.Agent {
		p := s.Consensus()
		return &twin{m, s, i, p.Costs[i], make([]float64, p.Dim), make([]float64, p.Dim)}
	}}, nil
}

type twin struct {
	method  *twinMethod
	setting algorithms.Setting
	index   int
	cost    problem.Cost
	x, prox []float64
}

func (a *twin) Step(in *actor.Inbox, out *actor.Outbox) { a.method.step(a, in, out) }
func (a *twin) Estimate() []float64                     { return a.x }

// quartic has no formula, so a plug-in must ask for all of it.
type quartic struct{}

func (quartic) Build(src problem.Source) (problem.Problem, error) {
	var costs []problem.Func
	for i := range src.Agents {
		costs = append(costs, problem.Func{
			Value:    func(x []float64) float64 { return x[0]*x[0]*x[0]*x[0]/4 + x[0]*x[0]/2 - float64(i)*x[0] },
			Gradient: func(dst, x []float64) { dst[0] = x[0]*x[0]*x[0] + x[0] - float64(i) },
		})
	}
	return problem.NewConsensus(1, costs)
}

func init() {
	problem.Register(problem.Entry{Name: "quartic", Class: problem.ClassConsensus, New: func() problem.Model { return &quartic{} }})
}

func TestEveryCostIsTheSameAsInGo(t *testing.T) {
	name := loadPython(t, withStep(`y = np.arange(me.dim) - 0.3 * inbox.round
w = 1 / (1 + inbox.round % 6)
lo, hi = me.curvature
self.x = me.gradient(y) + 2 * me.prox(y, w) + 3 * me.shrink(y, w) + (me.value(y) + lo + 2 * hi) / 100`), "NAME")
	inGo := goTwin(func(a *twin, in *actor.Inbox, _ *actor.Outbox) {
		y := make([]float64, len(a.x))
		for k := range y {
			y[k] = float64(k) - 0.3*float64(in.Round())
		}
		w := 1 / float64(1+in.Round()%6)
		lo, hi := a.cost.Curvature()
		a.cost.Gradient(a.x, y)
		floats.AddConst((a.cost.Value(y)+lo+2*hi)/100, a.x)
		a.cost.Prox(w).Solve(a.prox, y)
		floats.AddScaled(a.x, 2, a.prox)
		a.cost.Shrink(y, w)
		floats.AddScaled(a.x, 3, y)
	})
	problems := []string{"ridge:dim=101,rows=2"}
	for _, entry := range problem.Catalogue() {
		if entry.Class == problem.ClassConsensus {
			problems = append(problems, entry.Name)
		}
	}
	for _, choice := range problems {
		settings := "agents=3 rounds=8 problem=" + choice
		want := iterates(t, experiment(t, inGo, settings))
		requireNear(t, choice, iterates(t, experiment(t, name, settings)), want, 1e-11*floats.Norm(want, 2))
	}
}

func TestTheInboxAndOutboxAreTheSameAsInGo(t *testing.T) {
	name := loadPython(t, read(t, "testdata/mailbox.py"), "NAME")
	number := map[bool]float64{true: 1}
	inGo := goTwin(func(a *twin, in *actor.Inbox, out *actor.Outbox) {
		clear(a.x)
		g := a.setting.Graph
		a.x[0] = float64(in.Round() + 100*in.Step() + 10_000*in.Restarts())
		for link, neighbor := range g.Neighbors(a.index) {
			weight := float64(1 + neighbor)
			a.x[1] += weight * (number[in.Fresh(link)] + 2*number[in.Heard(link)] + 4*number[in.Silent(link)])
			a.x[2] += weight * float64(in.SenderStep(link))
			a.x[3] += weight * floats.Sum(in.Latest(link, 0))
			for _, n := range in.Header(link) {
				a.x[4] += weight * float64(n%1000)
			}
			a.x[5] += weight * (number[g.HasArc(neighbor, a.index)] + 2*number[g.HasArc(a.index, neighbor)])
			if kind := (in.Step() + link) % 4; kind > 0 || a.setting.Scheduler == algorithms.Async {
				out.Send(link, slices.Repeat([]float64{float64(a.index + in.Step())}, kind))
				out.SetHeader(link, slices.Repeat([]int64{1<<62 + int64(in.Step())}, 3-kind)...)
				out.SetSize(link, 5*kind)
			}
		}
	})
	const upsets = "problem=average:dim=6 graph=geometric:radius=0.7 loss=30% delay=exp:mean=1ms fault=crash:agents=2,at=10ms,for=30ms "
	for _, c := range []struct{ parameters, settings string }{
		{"", "scheduler=sync:give-up=8ms"}, {"", "scheduler=color"}, {"", "scheduler=free compute=exp:mean=1ms"},
		{":always=true", "scheduler=async:tau=3,give-up=20ms"}, {"", "graph=ring directed=true"},
	} {
		mine, theirs := experiment(t, name+c.parameters, upsets+c.settings), experiment(t, inGo, upsets+c.settings)
		requireNear(t, c.settings, iterates(t, mine), iterates(t, theirs), 0)
		got, gotErr := bench.Run(t.Context(), mine)
		want, wantErr := bench.Run(t.Context(), theirs)
		if gotErr != nil || wantErr != nil || got.Messages.SentBytes != want.Messages.SentBytes {
			t.Errorf("%s: the bytes differ: got %+v, %v, want %+v, %v", c.settings, got, gotErr, want, wantErr)
		}
	}
}

func TestRandomRunsReplayBesideEachOther(t *testing.T) {
	name := loadPython(t, withStep(`draws = [me.random.normal(), np.random.randn(), random.gauss(0, 1), np.random.default_rng().random(),
    np.random.RandomState().rand(), random.Random().random(), np.random.Generator(np.random.Philox()).random(),
    np.random.default_rng(np.random.SeedSequence()).random(), np.random.seed() or np.random.rand(), random.seed() or random.random()]
self.x = np.array(draws) + inbox.latest(10).mean(axis=0) / 2
return self.x`), "NAME")
	const settings = "problem=average:dim=10 rounds=10 scheduler=async compute=exp:mean=1ms loss=10% "
	want := iterates(t, experiment(t, name, settings))
	var got [3][]float64
	var runs sync.WaitGroup
	for k := range got {
		runs.Go(func() { got[k] = iterates(t, experiment(t, name, settings)) })
	}
	runs.Wait()
	for k := range got {
		requireNear(t, "a run beside others", got[k], want, 0)
	}

	seen := map[float64]bool{}
	for _, seed := range []string{"1", "2"} {
		for _, draw := range iterates(t, experiment(t, name, "problem=average:dim=10 rounds=1 seed="+seed))[6*10:] {
			seen[draw] = true
		}
	}
	if len(seen) != 2*6*10 {
		t.Errorf("2 seeds, 6 agents and 10 generators gave %d different numbers", len(seen))
	}
}

func TestAnExactPluginPassesStress(t *testing.T) {
	name := loadPython(t, read(t, examples+"admm.py"), "my-admm")
	summary, err := stress.Run(t.Context(), stress.Options{Runs: 8, Seed: 1, Algorithms: []string{name}, Workers: 2})
	if err != nil || len(summary.Violations) > 0 || summary.Passed["recovery"] == 0 || summary.Passed["replay"] != 8 {
		t.Errorf("got %+v, %v", summary, err)
	}
}

func TestAnAgentExposesNamedNumbers(t *testing.T) {
	name := loadPython(t, withStep("pass")+`
    def expose(self):
        return {"index": self.me.index, "z": np.array([0.5, 2])}
`, "NAME")
	setup, err := bench.Prepare(experiment(t, name, ""), nil)
	if err != nil {
		t.Fatal(err)
	}
	cfg, err := setup.Config()
	if err != nil {
		t.Fatal(err)
	}
	defer cfg.Release()
	got := cfg.NewAgent(4).(actor.Exposer).Expose()
	if want := map[string]float64{"index": 4, "z_0": 0.5, "z_1": 2}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
