package cluster

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/nats-io/nats.go"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/remote"
)

const (
	outboundQueue = 1024 // packets; agents wait when it is full
	inboundQueue  = 4096 // batches; NATS drops what does not fit
)

// bridge joins a site's cut links to NATS subjects. Packets go at most once, as
// on any network, and it counts those that never come.
type bridge struct {
	cluster *Cluster
	plan    *invitation
	owners  []int
	out, in chan linklayer.Packet
	reports chan<- remote.Report
	arrived chan *nats.Msg
	sub     *nats.Subscription

	lost    []atomic.Bool // by site
	stopped chan struct{} // closed when the site's agents have stopped
	running sync.WaitGroup
	tally   tally
	held    int64 // packets that came after the agents had stopped
}

// tally counts packets by the other site: those sent there, and those from
// there that have either come or been counted as dropped.
type tally struct{ Sent, Seen []int64 }

// openBridge listens for packets. It sends its counts and failures to reports,
// which must be read until it has finished.
func (c *Cluster) openBridge(plan *invitation, owners []int, reports chan<- remote.Report) (b *bridge, err error) {
	b = &bridge{
		cluster: c, plan: plan, owners: owners, reports: reports,
		out: make(chan linklayer.Packet, outboundQueue), in: make(chan linklayer.Packet), arrived: make(chan *nats.Msg, inboundQueue),
		lost: make([]atomic.Bool, plan.Sites), stopped: make(chan struct{}),
		tally: tally{make([]int64, plan.Sites), make([]int64, plan.Sites)},
	}
	b.sub, err = c.conn.ChanSubscribe(plan.subject(plan.Site, "packets"), b.arrived)
	return b, err
}

func (b *bridge) start(ctx context.Context) {
	b.running.Go(b.forward)
	b.running.Go(func() { b.admit(ctx) })
}

// finish stops the bridge. Call it once the agents have stopped.
func (b *bridge) finish() {
	close(b.stopped)
	close(b.out)
	b.running.Wait()
	unsubscribe(b.sub)
}

// forward sends whatever has gathered, a batch to a site, and never waits for
// more: batches grow by themselves when the agents outrun it.
func (b *bridge) forward() {
	batches := make([][]byte, b.plan.Sites)
	flush := func(site int) {
		if len(batches[site]) > 0 {
			b.publish(site, batches[site])
			batches[site] = batches[site][:0]
		}
	}
	for p := range b.out {
		runtime.Gosched() // for the agents that are about to send
		room, toLostSites := b.cluster.maxMessageBytes(), int64(0)
		for more := len(b.out); ; more-- {
			site, size := b.owners[p.To], packetSize(&p)
			switch {
			case b.lost[site].Load():
				toLostSites++
			case batchHeader+size > room:
				b.reports <- remote.Report{Failure: b.cluster.oversized("a message between two agents", batchHeader+size).Error()}
			default:
				if len(batches[site])+size > room {
					flush(site)
				}
				if len(batches[site]) == 0 {
					batches[site] = appendHeader(batches[site], b.plan.Site, b.tally.Sent[site])
				}
				batches[site] = appendPacket(batches[site], &p)
				b.tally.Sent[site]++
			}
			if more == 0 {
				break
			}
			p = <-b.out
		}
		for site := range batches {
			flush(site)
		}
		b.drop(faults.CauseCrash, toLostSites)
	}
	for site, sent := range b.tally.Sent {
		if site != b.plan.Site {
			b.publish(site, appendHeader(nil, b.plan.Site, sent))
		}
	}
}

// publish fails when the server has been away for long. The receiver then
// finds a gap, as for any other batch that is dropped.
func (b *bridge) publish(site int, data []byte) {
	_ = b.cluster.conn.Publish(b.plan.subject(site, "packets"), data)
}

func (b *bridge) drop(cause faults.Cause, packets int64) {
	if packets > 0 {
		b.reports <- remote.Report{Counts: dropped(cause, packets)}
	}
}

// dropped is the change in the message counts when packets in flight are dropped.
func dropped(cause faults.Cause, packets int64) channel.Counts {
	c := channel.Counts{InFlight: -packets}
	c.Dropped[cause] = packets
	return c
}

// admit takes batches until the agents have stopped and every other site has
// sent its last batch, so that a packet still on its way is not taken for a drop.
func (b *bridge) admit(ctx context.Context) {
	gone := make([]bool, b.plan.Sites)
	gone[b.plan.Site] = true
	for running := true; running; {
		select {
		case m := <-b.arrived:
			b.take(m.Data, gone)
		case <-b.stopped:
			running = false
		}
	}
	ctx, cancel := context.WithTimeout(ctx, b.plan.Patience/2)
	defer cancel()
	for site := range gone {
		for !gone[site] && !b.lost[site].Load() {
			select {
			case m := <-b.arrived:
				b.take(m.Data, gone)
			case <-ctx.Done():
				return
			}
		}
	}
}

func (b *bridge) take(data []byte, gone []bool) {
	got, err := parseBatch(data)
	if err != nil || got.from >= len(gone) {
		b.reports <- remote.Report{Failure: errMalformedBatch.Error()}
		return
	}
	seen := &b.tally.Seen[got.from]
	if b.lost[got.from].Load() || got.before < *seen {
		return // a batch that was overtaken is already counted as dropped
	}
	b.drop(faults.CauseNetwork, got.before-*seen)
	*seen = got.before + int64(len(got.packets))
	gone[got.from] = len(got.packets) == 0
	for _, p := range got.packets {
		select {
		case b.in <- p:
		case <-b.stopped:
			b.held++
		}
	}
}
