package bench_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func TestSharingChangesNoResultAndBuildsEachProblemOnce(t *testing.T) {
	r, files := rand.New(rand.NewPCG(1, 2)), map[string][]byte{}
	for _, name := range []string{"a.csv", "b.csv"} {
		files[name] = []byte("site,u,v,one,y\n")
		for range 60 {
			files[name] = fmt.Appendf(files[name], "%d,%f,%f,1,%f\n", r.IntN(6), r.NormFloat64(), r.NormFloat64(), r.NormFloat64())
		}
	}
	read := func(path string) ([]byte, error) { return files[path], nil }
	var shared bench.Shared
	var setups []*bench.Setup
	for _, c := range []struct {
		flags  string
		sameAs int // the first case with the very same problem
	}{
		{"", 0}, {"seed=2 loss=20% algorithm=relaxed-admm graph=ring", 0},
		{"data=b.csv", 2}, {"agents=7", 3}, {"target=u", 4}, {"exclude=v", 5}, {"raw=true", 6},
		{"deal=sorted", 7}, {"deal=shuffled", 8}, {"deal=shuffled seed=2", 9}, {"agent-column=site", 10},
		{"problem=lasso", 11}, {"problem=lasso seed=3", 11}, {"problem=lasso:l1=1", 13}, {"problem=average", 14}, {"seed=4", 0},
		{"test=20%", 16}, {"test=20% seed=2", 17}, {"test=b.csv", 18}, {"test=b.csv deal=shuffled", 19}, {"test=a.csv deal=shuffled", 20},
		{"deal=shuffled seed=2 loss=10%", 9},
	} {
		e := fromFlags(t, "data=a.csv agents=6 graph=complete rounds=5 tol=0 "+c.flags)
		var results [2]*bench.Result
		for k, prepare := range []func(bench.Experiment, func(string) ([]byte, error)) (*bench.Setup, error){bench.Prepare, shared.Prepare} {
			setup, err := prepare(e, read)
			if err == nil {
				results[k], err = setup.Run(t.Context())
			}
			if err != nil {
				t.Fatalf("%s: %v", c.flags, err)
			}
			results[k].WallSeconds, setups = 0, append(setups, setup)
		}
		alone, sharing := setups[len(setups)-2], setups[len(setups)-1]
		if !reflect.DeepEqual(results[0], results[1]) || !reflect.DeepEqual(alone.Notes, sharing.Notes) {
			t.Errorf("%s: alone %+v with %q, and sharing %+v with %q", c.flags, results[0], alone.Notes, results[1], sharing.Notes)
		}
		if sharing.Problem != setups[2*c.sameAs+1].Problem {
			t.Errorf("%s: the problem of case %d was built again", c.flags, c.sameAs)
		}
	}
}
