package bench_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
)

func TestALargeConstantInTheTargetHidesNoWrongSlope(t *testing.T) {
	const flags = "graph=ring agents=4 data=testdata/inputs/offset.csv"
	want := []float64{0.149009, 0.006833, 5399999.842505} // from NumPy's lstsq
	got := runFlags(t, flags)
	if got.Status != bench.Converged || !floating.Near(floats.Distance(got.Solution, want, 2), 0, 5e-6) {
		t.Errorf("%s at %v, want %v", got.Status, got.Solution, want)
	}
	if got := runFlags(t, flags+" algorithm=diffusion"); got.Status != bench.Biased {
		t.Errorf("diffusion, which stops short of the optimum, is %s at %v", got.Status, got.Solution)
	}
}

func TestAWildTargetHidesNoWrongSlopeOfARobustFit(t *testing.T) {
	// The outlier's feature is the mean, so its bounded pull leaves the slope of y = 2x alone.
	table := "x,y\n10,1e10\n"
	for x := range 21 {
		table += fmt.Sprintf("%d,%d\n", x, 2*x)
	}
	for _, task := range []string{"huber:delta=5", "cauchy:scale=5"} {
		got := runFlags(t, "graph=ring agents=3 problem="+task+" data="+tableFile(t, table))
		if got.Status != bench.Converged || !floating.Near(got.Solution[0], 2, 1e-5) {
			t.Errorf("%s: %s at %v, want a slope of 2", task, got.Status, got.Solution)
		}
	}
}

func TestAnOptimumNearZeroIsReachedAndDivergenceStillFound(t *testing.T) {
	const average = "graph=ring agents=3 problem=average data=testdata/inputs/near-zero.csv"
	storage := tableFile(t, "name,quadratic,linear,constant,min,max\na,0.5,20,0,-50,50\nb,2,20,0,-50,50\n")
	for flags, want := range map[string][]float64{
		average: {-1e-6 / 3},
		"algorithm=parallel-admm problem=dispatch:demand=1e-6 data=" + storage: {0.8e-6, 0.2e-6},
	} {
		if got := runFlags(t, flags); got.Status != bench.Converged || floats.Distance(got.Solution, want, 2) > 2e-8 {
			t.Errorf("%s: %s at %v, want %v", flags, got.Status, got.Solution, want)
		}
	}

	// The numbers' root mean square is √(14/3), so a million times that is an error of 1e9.
	var errors []float64
	got := runFlags(t, average+" algorithm=mb-adm:mu=1,beta=2", bench.Observer{Round: func(p *bench.Progress) error {
		errors = append(errors, p.Error)
		return nil
	}})
	if before := errors[len(errors)-2]; got.Status != bench.Diverged || got.Error <= 1e9 || before > 1e9 {
		t.Errorf("%s at an error of %g, after %g", got.Status, got.Error, before)
	}
}

func tableFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// columnUnits write each of three features, and then the target, as unit·(x + shift).
type columnUnits struct{ unit, shift [4]float64 }

func (u columnUnits) table(rows [][4]float64) string {
	var s strings.Builder
	s.WriteString("a,b,c,y")
	for _, row := range rows {
		for k, x := range row {
			fmt.Fprint(&s, "\n,,,"[k:k+1], u.unit[k]*(x+u.shift[k]))
		}
	}
	return s.String()
}

// drawRows has a target with a signal and noise of the given sizes.
func drawRows(r *rand.Rand, signal, noise float64) [][4]float64 {
	rows := make([][4]float64, 40)
	for j := range rows {
		a, b, c := r.NormFloat64(), r.NormFloat64(), r.NormFloat64()
		rows[j] = [4]float64{a, b, c, signal*(3*a-2*b+c/10) + noise*r.NormFloat64()}
	}
	return rows
}

func TestARegressionsVerdictAndSlopesDoNotDependOnShiftsOrUnits(t *testing.T) {
	r := rand.New(rand.NewPCG(25, 2))
	seen := map[bench.Status]bool{}
	for _, c := range []struct {
		problem string  // %g stands for the parameter
		given   float64 // a parameter in the target's unit
		rounded bool    // a default is rounded to three digits, which only a power of ten leaves the same
	}{
		{problem: "least-squares"}, {problem: "ridge"},
		{problem: "lasso", rounded: true}, {problem: "lasso:l1=%g", given: 20}, {problem: "lasso:l1=%g", given: 1e4},
		{problem: "huber", rounded: true}, {problem: "huber:delta=%g", given: 0.8},
		{problem: "cauchy", rounded: true}, {problem: "cauchy:scale=%g", given: 2},
		{problem: "box", rounded: true}, {problem: "box:lower=0"},
		{problem: "two-block-lasso", rounded: true}, {problem: "two-block-lasso:l1=%g", given: 1e4},
		{problem: "two-block-lasso:penalty=mcp,l1=%g", given: 20},
		{problem: "logistic"},
	} {
		methods := []string{"mb-adm", "mb-adm loss=0.2", "mb-adm:on-loss=hold loss=0.2", "mb-adm:mu=9,beta=30", "mb-adm rounds=12"}
		if strings.HasPrefix(c.problem, "two-block") {
			methods = []string{"classic-admm agents=2", "classic-admm agents=2 rounds=5"}
		}
		for _, method := range methods {
			// A fit that is noisy, exact, or to a constant.
			for _, size := range [][2]float64{{1, 1}, {1, 0}, {0, 0}} {
				rows := drawRows(r, size[0], size[1])
				if c.problem == "logistic" {
					for j := range rows {
						rows[j][3] = math.Copysign(1, rows[j][0]+r.NormFloat64())
					}
				}
				run := func(u columnUnits) (*bench.Result, []float64) {
					task := strings.Replace(c.problem, "%g", fmt.Sprint(c.given*u.unit[3]), 1)
					got := runFlags(t, fmt.Sprintf("agents=4 rounds=1500 problem=%s data=%s algorithm=%s", task, tableFile(t, u.table(rows)), method))
					slopes := floats.MulTo(make([]float64, 3), got.Solution[:3], u.unit[:3])
					if c.problem != "logistic" {
						floats.Scale(1/u.unit[3], slopes)
					}
					return got, slopes
				}
				var u columnUnits
				for k := range u.unit {
					u.unit[k], u.shift[k] = math.Pow(10, 24*r.Float64()-12), 1e7*r.NormFloat64()
					if c.rounded {
						u.unit[k] = math.Pow10(r.IntN(25) - 12)
					}
				}
				if c.problem == "box" { // one bound in the file's units serves all the features
					u.unit[1], u.unit[2] = u.unit[0], u.unit[0]
				}
				want, wantSlopes := run(columnUnits{unit: [4]float64{1, 1, 1, 1}})
				got, slopes := run(u)
				seen[want.Status] = true
				if got.Status != want.Status || want.Status != bench.Diverged && !floats.EqualApprox(slopes, wantSlopes, 1e-5) {
					t.Errorf("%s by %s on %v in %v: %s at %v, want %s at %v", c.problem, method, size, u, got.Status, slopes, want.Status, wantSlopes)
				}
			}
		}
	}
	if !seen[bench.Converged] || !seen[bench.Biased] || !seen[bench.Diverged] || !seen[bench.Unfinished] {
		t.Errorf("the runs ended only as %v", seen)
	}
}
