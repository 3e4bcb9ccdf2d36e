package channel_test

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/admmsim/admmsim/channel"
)

// Recording takes every message through the faults one by one, so it is the check on losses that are drawn ahead.
func TestLossesDrawnAheadAreThoseOfTheFaults(t *testing.T) {
	seeded(t, func(t *rapid.T) {
		options := rapid.SampledFrom([]channel.Options{{}, {GiveUp: 5 * ms}, {Resends: true}, {Resends: true, InOrder: true, GiveUp: 5 * ms}}).Draw(t, "options")
		seed := rapid.Uint64().Draw(t, "seed")
		loss := rapid.SampledFrom([][]string{nil, {"loss 0"}, {"loss 30%"}, {"loss 1"}}).Draw(t, "loss")
		oneByOne, ahead := newRig(t, kite, options, false, seed, loss...), newRig(t, kite, options, false, seed, loss...)
		ahead.network.Record = false
		for range 200 {
			agent, action := rapid.IntRange(0, kite.Len()-1).Draw(t, "agent"), rapid.IntRange(0, 9).Draw(t, "action")
			for _, r := range []*rig{oneByOne, ahead} {
				switch {
				case action == 9 && options.Resends:
					r.resend(agent)
				case action >= 7:
					r.network.SetDeaf(agent, action == 8)
					r.wait(ms)
				default:
					r.exchange(agent, false)
					r.send(agent)
				}
			}
			for link := range kite.Degree(agent) {
				if got, want := ahead.network.State(agent, link, ahead.now), oneByOne.network.State(agent, link, ahead.now); got != want {
					t.Fatalf("link %d of agent %d is %+v, want %+v", link, agent, got, want)
				}
			}
		}
		got, _ := ahead.counts()
		want, _ := oneByOne.counts()
		if got != want || !reflect.DeepEqual(ahead.network.Traffic(), oneByOne.network.Traffic()) {
			t.Fatalf("the counts are %+v, want %+v", got, want)
		}
	})
}
