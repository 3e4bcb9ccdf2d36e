package linklayer_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/linklayer"
)

const ms = time.Millisecond

// rig drives a network by hand. Every payload says who sent it, to whom and
// with which number, and has a length that varies with the number.
type rig struct {
	rapid.TB
	graph    *topology.Graph
	network  *linklayer.Network
	switches []*linklayer.Switch // by agent
	distinct []*linklayer.Switch
	now      time.Duration
	sent     []int // by agent
	conns    []linklayer.Conn
	mail     []*linklayer.Mail // by agent: as it was last handed over
	read     [][]int           // by agent and link: the number of the last message handed over
}

// parseFaults takes faults as "kind text".
func parseFaults(t rapid.TB, texts []string) []faults.Fault {
	var list []faults.Fault
	for _, text := range texts {
		kind, text, _ := strings.Cut(text, " ")
		f, err := faults.Parse(faults.Kind(kind), text)
		if err != nil {
			t.Fatal(err)
		}
		list = append(list, f)
	}
	return list
}

// newRig gives each agent its own switch, if apart.
func newRig(t rapid.TB, g *topology.Graph, options linklayer.Options, apart bool, seed uint64, texts ...string) *rig {
	stack, err := faults.NewStack(faults.Network{Agents: g.Len(), Neighbors: g.Neighbors}, seed, parseFaults(t, texts)...)
	if err != nil {
		t.Fatal(err)
	}
	options.Record = true
	r := &rig{TB: t, graph: g, network: linklayer.NewNetwork(g, stack, options), sent: make([]int, g.Len())}
	for agent := range g.Len() {
		r.conns = append(r.conns, r.network.Connect(agent))
		r.mail = append(r.mail, &linklayer.NewMails([]int{g.Degree(agent)})[0])
		if apart {
			r.distinct = append(r.distinct, r.network.NewSwitch(func(p linklayer.Packet) { r.switches[p.To].Accept(p) }))
		} else if agent == 0 {
			r.distinct = append(r.distinct, r.network.NewSwitch(nil))
		}
		r.switches, r.read = append(r.switches, r.distinct[len(r.distinct)-1]), append(r.read, make([]int, g.Degree(agent)))
	}
	return r
}

func payload(from, to, number int) []float64 {
	return slices.Repeat([]float64{float64(from), float64(to), float64(number)}, 1+number%3)
}

func (r *rig) send(agent int) {
	r.sent[agent]++
	mail := r.mail[agent]
	for link, to := range r.graph.Neighbors(agent) {
		slot := &mail.Slots[link]
		slot.Payload = append(slot.Payload[:0], payload(agent, to, r.sent[agent])...)
		slot.Header = append(slot.Header[:0], int64(r.sent[agent]))
		slot.Full = true
	}
	mail.Step = r.sent[agent]
	r.switches[agent].Transmit(agent, mail, r.now)
}

func (r *rig) wait(d time.Duration) {
	r.now += d
	for _, s := range r.distinct {
		s.Deliver(r.now)
	}
}

// exchange hands an agent its mail, and plays the agent's part: it sends it back.
func (r *rig) exchange(agent int, opening bool) {
	r.switches[agent].Hand(agent, r.mail[agent], r.now, opening)
	r.conns[agent].Out <- <-r.conns[agent].In
	r.mail[agent] = r.network.Collect(agent)
}

// receive checks what is fresh in an agent's mail. That finds a buffer that was
// used again while a port or a packet held it.
func (r *rig) receive(agent int) {
	waiting := r.network.Waiting(agent)
	r.exchange(agent, false)
	mail := r.mail[agent]
	for link, from := range r.graph.Neighbors(agent) {
		if !mail.Fresh[link] {
			continue
		}
		m := channel.Message{Payload: mail.Payloads[link], Header: mail.Headers[link]}
		number, last := int(mail.Steps[link]), r.read[agent][link]
		if !slices.Equal(m.Payload, payload(from, agent, number)) || !slices.Equal(m.Header, []int64{int64(number)}) {
			r.Fatalf("agent %d got %+v as message %d from %d", agent, m, number, from)
		}
		if number <= last || r.network.InOrder && number != last+1 {
			r.Fatalf("agent %d got message %d after message %d", agent, number, last)
		}
		r.read[agent][link] = number
		waiting--
	}
	if waiting != 0 {
		r.Fatalf("agent %d was told of %d more fresh messages than it got", agent, waiting)
	}
}

func (r *rig) counts() (c channel.Counts, events []channel.Event) {
	for _, s := range r.distinct {
		c.Add(&s.Counts)
		events = append(events, s.Events...)
	}
	return c, events
}

func (r *rig) checkCounts() {
	c, events := r.counts()
	if ended := c.Delivered + c.TotalDropped(); c.Sent+c.Duplicated != ended+c.InFlight || c.InFlight < 0 || ended != int64(len(events)) {
		r.Fatalf("%d events and the counts %+v", len(events), c)
	}
}

var (
	pair = topology.Numbered(2, [][2]int{{0, 1}})
	kite = topology.Numbered(4, [][2]int{{0, 1}, {1, 2}, {0, 2}, {2, 3}})

	// These faults end at one hour.
	someFaults = rapid.SliceOfN(rapid.SampledFrom([]string{
		"loss independent:p=0.4,for=1h", "loss burst:rate=0.3,for=1h", "delay 2ms", "delay exp:mean=3ms", "fault duplicate:p=0.5",
		"fault jitter:max=9ms,p=0.5", "fault bandwidth:rate=100kbit,queue=2", "fault flap:up=5ms,down=5ms,for=1h",
		"fault partition:agents=0,for=20ms", "fault corrupt:p=0.2,checksum=true,for=1h",
	}), 0, 4)
)

// seeded checks a property on the same cases in every run of the tests.
func seeded(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			if err := f.Value.Set(value); err != nil {
				t.Fatal(err)
			}
		}
	}
	rapid.Check(t, property)
}

func drawRig(t *rapid.T, options linklayer.Options) *rig {
	return newRig(t, kite, options, rapid.Bool().Draw(t, "apart"), rapid.Uint64().Draw(t, "seed"), someFaults.Draw(t, "someFaults")...)
}

// play takes random actions, and checks the counts after each.
func (r *rig) play(t *rapid.T, step func(agent int)) {
	agent := func(t *rapid.T) int { return rapid.IntRange(0, r.graph.Len()-1).Draw(t, "agent") }
	t.Repeat(map[string]func(*rapid.T){
		"step":   func(t *rapid.T) { step(agent(t)) },
		"all":    func(*rapid.T) { r.everyone(step) },
		"resend": func(t *rapid.T) { r.resend(agent(t)) },
		"wait":   func(t *rapid.T) { r.wait(time.Duration(rapid.IntRange(0, 8).Draw(t, "ms")) * ms) },
		"deaf":   func(t *rapid.T) { r.network.SetDeaf(agent(t), rapid.Bool().Draw(t, "deaf")) },
		"":       func(*rapid.T) { r.checkCounts() },
	})
}

func (r *rig) everyone(do func(agent int)) {
	for agent := range r.graph.Len() {
		do(agent)
	}
}

func (r *rig) resend(agent int) { r.switches[agent].Resend(agent, r.now) }

// calm ends the faults, and has everyone resend once.
func (r *rig) calm() {
	r.everyone(func(agent int) { r.network.SetDeaf(agent, false) })
	r.wait(time.Hour)
	r.everyone(r.resend)
	r.wait(time.Hour)
}

func TestOnlyNewerMessagesAreHandedOverAndAResendBringsTheNewest(t *testing.T) {
	seeded(t, func(t *rapid.T) {
		r := drawRig(t, linklayer.Options{Resends: true})
		r.play(t, func(agent int) { r.receive(agent); r.send(agent) })
		r.calm()
		r.everyone(r.receive)
		for agent, read := range r.read {
			for link, from := range kite.Neighbors(agent) {
				if read[link] != r.sent[from] {
					t.Fatalf("agent %d has message %d of %d from %d", agent, read[link], r.sent[from], from)
				}
			}
		}
	})
}

func TestLinksThatKeepOrderSkipNothingAndNeverDeadlock(t *testing.T) {
	seeded(t, func(t *rapid.T) {
		r := drawRig(t, linklayer.Options{Resends: true, InOrder: true})
		step := func(agent int) {
			if r.network.Waiting(agent) == kite.Degree(agent) {
				r.receive(agent)
				r.send(agent)
			}
		}
		r.everyone(r.send)
		r.play(t, step)
		slowest := slices.Min(r.sent)
		r.calm()
		if r.everyone(step); slices.Min(r.sent) == slowest {
			t.Fatalf("after a resend in the calm the agents have taken %v steps", r.sent)
		}
	})
}

func TestWhatIsStillInFlightIsFoundAtTheClose(t *testing.T) {
	seeded(t, func(t *rapid.T) {
		r := drawRig(t, linklayer.Options{Resends: true})
		r.play(t, r.send)
		var held int64
		for _, s := range r.distinct {
			count, events := s.InFlight()
			held, s.Events = held+count, append(s.Events, events...)
		}
		if c, events := r.counts(); held != c.InFlight || int64(len(events)) != c.Sent+c.Duplicated {
			t.Fatalf("found %d and %d events; the counts are %+v", held, len(events), c)
		}
	})
}

func TestOtherFaultsAndTheOrderOfSendingMoveNoLoss(t *testing.T) {
	lost := func(r *rig, order []int) (losses []string) {
		for range 20 {
			for _, agent := range order {
				r.send(agent)
			}
			r.wait(ms)
		}
		_, events := r.counts()
		for _, e := range events {
			if e.Cause == faults.CauseLoss {
				losses = append(losses, fmt.Sprint(e.From, e.To, e.Number))
			}
		}
		slices.Sort(losses)
		return losses
	}
	seeded(t, func(t *rapid.T) {
		seed, order := rapid.Uint64().Draw(t, "seed"), []int{0, 1, 2, 3}
		loss := rapid.SampledFrom([]string{"loss 30%", "loss gilbert-elliott:p=0.3,r=0.3"}).Draw(t, "loss")
		others := rapid.SliceOf(rapid.SampledFrom([]string{"delay exp", "fault duplicate", "fault jitter", "fault noise", "fault quantize"})).Draw(t, "others")
		want := lost(newRig(t, kite, linklayer.Options{}, false, seed, loss), order)
		got := lost(newRig(t, kite, linklayer.Options{}, true, seed, append(others, loss)...), rapid.Permutation(order).Draw(t, "order"))
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Fatalf("lost %v, and alone %v", got, want)
		}
	})
}

func TestAMessageThatComesDuringAStepWaitsForTheNext(t *testing.T) {
	r := newRig(t, pair, linklayer.Options{}, false, 1)
	r.send(0)
	r.switches[1].Hand(1, r.mail[1], 0, false)
	mail := <-r.conns[1].In
	r.send(0)
	if seen := mail.Payloads[0]; !slices.Equal(seen, payload(0, 1, 1)) || r.network.Waiting(1) != 1 {
		t.Errorf("the agent saw %v, and has %d waiting", seen, r.network.Waiting(1))
	}
}

func TestALinkHoldsNoMoreThanItsLimit(t *testing.T) {
	r := newRig(t, pair, linklayer.Options{}, false, 1, "delay 1h")
	for range linklayer.QueueLimit + 7 {
		r.send(0)
	}
	if c, _ := r.counts(); c.InFlight != linklayer.QueueLimit || c.Dropped[faults.CauseQueue] != 7 {
		t.Errorf("the counts are %+v", c)
	}
}

func TestJitterReordersAndAnOvertakenMessageIsStale(t *testing.T) {
	// Of two messages sent 5 ms apart under 10 ms of jitter, (1 − 5/10)²/2 swap.
	const pairs = 4000
	r := newRig(t, pair, linklayer.Options{}, false, 1, "fault jitter:max=10ms")
	for range pairs {
		r.send(0)
		r.wait(5 * ms)
		r.send(0)
		r.wait(time.Second)
	}
	if c, _ := r.counts(); c.Dropped[faults.CauseStale] < 420 || c.Dropped[faults.CauseStale] > 580 {
		t.Errorf("%d were overtaken, want %d ± 21", c.Dropped[faults.CauseStale], pairs/8)
	}
}

func TestANeighbourIsSilentFromTheTimeoutUntilItSpeaks(t *testing.T) {
	r := newRig(t, pair, linklayer.Options{GiveUp: 10 * ms}, false, 1)
	var silent []bool
	look := func() { r.receive(1); silent = append(silent, r.mail[1].Silent[0]) }
	r.send(0)
	look()
	r.wait(10*ms - 1)
	look()
	r.wait(1)
	look()
	r.send(0)
	look()
	if want := []bool{false, false, true, false}; !slices.Equal(silent, want) {
		t.Errorf("silent: %v, want %v", silent, want)
	}
}

func TestAfterAmnesiaACopyIsFreshUnlessLinksKeepOrder(t *testing.T) {
	for _, inOrder := range []bool{false, true} {
		r := newRig(t, pair, linklayer.Options{Resends: true, InOrder: inOrder}, false, 1)
		r.send(0)
		r.receive(1)
		r.network.Forget(1)
		r.resend(0)
		if fresh := r.network.Waiting(1) == 1; fresh == inOrder {
			t.Errorf("in order %v: the copy is fresh: %v", inOrder, fresh)
		}
	}
}

func TestAStepWithNothingNewResendsToThoseGivenUp(t *testing.T) {
	r := newRig(t, pair, linklayer.Options{Resends: true, GiveUp: 10 * ms}, false, 1, "fault link-down:for=1ms")
	r.send(0)
	var heard []int
	for range 2 {
		r.wait(5 * ms)
		r.receive(0)
		r.switches[0].Transmit(0, r.mail[0], r.now)
		heard = append(heard, r.network.Waiting(1))
	}
	if want := []int{0, 1}; !slices.Equal(heard, want) {
		t.Errorf("fresh messages before and after giving up: %v, want %v", heard, want)
	}
}

func TestAFirstStepPutsOffTheNewestOfWhatCameEarly(t *testing.T) {
	for early := 1; early <= 2; early++ {
		r := newRig(t, pair, linklayer.Options{Resends: true, InOrder: true}, false, 1)
		for range early {
			r.send(0)
		}
		s := r.switches[1]
		r.exchange(1, true)
		r.resend(0)
		if state := r.network.State(1, 0, 0); !state.Waiting || int(state.Seen) != early || int(s.Counts.Delivered) != early {
			t.Errorf("of %d early messages %d were delivered, leaving %+v", early, s.Counts.Delivered, state)
		}
	}
}

func TestAPipeGivesMessagesTheFatesThatALinkDoes(t *testing.T) {
	const messages = 50
	texts := []string{"loss 30%", "delay exp:mean=3ms", "fault duplicate:p=0.5", "fault bandwidth:rate=500kbit,queue=50"}
	r := newRig(t, pair, linklayer.Options{}, false, 7, texts...)
	for range messages {
		r.send(0)
	}
	for s := r.switches[0]; s.Counts.InFlight > 0; {
		r.wait(s.Next() - r.now)
	}
	var want []string
	for _, e := range r.switches[0].Events {
		if e.Fate == channel.Delivered || e.Cause == faults.CauseStale {
			want = append(want, fmt.Sprint(e.Step, e.Bytes, e.At))
		}
	}
	synctest.Test(t, func(t *testing.T) {
		in, out, start := make(chan channel.Message, messages), make(chan channel.Message), time.Now()
		for number := 1; number <= messages; number++ {
			in <- channel.Message{Payload: payload(0, 1, number), Header: []int64{0}}
		}
		close(in)
		list, failure := parseFaults(t, texts), make(chan error, 1)
		go func() { failure <- channel.Pipe(t.Context(), in, out, 7, list...) }()
		var got []string
		for m := range out {
			got = append(got, fmt.Sprint(m.Step, m.Bytes, time.Since(start)))
		}
		if err := <-failure; err != nil || len(got) < messages/2 || !slices.Equal(got, want) {
			t.Errorf("the pipe gave %v (%v), and the link %v", got, err, want)
		}
	})
}
