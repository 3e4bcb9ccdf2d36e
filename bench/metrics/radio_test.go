package metrics_test

import (
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/metrics"
)

func TestARadiosMetricsEqualTheResult(t *testing.T) {
	run := metrics.NewRun()
	r, err := bench.Run(t.Context(), bench.Experiment{Agents: 12, Scheduler: "async", Medium: "csma", Rounds: 25}, run.Observer())
	if err != nil {
		t.Fatal(err)
	}
	m := r.Messages
	if m.DroppedBy["collision"] == 0 || m.DroppedBy["busy"] == 0 {
		t.Fatalf("the air is too quiet to test the counts: %+v", m)
	}
	expect(t, gather(t, run), map[string]float64{
		"messages_dropped_total/collision": float64(m.DroppedBy["collision"]), "messages_dropped_total/busy": float64(m.DroppedBy["busy"]),
		"messages_in_flight": float64(m.InFlight), "broadcast_bytes_total": float64(m.BroadcastBytes),
		"frames_total": float64(r.Radio.Frames), "airtime_seconds_total": r.Radio.AirtimeSeconds,
		"energy_joules_total": r.Radio.EnergyJoules, "worst_energy_joules_total": r.Radio.WorstEnergyJoules,
	})
}
