// Package memory keeps the process within the memory that it may have, so that a
// run that is too large ends with a plain message, and not with a crash.
package memory

import (
	"context"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"sync"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"golang.org/x/sync/semaphore"
)

const (
	variable = "ADMMSIM_MEMORY_GB"
	advice   = "use fewer agents, links or unknowns, or more memory ($" + variable + " overrides the limit)"
)

// limit is the memory that the process may have.
type limit struct {
	bytes    int64
	source   string // as in "this machine has"
	reserved *semaphore.Weighted
}

func (l *limit) lower(bytes uint64, source string) {
	if bytes > 0 && bytes < uint64(l.bytes) {
		l.bytes, l.source = int64(bytes), source
	}
}

func (l *limit) String() string { return l.source + " " + size(l.bytes) }

var ownLimit = sync.OnceValues(findLimit)

func findLimit() (*limit, error) {
	l := &limit{bytes: math.MaxInt64}
	if text := os.Getenv(variable); text != "" {
		gigabytes, err := strconv.ParseFloat(text, 64)
		if err != nil || !(gigabytes >= 0.001 && gigabytes < 1e9) {
			return nil, fmt.Errorf("$%s is %q; give a number of gigabytes, such as 32", variable, text)
		}
		l.lower(uint64(gigabytes*1e9), "$"+variable+" allows")
	} else {
		// Each gives 0 with its error, which means that no such limit is known.
		machine, _ := memlimit.FromSystem()
		cgroup, _ := memlimit.FromCgroup()
		l.lower(machine, "this machine has")
		l.lower(cgroup, "its cgroup (a container's or a batch job's) allows")
		l.lower(addressSpace(), "ulimit -v leaves")
	}
	l.reserved = semaphore.NewWeighted(l.bytes)
	return l, nil
}

func size(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%d MB", bytes/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}

// Exceeds reports whether so many bytes are more than the process may have.
func Exceeds(bytes float64) bool {
	l, err := ownLimit()
	return err == nil && bytes > float64(l.bytes)
}

// Reserve sets memory aside for a run that is estimated at so many bytes, and waits while
// other runs hold too much. It fails at once if the run could never fit.
func Reserve(ctx context.Context, bytes int64) (release func(), err error) {
	l, err := ownLimit()
	if err != nil {
		return nil, err
	}
	return l.reserve(ctx, bytes)
}

func (l *limit) reserve(ctx context.Context, bytes int64) (release func(), err error) {
	if bytes > l.bytes {
		return nil, fmt.Errorf("this run needs about %s of memory, which is over the limit: %v; %s", size(bytes), l, advice)
	}
	bytes = min(2*bytes, l.bytes)      // an estimate may be half of the truth
	if !l.reserved.TryAcquire(bytes) { // Acquire alone would fail a run that need not wait, if ctx has ended
		if err := l.reserved.Acquire(ctx, bytes); err != nil {
			return nil, err
		}
	}
	return func() { l.reserved.Release(bytes) }, nil
}

// Guard is for a program's main function. It has garbage collected harder as the limit comes
// near, where Go would let the heap double. If memory still runs out, as it can for what no
// estimate covers, it calls exit just before the system would end the process without a word.
func Guard(exit func(error)) {
	const collectFrom, exitFrom = 0.8, 0.95 // of the limit
	l, err := ownLimit()
	if err != nil {
		return // Reserve says so
	}
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(collectFrom*float64(l.bytes))))
	go func() {
		// While a timer is pending, Go reads the clock at every switch of goroutines, which
		// slows a small run by a twentieth. So there is none until the heap has grown.
		for held() < min(32e6, float64(l.bytes)/16) {
			awaitCollection()
		}
		for range time.Tick(20 * time.Millisecond) {
			if held() > exitFrom*float64(l.bytes) {
				exit(fmt.Errorf("out of memory: %v; make fewer runs at a time, or %s", l, advice))
			}
		}
	}()
}

// held is the memory that Go has from the system.
func held() float64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// awaitCollection returns once garbage has been collected, as it is before the heap doubles.
func awaitCollection() {
	collected := make(chan struct{})
	runtime.AddCleanup(new(*byte), func(c chan struct{}) { close(c) }, collected)
	<-collected
}
