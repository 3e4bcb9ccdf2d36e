package reproduce

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

func TestSavedCommandsRepeatTheirRuns(t *testing.T) {
	found, err := Study{parts: []func(*runner) error{shiSharedCosts}}.run(t.Context(), Options{}, quick)
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := found.Save("."); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(read(t, "runs.csv"))).ReadAll()
	if err != nil || len(rows) != 4 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		var e bench.Experiment
		for _, flag := range strings.Split(row[5], " --")[1:] {
			key, value, given := strings.Cut(flag, " ")
			if !given {
				value = "true"
			}
			if err := e.Set(key, value); err != nil {
				t.Fatal(err)
			}
		}
		again, err := bench.Run(t.Context(), e)
		if err != nil {
			t.Fatal(err)
		}
		if want, _ := strconv.ParseFloat(row[3], 64); again.Error != want {
			t.Errorf("%s ends at %g, and runs.csv has %s", row[5], again.Error, row[3])
		}
	}
}

func TestAClaimThatFailsIsReportedAsSuch(t *testing.T) {
	found, dir := Findings{Claims: []Claim{{Statement: "Up is up", Holds: true}, {Statement: "Up is down"}}}, t.TempDir()
	if err := found.Save(dir); err != nil {
		t.Fatal(err)
	}
	if page := read(t, filepath.Join(dir, "report.html")); !strings.Contains(page, "Does not hold: Up is down") || !strings.Contains(page, "1 of 2") {
		t.Error("the report hides the claim that fails")
	}
	var stored Findings
	if err := json.Unmarshal([]byte(read(t, filepath.Join(dir, "claims.json"))), &stored); err != nil || !slices.Equal(stored.Claims, found.Claims) {
		t.Errorf("claims.json has %+v, %v", stored.Claims, err)
	}
}

func TestWhatWeAddIsCountedApartFromTheAuthorsClaims(t *testing.T) {
	found, err := Study{authors: "Newton (1687)", parts: []func(*runner) error{func(rn *runner) error {
		rn.claim(Claim{Statement: "Pears rise", Ours: true, Reason: "They are heavy."})
		rn.claim(Claim{Statement: "Apples fall", Holds: true, Reason: "Unused."})
		return nil
	}}}.run(t.Context(), Options{}, quick)
	if err != nil {
		t.Fatal(err)
	}
	if first := found.Claims[0]; first.Ours || first.Reason != "" {
		t.Errorf("the first claim is %+v", first)
	}
	page := found.page()
	want := []report.Fact{{Name: "Claimed by Newton (1687)", Value: "1 of 1 hold"}, {Name: "Added by this project", Value: "0 of 1 hold"}}
	if !slices.Equal(page.Facts[:2], want) || len(page.Tables) != 2 || page.Notes[0] != "Does not hold: Pears rise (added by this project). They are heavy." {
		t.Errorf("the report has %v, %d tables and the notes %q", page.Facts, len(page.Tables), page.Notes)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	raw, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

func TestACancelledStudyGivesNoVerdicts(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if found, err := asyncStudy.Run(ctx, Options{Progress: cancel}); found != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", found, err)
	}
}

func TestLinearConvergenceIsToldFromAPowerLaw(t *testing.T) {
	run := func(errorAt func(k float64) float64) (row work.Row) {
		for k := 1; k <= 3000; k++ {
			row.Trace = append(row.Trace, bench.Point{Round: k, Error: errorAt(float64(k))})
		}
		return row
	}
	linear := run(func(k float64) float64 { return math.Pow(0.9, k) })
	if rate := rateOf(linear); !floating.Near(rate, 0.9, 1e-9) || !linearClaim("", bendOf(linear)).Holds {
		t.Errorf("0.9ᵏ has the rate %g and the bend %g", rate, bendOf(linear))
	}
	for _, power := range []float64{1, 3, 6} {
		if c := linearClaim("", bendOf(run(func(k float64) float64 { return math.Pow(k, -power) }))); c.Holds {
			t.Errorf("1/k^%g passes for linear: %s", power, c.Measured)
		}
	}
}

func TestValleyFindsTheBottom(t *testing.T) {
	for _, want := range []float64{0.04, 0.17, 0.9} {
		if at, _ := valley(0.03, 1, 20, func(x float64) float64 { return math.Abs(x - want) }); !floating.Near(at/want, 1, 1e-3) {
			t.Errorf("found %g, want %g", at, want)
		}
	}
}
