package network

import (
	"math/rand/v2"
	"testing"
)

func TestTheFirstDrawIsKeptOnRequestThoughItIsDisconnected(t *testing.T) {
	connected := func(m Model) (count int) {
		for seed := range uint64(20) {
			g, err := m.Build(Source{Agents: 200, Rand: rand.New(rand.NewPCG(seed, 1))})
			if err != nil {
				t.Fatal(err)
			}
			if g.connected() {
				count++
			}
		}
		return count
	}
	for _, model := range []func(redrawing) Model{
		func(r redrawing) Model { return &erdosRenyi{0.025, r} },
		func(r redrawing) Model { return &wattsStrogatz{2, 0.8, r} },
		func(r redrawing) Model { return &geometric{0.11, r} },
	} {
		if first, redrawn := connected(model(redrawing{"first"})), connected(model(redrawing{})); first > 15 || redrawn != 20 {
			t.Errorf("%T: of 20 graphs, %d first draws are connected, and %d that are drawn again", model(redrawing{}), first, redrawn)
		}
	}
}
