package radio

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
)

func randomGraph(r *rand.Rand, n int, p float64) *topology.Graph {
	names := make([]string, n)
	var edges [][2]int
	for i := range n {
		names[i] = fmt.Sprint(i)
		for j := range i {
			if r.Float64() < p {
				edges = append(edges, [2]int{j, i})
			}
		}
	}
	return topology.New(names, edges)
}

func TestNoAgentsWithinTwoHopsShareASlot(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		g := randomGraph(r, 1+r.IntN(40), r.Float64()*r.Float64())
		plan, err := NewTDMA().Plan(g, false, 1)
		if err != nil {
			t.Fatal(err)
		}
		for i := range g.Len() {
			slots := []int{plan.Slots[i]}
			for _, j := range g.Neighbors(i) {
				slots = append(slots, plan.Slots[j])
			}
			if slices.Sort(slots); len(slices.Compact(slots)) != g.Degree(i)+1 {
				t.Fatalf("agent %d and its neighbours %v share some of the slots %v", i, g.Neighbors(i), plan.Slots)
			}
		}
	}
}

// fates is a link layer that only takes notes.
type fates []string

func (f *fates) Settle(m Message, cause faults.Cause, now time.Duration) {
	*f = append(*f, fmt.Sprint(m.Place, cause, now))
}

func (f *fates) Deaf(int32) bool { return false }

func TestWhereAllHearAllTheShortCutChangesNoFate(t *testing.T) {
	const n = 12
	run := func(plan *Plan) (got fates) {
		radio, r := plan.NewRadio(&got, n*n), rand.New(rand.NewPCG(2, 2))
		var now time.Duration
		for round := range uint32(20) {
			for place := range int32(n * n) {
				if from, to := place/n, place%n; from != to {
					radio.Send(from, Message{To: to, Place: place, Number: round, Bytes: r.Int32N(150), Alike: from % 2}, now)
				}
			}
			for radio.Busy() {
				now = radio.Next()
				radio.Advance(now)
			}
		}
		return got
	}
	g, model := randomGraph(rand.New(rand.NewPCG(1, 1)), n, 1), NewCSMA()
	model.Retries = 2
	short, err := model.Plan(g, true, 1)
	if err != nil {
		t.Fatal(err)
	}
	long := *short
	long.hearers = make([][]int32, n)
	for i := range long.hearers {
		for _, j := range g.Neighbors(i) {
			long.hearers[i] = append(long.hearers[i], int32(j))
		}
	}
	if got, want := run(short), run(&long); len(got) != 20*n*(n-1) || !slices.Equal(got, want) {
		t.Errorf("%d fates differ from the %d with an ear for each agent", len(got), len(want))
	}
}

func TestALockedFrameIsHarmedOnlyAmongTwoOthersOrMore(t *testing.T) {
	for _, c := range []struct {
		others  []frame // after one from 0 to 100
		damage  float64
		drowned bool
	}{
		{others: []frame{{1, 10, 50}, {2, 50, 200}}},
		{others: []frame{{1, 10, 50}, {2, 40, 200}, {3, 90, 200}}, damage: 20 * harm[2]},
		{others: []frame{{1, 10, 200}, {2, 40, 200}, {3, 70, 80}}, damage: 50*harm[2] + 10*harm[3]},
		{others: []frame{{1, 0, 9}, {2, 0, 9}, {3, 0, 9}, {4, 8, 20}}, drowned: true},
	} {
		var e ear
		for _, f := range slices.Insert(c.others, 0, frame{0, 0, 100}) {
			e.hear(f)
		}
		if off := e.damage - c.damage; c.drowned != (e.lockedTo == nobody) || !c.drowned && off*off > 1e-20 {
			t.Errorf("among %v it is %+v, want the damage %g", c.others, e, c.damage)
		}
	}
}
