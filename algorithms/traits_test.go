package algorithms_test

import (
	"reflect"
	"testing"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/trait"
)

// traitsOf plans a method as it runs by default, and returns its traits but for their words.
func traitsOf(t *testing.T, algorithm string) trait.Method {
	t.Helper()
	setup, err := bench.Prepare(bench.Experiment{Algorithm: algorithm, Agents: 6}, nil)
	if err != nil {
		t.Fatal(err)
	}
	choice, err := spec.Parse(algorithm)
	if err != nil {
		t.Fatal(err)
	}
	m := setup.Algorithm.New()
	if err := spec.Decode(choice, m); err != nil {
		t.Fatal(err)
	}
	plan, err := m.Plan(algorithms.Setting{
		Graph: setup.Graph, Problem: setup.Problem, Scheduler: setup.Algorithm.Schedulers[0], Colors: setup.Graph.Colors(), Warn: func(string) {},
	})
	if err != nil {
		t.Fatal(err)
	}
	plan.Traits.Derivations = nil
	return plan.Traits
}

func TestTraitsFollowTheParameters(t *testing.T) {
	multiBlock, twoBlock := &trait.MultiBlockADMM{Mu: 3, Beta: 1.5}, &trait.TwoBlockADMM{C: 3}
	relaxed := &trait.RelaxedADMM{Rho: 6, Alpha: 0.5}
	for algorithm, want := range map[string]trait.Method{
		"mb-adm:mu=3,beta=1.5,alpha=0.5":                 {Relaxes: true, FollowsPenalty: "beta", MultiBlock: multiBlock, Relaxed: relaxed},
		"mb-adm:mu=3,beta=1.5,on-loss=hold":              {BiasedByLoss: true, FollowsPenalty: "beta", MultiBlock: multiBlock},
		"tb-adm:c=3":                                     {MultiBlock: multiBlock, TwoBlock: twoBlock, Relaxed: relaxed},
		"tb-adm:c=3,on-loss=heal":                        {MultiBlock: multiBlock, TwoBlock: twoBlock},
		"relaxed-admm:rho=6,alpha=0.5,compress=adaptive": {IntegerMessages: true, Relaxed: relaxed},
		"auto-admm:compress=adaptive":                    {IntegerMessages: true},
		"auto-admm":                                      {},
		"inexact-admm:on-loss=relax":                     {Relaxes: true, TakesGradients: true},
		"sequential-admm:on-loss=skip":                   {BiasedByLoss: true},
		"inexact-dual-consensus-admm:on-loss=hold":       {BiasedByLoss: true},
		"tracking-admm:on-loss=skip":                     {BiasedByLoss: true},
		"parallel-admm:on-loss=hold":                     {}, // a report to the hub is a block's whole state
		"discounted-admm":                                {StopsShortBy: "discount"},
		"discounted-admm:discount=0":                     {},
	} {
		if got := traitsOf(t, algorithm); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", algorithm, got, want)
		}
	}
}
