package report_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/report"
)

// A page of your own, with a figure that the usual report lacks.
func Example() {
	result, err := bench.Run(context.Background(), bench.Experiment{Agents: 5, Loss: []string{"20%"}})
	if err != nil {
		log.Fatal(err)
	}
	curve := report.Series{Name: "mb-adm"}
	for _, point := range result.Trace {
		curve.X, curve.Y = append(curve.X, float64(point.Delivered)), append(curve.Y, point.Error)
	}
	page := report.Page{Title: "What arrives", Command: result.Experiment.Command(), Figures: []report.Figure{{
		Name: "delivered", XLabel: "messages delivered", YLabel: "relative error", LogY: true, Series: []report.Series{curve},
	}}}

	dir, err := os.MkdirTemp("", "report")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	if err := page.Save(dir); err == nil {
		figures, _ := os.ReadDir(filepath.Join(dir, "figures"))
		fmt.Println(figures[0].Name(), figures[1].Name())
	}
	// Output: delivered.pdf delivered.svg
}
