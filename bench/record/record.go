// Package record has observers that write a run down as it goes: its trace, each
// agent's state, the fate of every message, and its losses as a script to replay.
// They stream, so their memory does not grow with the run.
package record

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/sheet"
)

// Trace writes a row of CSV for each round, from round 0. The run's measures come last.
func Trace(w io.Writer) bench.Observer {
	out := csv.NewWriter(w)
	header := []string{"round", "sim_seconds", "error", "disagreement", "violation", "sent", "delivered", "dropped", "sent_bytes", "agents_up"}
	var last bench.Point // held back, as the last round may come twice
	write := func() error {
		p := &last
		cells := []string{
			strconv.Itoa(p.Round), sheet.Number(p.SimSeconds), sheet.Number(p.Error), sheet.Number(p.Disagreement), sheet.Number(p.Violation),
			whole(p.Sent), whole(p.Delivered), whole(p.Dropped), whole(p.SentBytes), strconv.Itoa(p.AgentsUp),
		}
		for measure := range p.Measures.All() {
			cells = append(cells, sheet.Measure(measure.Value))
		}
		return out.Write(cells)
	}
	headed := false
	return bench.Observer{
		Start: func(*bench.Setup) error {
			last, headed = bench.Point{}, false
			return nil
		},
		Round: func(p *bench.Progress) (err error) {
			p.TakeMeasures()
			if !headed {
				headings := slices.Clone(header)
				for measure := range p.Measures.All() {
					headings = append(headings, sheet.Text(measure.Name))
				}
				headed, err = true, out.Write(headings)
			} else if p.Round != last.Round {
				err = write()
			}
			last = p.Point
			return err
		},
		End: func(*bench.Result) error {
			if err := write(); err != nil {
				return err
			}
			return flush(out)
		},
	}
}

func agentNames(s *bench.Setup) []string {
	names := make([]string, s.Network.Len())
	for agent := range names {
		names[agent] = sheet.Text(s.Network.Name(agent))
	}
	return names
}

func whole(n int64) string { return strconv.FormatInt(n, 10) }

func flush(out *csv.Writer) error {
	out.Flush()
	return out.Error()
}
