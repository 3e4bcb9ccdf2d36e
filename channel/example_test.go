package channel_test

import (
	"fmt"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
)

func Example() {
	network := channel.NewNetwork(topology.Numbered(2, [][2]int{{0, 1}}), &faults.Stack{}, channel.Options{Resends: true})
	links := network.NewSwitch(nil)

	out := &network.Ports(0)[0]
	out.Out, out.Posted = []float64{3.5}, true
	links.Send(0, 1, 0)
	links.Resend(0, 0)

	links.Lend(1, 0, false)
	fmt.Println("agent 1 has", network.Ports(1)[0].In)
	links.TakeBack(1)
	fmt.Println(links.Counts.Sent, "sent,", links.Counts.Delivered, "delivered,", links.Counts.Dropped[faults.CauseStale], "stale")
	// Output:
	// agent 1 has [3.5]
	// 2 sent, 1 delivered, 1 stale
}
