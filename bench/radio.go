package bench

import (
	"errors"
	"slices"

	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/radio"
)

// Radio is what the agents' radios spent, a hub's included.
type Radio struct {
	Frames            int64   `json:"frames"` // retries and acknowledgements included
	AirtimeSeconds    float64 `json:"airtime_seconds"`
	EnergyJoules      float64 `json:"energy_joules"`
	WorstEnergyJoules float64 `json:"worst_energy_joules"` // of one agent

	// AgentJoules has each agent's energy, a hub's last. It is for figures, and is not stored.
	AgentJoules []float64 `json:"-"`
}

// newRadio sums up the use of a medium. The result shares its memory.
func newRadio(use *radio.Use) Radio {
	r := Radio{Frames: use.Frames, AirtimeSeconds: use.Airtime, WorstEnergyJoules: slices.Max(use.Energy), AgentJoules: use.Energy}
	for _, joules := range use.Energy {
		r.EnergyJoules += joules
	}
	return r
}

func (r Radio) appendMeasures(list []named.Number) []named.Number {
	return append(list,
		named.Number{Name: named.Frames, Value: float64(r.Frames)},
		named.Number{Name: named.Airtime, Value: r.AirtimeSeconds},
		named.Number{Name: named.Energy, Value: r.EnergyJoules},
		named.Number{Name: named.WorstEnergy, Value: r.WorstEnergyJoules})
}

var errRadioOnRealClock = errors.New("a shared radio runs only on the virtual clock: frames collide within microseconds, " +
	"which real timers cannot keep, and machines joined by --nats share no air; leave out --clock real and --nats, or --medium")

// planMedium binds the medium to the graph, and a hub if there is one. With a hub all hear all.
func (s *Setup) planMedium() (err error) {
	medium := s.Choices.Medium
	if medium.Name == choice.NoMedium {
		return nil
	}
	if s.Experiment.Clock == "real" {
		return choice.FlagError("medium", medium.Name, errRadioOnRealClock)
	}
	network := s.Graph
	if s.Algorithm.Hub {
		network = withHub(s.Graph, nil)
	}
	s.medium, err = medium.Model.Plan(network, s.Algorithm.Hub, *s.Experiment.Seed)
	return choice.FlagError("medium", medium.Name, err)
}
