package faults_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/text"
)

func (r *rig) delivers(t *testing.T, from, to int, now time.Duration, p float64) {
	t.Helper()
	happens(t, fmt.Sprintf("delivery from %d to %d at %v", from, to, now), p, func() bool { return !r.lost(from, to, now) })
}

func TestEachLinkDeliversAsTheTableSays(t *testing.T) {
	r := three().with(t, "loss measured:file=testdata/delivery.txt")
	for link, p := range map[[2]int]float64{{0, 1}: 0.9, {1, 0}: 0.5, {1, 2}: 0.25, {2, 1}: 1, {2, 0}: 0} {
		r.delivers(t, link[0], link[1], 0, p)
	}
	if !r.noted(`nothing was ever heard on 1 link of the graph ("2>0")`) {
		t.Errorf("notes: %q", r.notes)
	}
	r = three().reading("from,to,loss\n0,1,10%\n0,1,30%\n1,2,0\n0,2,0\n").with(t, "loss measured:file=f")
	r.delivers(t, 1, 0, 0, 0.8)
	if !r.noted("averaged 1") || !r.noted("serves for both") {
		t.Errorf("notes: %q", r.notes)
	}
}

func TestAK7TraceIsReplayedVolleyByVolley(t *testing.T) {
	const trace = "loss measured:file=testdata/trace.k7"
	r := three().with(t, trace+",channel=11")
	r.delivers(t, 0, 2, 0, 0.5)              // a late row belongs to its measurement
	r.delivers(t, 2, 0, 0, 0.6)              // the first measurement holds from the start
	r.delivers(t, 0, 1, 10*time.Minute-1, 1) // and until the next
	r.delivers(t, 0, 1, 10*time.Minute, 0.6)
	r.delivers(t, 0, 2, 10*time.Minute, 0) // no row: nothing was heard
	r.delivers(t, 0, 2, 100*time.Hour, 0.3)
	if patience := r.stack.Outlook().Patience; patience < 10*time.Minute {
		t.Errorf("a link is dead for ten minutes, and the patience is %v", patience)
	}
	three().with(t, trace).delivers(t, 0, 1, 0, (1+0.2)/2)
	three().with(t, trace+",channel=11,speed=600,at=5s").delivers(t, 0, 1, 6*time.Second, 0.6)
}

func TestALinksMeanInAK7TraceCountsTheVolleysThatItMissed(t *testing.T) {
	raw, err := os.ReadFile("testdata/trace.k7")
	if err != nil {
		t.Fatal(err)
	}
	found, err := links.ReadDelivery(&text.File{Path: "trace.k7", Text: string(raw)}, links.Delivery{})
	if err != nil || len(found.Links) != 4 {
		t.Fatal(found, err)
	}
	links := found.Links
	for i, want := range []float64{(1 + 0.2 + 0.6) / 4, (0.5 + 0.3) / 4, 0.8, 0.6} {
		near(t, fmt.Sprint(links[i]), links[i].Value, want, 1e-15)
	}
}

func cities() *rig { return &rig{names: []string{"lima", "oslo", "pune"}} }

func TestALatencyTableIsReadInEachOfItsShapes(t *testing.T) {
	for _, c := range []struct {
		r               *rig
		content, params string
		there, back     float64 // between agents 0 and 1
	}{
		{cities(), "from/to,oslo,lima,pune\noslo,0,110,65.5\nlima,112,0,160\npune,66,161,0\n", "", 112, 110},
		{cities(), ";lima;oslo;pune\npune;1;2;-\nlima;-;7,5;3\noslo;8 ms;-;4\n", "", 7.5, 8},
		{cities(), "lima oslo pune\n0 5 1\n6 0 1\n1 1 0\n", "", 5, 6},
		{cities(), "lima,0,5,1\noslo,6,0,1\npune,1,1,0\n", ",round-trip=true", 2.5, 3},
		{cities(), "lima,oslo,pune\nlima,0,5,1\noslo,6,0,1\npune,1,1,0\n", "", 5, 6},
		{cities(), "lima oslo 5\noslo pune 2\nlima pune 3\n", "", 5, 5},
		{cities(), "rtt,target,source\n0.5,oslo,lima\n1,lima,oslo\n1,pune,lima\n1,lima,pune\n1,pune,oslo\n1,oslo,pune\n", ",unit=1s", 250, 500},
		{three(), "0 5 1\n6 0 1\n1 1 0\n", "", 5, 6},
		{three(), ",0,1,2\n0,0,5,1\n1,6,0,1\n2,1,1,0\n", "", 5, 6},
		{three(), "id,2,1,0\n2,0,1,1\n1,1,0,6\n0,1,5,0\n", "", 5, 6},
		{three(), "0 1 5\n1 2 2\n0 2 3\n", "", 5, 5},
		{three(), ",a,b,c\na,0,5,1\nb,6,0,1\nc,1,1,0\n", "", 5, 6},
		{three(), ",a,b,c\na,,5,1\nb,6,,1\nc,1,1,\n", "", 5, 6},
		{three(), ",A,B,C\na,0,5,1\nb,6,0,1\nc,1,1,0\n", "", 5, 6},
		{numbered(5), ",a,b\na,1,5\nb,6,1\n", ",spread=true", 5, 6},
	} {
		if err := c.r.reading(c.content).bind("delay measured:file=f" + c.params); err != nil {
			t.Errorf("%q: %v", c.content, err)
		} else if there, back := millis(c.r.send(0, 1, 0).Delay), millis(c.r.send(1, 0, 0).Delay); there != c.there || back != c.back {
			t.Errorf("%q: %g ms there and %g back, want %g and %g", c.content, there, back, c.there, c.back)
		}
	}
	r := cities().with(t, "delay measured:file=testdata/latency.csv")
	near(t, "the mean", millis(r.stack.MeanDelay(0)), (110+65.5+112+160+66+161)/6, 1e-6)
}

func TestPingGivesHalfItsRoundTripsAndItsLoss(t *testing.T) {
	const german = "Antwort von 192.0.2.1: Bytes=32 Zeit=10ms TTL=57\nZeitüberschreitung der Anforderung.\n" +
		"Antwort von 192.0.2.1: Bytes=32 Zeit=12ms TTL=57\nAntwort von 192.0.2.1: Bytes=32 Zeit=30ms TTL=57\n" +
		"    Pakete: Gesendet = 4, Empfangen = 3, Verloren = 1\n    Minimum = 10ms, Maximum = 30ms, Mittelwert = 17ms\n"
	for file, want := range map[string][]float64{
		"testdata/ping-linux.txt": {5, 10.75, 15}, "testdata/ping-macos.txt": {5, 10.75, 15},
		"testdata/ping-windows.txt": {0.25, 5, 15}, "f": {5, 6, 15},
	} {
		r := three().reading(german).with(t, "delay measured:file="+file, "loss measured:file="+file)
		happens(t, file+": the longest time", 1.0/3, func() bool {
			delay := millis(r.send(0, 1, 0).Delay)
			if !slices.Contains(want, delay) {
				t.Fatalf("%s: a delay of %g ms, want one of %v", file, delay, want)
			}
			return delay == 15
		})
		near(t, file+": the mean", millis(r.stack.MeanDelay(0)), (want[0]+want[1]+want[2])/3, 1e-6)
		r.delivers(t, 0, 1, 0, math.Sqrt(0.75))
	}
}

func TestPingsLossIsReadThroughRefusalsAndNoBreakSpaces(t *testing.T) {
	for _, content := range []string{
		"Reply from 192.0.2.1: bytes=32 time=10ms TTL=57\nReply from 192.0.2.9: Destination host unreachable.\n" +
			"Ping statistics for 192.0.2.1:\n    Packets: Sent = 4, Received = 2, Lost = 2 (50% loss),\n",
		"92 bytes from 192.0.2.9: Destination Host Unreachable\n64 bytes from 192.0.2.1: time=10\u00a0ms\n" +
			"4\u00a0packets\u00a0transmitted,\u00a01\u00a0packets received\n",
	} {
		three().reading(content).with(t, "delay measured:file=f", "loss measured:file=f").delivers(t, 0, 1, 0, math.Sqrt(0.25))
	}
}

func TestAK7TracesColumnsMayStandInAnyOrder(t *testing.T) {
	const trace = "pdr,channel,dst,src,datetime\n1,11,1,0,2020-03-01 10:00:00\n0.5,11,1,0,2020-03-01 10:10:00\n"
	r := three().reading(trace).with(t, "loss measured:file=f,links=0>1")
	r.delivers(t, 0, 1, 0, 1)
	r.delivers(t, 0, 1, 10*time.Minute, 0.5)
}

func TestAMeasurementThatDoesNotFitIsRefused(t *testing.T) {
	const k7 = "{}\ndatetime,src,dst,channel,pdr\n2020-03-01 10:00:00,0,1,11,1\n"
	for _, c := range [][3]string{
		{"loss measured:file=testdata/delivery.txt", "", `does not cover 1 agent ("3")`},
		{"loss measured:file=testdata/trace.k7", "", `does not cover 1 agent ("3")`},
		{"delay measured:file=testdata/latency.csv", "", `does not cover 4 agents`},
		{"loss measured:file=testdata/trace.k7,channel=5,links=0-1", "", "no channel 5; its channels run from 11 to 12"},
		{"loss measured:file=testdata/delivery.txt,speed=2", "", "for a k7 trace"},
		{"loss measured:file=f", k7 + "soon,0,1,11,1\n", `f:4: expected a time`},
		{"loss measured:file=f", k7 + "2020-03-01 10:00:00,0,1,11,80\n", `f:4: a probability lies between 0 and 1`},
		{"loss measured:file=f", k7 + "2020-03-01 10:00:00,0,1\n", `f:4: expected 5 cells, found 3`},
		{"loss measured:file=f", "64 bytes from 192.0.2.1: time=3 ms\n", "lacks the last lines of ping"},
		{"delay measured:file=f", "4 packets transmitted, 0 received\n", "has no replies"},
		{"delay measured:file=f", "", "no measured links"},
		{"delay measured:file=f", "0 1 1 1\n1 0 1 1\n1 1 0 -2\n1 1 1 0\n", "f:3: a time cannot be negative"},
		{"delay measured:file=f", "0,1,1,1\n1,0,1,1\n1,1,0,NA\n1,1,1,0\n", `no time from "2" to "3"`},
		{"delay measured:file=f", "0,1,1,1\n1,0,1,1\n", "a matrix is square"},
		{"delay measured:file=f", ",a,b\na,0,1\nc,1,0\n", `f:3: the column "b" has no row`},
		{"delay measured:file=f,spread=true", ",a,b,c\na,0,,1\nb,1,0,1\nc,1,1,0\n", `no time from "a" to "b"`},
		{"loss script:file=f", "round,from,to\n0,0,1\n", "f:2: a round is a whole number from 1"},
		{"loss script:file=f", "round,from,to\n1,0,9\n", `f:2: no agent is named "9"`},
	} {
		if err := numbered(4).reading(c[1]).bind(c[0]); !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%s of %q: got %v, want %q", c[0], c[1], err, c[2])
		}
	}
	numbered(4).with(t, "loss measured:file=testdata/delivery.txt,links=0-1+1-2")
}

// The expected values are rows of the files.
func TestThePublicMeasurementsAreReadAsWritten(t *testing.T) {
	measured := func(name string) string { return fmt.Sprintf("measured:file=%q", testenv.Data(t, name)) }
	three().with(t, "loss "+measured("connectivity.txt")).delivers(t, 1, 2, 0, 0.2579)

	grenoble := (&rig{names: []string{"0", "42", "1", "21"}}).with(t, "loss "+measured("grenoble_first300KB.k7")+",channel=11")
	grenoble.delivers(t, 0, 1, time.Minute, 0.6)
	grenoble.delivers(t, 2, 3, time.Minute, 0.01)
	grenoble.delivers(t, 0, 3, time.Minute, 0)

	aws := (&rig{names: []string{"Seoul", "Tokyo"}}).with(t, "delay "+measured("aws-latencies.csv"))
	if there, back := aws.send(0, 1, 0).Delay, aws.send(1, 0, 0).Delay; there != 17*ms || back != 16*ms {
		t.Errorf("Seoul to Tokyo takes %v and back %v, want 17ms and 16ms", there, back)
	}
}

// fuzz requires of any file a one-line error, or a model that can be used.
func fuzz(f *testing.F, samples string, models ...string) {
	paths, err := filepath.Glob("testdata/" + samples)
	if err != nil || paths == nil {
		f.Fatal(paths, err)
	}
	for _, path := range paths {
		raw, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(raw))
	}
	f.Fuzz(func(t *testing.T, content string) {
		for _, model := range models {
			r := three().reading(content)
			if err := r.bind(model + ":file=f"); err == nil {
				r.cut(0)
				r.cut(time.Hour)
				if o := r.stack.Outlook(); o.Patience < 0 || !(o.MeanTries >= 0) || r.stack.MeanDelay(0) < 0 {
					t.Errorf("%s: %+v, and a mean delay of %v", model, o, r.stack.MeanDelay(0))
				}
			} else if strings.Contains(err.Error(), "\n") {
				t.Errorf("%s: an error of several lines: %v", model, err)
			}
		}
	})
}

func FuzzDeliveryTable(f *testing.F) { fuzz(f, "delivery.txt", "loss measured") }
func FuzzK7(f *testing.F)            { fuzz(f, "trace.k7", "loss measured") }
func FuzzLatencies(f *testing.F)     { fuzz(f, "latency.csv", "delay measured") }
func FuzzPing(f *testing.F)          { fuzz(f, "ping-*", "delay measured", "loss measured") }
func FuzzScript(f *testing.F)        { fuzz(f, "losses.csv", "loss script") }
