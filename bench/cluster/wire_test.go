package cluster

import (
	"bytes"
	"math"
	"reflect"
	"testing"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/remote"
)

var samplePacket = linklayer.Packet{
	Label:   linklayer.Label{SentAt: -2, Due: 3, From: 4, To: 5, Port: 6, Number: 7, Step: 8, Resend: 9, Round: 10, Bytes: 11, Duplicate: true, Corrupted: true},
	Payload: []float64{1.5, math.Inf(-1)}, Header: []int64{-12, math.MaxInt64},
}

func sampleBatch(from int, before int64, packets int) []byte {
	data := appendHeader(nil, from, before)
	for range packets {
		data = appendPacket(data, &samplePacket)
	}
	return data
}

func TestBatchCarriesEveryFieldOfAPacket(t *testing.T) {
	for field, value := range reflect.ValueOf(samplePacket).Fields() {
		if value.IsZero() {
			t.Errorf("the sample has no %s", field.Name)
		}
	}
	got, err := parseBatch(sampleBatch(1, 2, 2))
	if want := (batch{1, 2, []linklayer.Packet{samplePacket, samplePacket}}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v)", got, err)
	}
}

func FuzzBatchIsReadWholeOrRefused(f *testing.F) {
	whole := sampleBatch(1, 2, 1)
	for i := range whole {
		damaged := bytes.Clone(whole)
		damaged[i] = 0xff
		f.Add(whole[:i])
		f.Add(damaged)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		b, err := parseBatch(data)
		size := batchHeader
		for i := range b.packets {
			size += packetSize(&b.packets[i])
		}
		if err == nil && size != len(data) {
			t.Errorf("%d of %d bytes were read", size, len(data))
		}
	})
}

func TestFilesPackToFixedBytesAndBack(t *testing.T) {
	files := inputs{"b": []byte("xy"), "a": {}}
	packed := check(files.pack())
	if want := "\x01\x00\x00\x00a\x00\x00\x00\x00\x01\x00\x00\x00b\x02\x00\x00\x00xy"; string(packed) != want {
		t.Errorf("packed as %q, want %q", packed, want)
	}
	if got := check(unpack(packed)); !reflect.DeepEqual(got, files) {
		t.Errorf("unpacked as %q", got)
	}
	for _, size := range []int{3, 4, 5, len(packed) - 1} {
		_, err := unpack(packed[:size])
		wantError(t, err, "malformed")
	}
}

func TestBridgeCountsGapsOnceAndRefusesStrangers(t *testing.T) {
	s := startServer(t, "")
	reports := make(chan remote.Report, 10)
	b, err := s.connect(Options{}).openBridge(&invitation{Run: "r", Sites: 2}, nil, reports)
	must(t, err)
	close(b.stopped)
	// Packets 2 to 4 are late, and 6 and 7 never come.
	for _, data := range [][]byte{sampleBatch(1, 0, 2), sampleBatch(1, 5, 1), sampleBatch(1, 2, 3), sampleBatch(1, 8, 0), sampleBatch(2, 0, 1), {1}} {
		b.take(data, make([]bool, 2))
	}
	close(reports)
	var total channel.Counts
	failures := 0
	for report := range reports {
		if total.Add(&report.Counts); report.Failure != "" {
			failures++
		}
	}
	if total != dropped(faults.CauseNetwork, 5) || b.held != 3 || failures != 2 {
		t.Errorf("%v dropped, %d held and %d failures; want 5, 3 and 2", total.Dropped, b.held, failures)
	}
}

func TestWhatOverflowsASlowWorkerIsCountedUnderNetwork(t *testing.T) {
	t.Parallel()
	const extra = 100
	c, reports := startServer(t, "").connect(Options{}), make(chan remote.Report, 1)
	b, err := c.openBridge(&invitation{Run: "r", Sites: 2, Patience: forever}, nil, reports)
	must(t, err)
	for sent := range int64(inboundQueue + extra) {
		must(t, c.conn.Publish(b.sub.Subject, sampleBatch(1, sent, 1)))
	}
	must(t, c.conn.FlushTimeout(forever))
	b.start(t.Context())
	for range inboundQueue {
		<-b.in
	}
	must(t, c.conn.Publish(b.sub.Subject, sampleBatch(1, inboundQueue+extra, 0)))
	b.finish()
	if got := (<-reports).Counts; got != dropped(faults.CauseNetwork, extra) {
		t.Errorf("%v were dropped, want %d under network", got.Dropped, extra)
	}
}

func TestPacketsThatNoSiteCouldSeeAreCounted(t *testing.T) {
	// Site 0 sent 10 packets to site 1, which saw 7. Site 2 is lost.
	for inFlight, want := range map[int64][2]int64{3: {0, 0}, 8: {5, 0}, 1: {0, 2}} {
		l := missingPackets{tallies: make([]*tally, 3), open: 3}
		l.add([]remote.Report{{Counts: channel.Counts{InFlight: inFlight + 4}, Held: 4}})
		l.close(0, &tally{Sent: []int64{0, 10, 50}, Seen: []int64{0, 0, 9}})
		l.close(2, nil)
		got := l.close(1, &tally{Sent: []int64{0, 0, 50}, Seen: []int64{7, 0, 9}})
		if got.Dropped[faults.CauseNetwork] != 3 || [2]int64{got.Dropped[faults.CauseCrash], got.Sent} != want || got.InFlight != -inFlight {
			t.Errorf("with %d unaccounted for: %+v", inFlight, got)
		}
	}
}

func TestSessionDeliversOnceAndRefusesNonsense(t *testing.T) {
	c := startServer(t, "").connect(Options{})
	chunk := func(number uint64, content string) []byte { return append(wire.AppendUint64(nil, number), content...) }
	open := func(chunks ...[]byte) *session {
		here := "admmsim." + newID()
		l, err := c.openSession(t.Context(), here, here+".other", forever)
		must(t, err)
		t.Cleanup(l.close)
		for _, data := range chunks {
			must(t, c.conn.Publish(here, data))
		}
		return l
	}
	l, got := open(chunk(0, "a"), chunk(0, "a"), chunk(1, "b")), make([]byte, 2)
	check(l.Read(got[:1]))
	if check(l.Read(got[1:])); string(got) != "ab" {
		t.Errorf("read %q", got)
	}
	for _, data := range [][]byte{{1}, chunk(5, "x"), chunk(0, "\x03abc")} {
		_, err := receive[siteUpdate](open(data))
		wantError(t, err, "malformed")
	}
}
