package reproduce

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

var radioStudy = Study{
	Name: "radio", Title: "Mota et al. (2012) on a shared radio, and a race by time and energy", authors: "Mota et al. (2012)",
	intro: "Mota et al. argue, without measuring it, that a radio makes synchronous agents take turns anyway, that TDMA's schedule is a colouring " +
		"which D-ADMM can use, and that contention is less energy-efficient. Here D-ADMM and MB-ADM, which is synchronous, both as published (on-loss=hold), " +
		"average one number on an IEEE 802.15.4 radio. A step takes 1 ms.\n\n" +
		"Then the methods that are exact under loss solve least squares to 1e-6 on each medium, on a geometric and a Barabási–Albert graph. " +
		"There is one draw of 16 agents, or with --full the median of five draws of 30. In each race a method's penalty or step " +
		"is tuned for the fewest rounds on those very draws. Under csma a radio never sleeps, so energy follows time.\n\n" + marks,
	parts: []func(*runner) error{radioTurns, raceOnRadios},
}

// perRound is the time and the energy of a round, in the median over a point's runs.
func perRound(s sweep.Summary) (seconds, joules float64) {
	return median(each(s.Rows, func(row work.Row) float64 { return row.SimSeconds / float64(row.Rounds) })),
		median(each(s.Rows, func(row work.Row) float64 {
			energy, _ := row.Measures.Get(named.Energy) // every run here has a radio
			return energy / float64(row.Rounds)
		}))
}

// radioTurns compares a round of the two published methods, on both media.
func radioTurns(rn *runner) error {
	const (
		byColor, synchronous = "d-admm:on-loss=hold", "mb-adm:on-loss=hold"
		oneNumber, fullFrame = "average", "average:dim=14"
	)
	graphs := []string{"ring", "grid", "geometric", "barabasi-albert"}[:sized(rn, 2, 4, 4)]
	table := report.Table{Title: "A round of the published methods", Header: []string{"graph", "medium", "problem", "D-ADMM", "MB-ADM"}}
	var times, energies, contention, fullTimes []float64
	for _, graph := range graphs {
		var seconds, joules []float64
		for _, c := range []struct{ medium, problem string }{{"tdma", oneNumber}, {"csma", oneNumber}, {"tdma", fullFrame}} {
			points, err := rn.sweep(sweep.Study{
				Base: bench.Experiment{Graph: graph, Agents: sized(rn, 9, 49, 196), Problem: c.problem, Medium: c.medium, Rounds: 100, Tol: new(0.0)},
				Vary: []bench.Axis{vary("algorithm", byColor, synchronous)}, Seeds: sized(rn, 1, 3, 9),
			})
			if err != nil {
				return err
			}
			row := []string{graph, c.medium, c.problem}
			for _, point := range points {
				t, e := perRound(point)
				seconds, joules, row = append(seconds, t), append(joules, e), append(row, fmt.Sprintf("%.4g ms, %.3g mJ", 1000*t, 1000*e))
			}
			table.Rows = append(table.Rows, row)
		}
		times, energies = append(times, seconds[0]/seconds[1]), append(energies, joules[0]/joules[1])
		contention = append(contention, joules[2]/joules[0], joules[3]/joules[1])
		fullTimes = append(fullTimes, seconds[4]/seconds[5])
	}
	rn.table(table)
	rn.claim(Claim{
		Statement: "Under TDMA a round of D-ADMM costs no more than a synchronous one", Claimed: "the schedule of the slots is a colouring that it can use",
		Measured: fmt.Sprintf("%s times the time, and %s times the energy", span("%.2f", times), span("%.2f", energies)),
		Test:     "both are under 1.05 on every graph", Holds: max(slices.Max(times), slices.Max(energies)) < 1.05,
		Reason: "An agent's step ended after its slot had begun, so it waited for a whole cycle.",
	})
	rn.claim(Claim{
		Statement: "Contention costs more energy", Claimed: "it is \"less energy-efficient\"",
		Measured: "a round under csma takes " + span("%.1f", contention) + " times the energy of one under tdma",
		Test:     "it is more for both methods on every graph", Holds: slices.Min(contention) > 1,
		Reason: "Where agents have many neighbours, a round under csma is so much shorter that it makes up for never sleeping.",
	})
	rn.claim(Claim{
		Statement: "D-ADMM's turns are free only if a frame and a step fit into one slot", Claimed: "14 numbers take 4.1 ms of the 5", Ours: true,
		Measured: "with 14 numbers its round takes " + span("%.1f", fullTimes) + " times as long as a synchronous one",
		Test:     "over 2 times on every graph", Holds: slices.Min(fullTimes) > 2,
	})
	return nil
}
