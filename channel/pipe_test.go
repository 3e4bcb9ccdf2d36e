package channel_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/floating"
)

const ms = time.Millisecond

func parse(t *testing.T, kind faults.Kind, text string) faults.Fault {
	t.Helper()
	f, err := faults.Parse(kind, text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestAPipeLosesCopiesAndDelaysAsItsFaultsSay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const sent = 4000
		in, out, start := make(chan channel.Message), make(chan channel.Message), time.Now()
		go func() {
			defer close(in)
			for range sent {
				in <- channel.Message{Payload: []float64{0}, Header: []int64{int64(time.Since(start))}}
				time.Sleep(ms)
			}
		}()
		list := []faults.Fault{
			parse(t, faults.KindLoss, "20%"), parse(t, faults.KindDelay, "uniform:min=5ms,max=9ms"),
			parse(t, faults.KindFault, "duplicate:p=0.5,links=0>1"), parse(t, faults.KindFault, "noise"),
		}
		go func() {
			if err := channel.Pipe(t.Context(), in, out, 1, list...); err != nil {
				t.Error(err)
			}
		}()
		distinct, copies, overtaken, last := map[int32]bool{}, 0.0, 0, int32(0)
		for m := range out {
			if took := time.Since(start) - time.Duration(m.Header[0]); took < 5*ms || took > 9*ms || m.Payload[0] == 0 {
				t.Errorf("%+v took %v", m, took)
			}
			if m.Step < last {
				overtaken++
			}
			distinct[m.Step], last = true, m.Step
			copies++
		}
		arrived := float64(len(distinct))
		if !floating.Near(arrived, 0.8*sent, 4*math.Sqrt(0.16*sent)) || !floating.Near(copies, 1.5*arrived, 4*math.Sqrt(0.25*arrived)) || overtaken == 0 {
			t.Errorf("%v messages came in %v copies, %d of them overtaken", arrived, copies, overtaken)
		}
	})
}

func TestAPipeEndsWithItsContextOrOnAFaultThatItCannotHave(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := channel.Pipe(ctx, make(chan channel.Message), make(chan channel.Message), 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	for _, f := range []faults.Fault{parse(t, faults.KindFault, "crash:agents=0"), parse(t, faults.KindCompute, "5ms")} {
		err := channel.Pipe(ctx, make(chan channel.Message), make(chan channel.Message), 1, f)
		if err == nil || !strings.Contains(err.Error(), "no agents") {
			t.Errorf("%v: got %v", f, err)
		}
	}
}
