// Package memo keeps what the runs of one study would each compute alike, within a bound on memory.
package memo

import (
	"fmt"
	"runtime/metrics"
	"sync"
	"unsafe"
)

// maxHeap is the memory in use beyond which a new value displaces all the others.
var maxHeap uint64 = 1 << 30

// Cache holds values by key. Goroutines may share it. The zero value is empty, and nil keeps nothing.
type Cache[V any] struct {
	mu      sync.Mutex
	entries map[string]*entry[V]
}

type entry[V any] struct {
	once  sync.Once
	value V
	kept  bool
}

// Get returns the value that is kept under a key, or else computes one and keeps it if compute says so.
// Whoever asks while the first value of a key is being computed waits for it.
func (c *Cache[V]) Get(key string, compute func() (value V, keep bool)) (value V) {
	if c == nil {
		value, _ = compute()
		return value
	}
	e, first := c.entry(key), false
	e.once.Do(func() {
		first = true
		if value, e.kept = compute(); e.kept {
			e.value = value
		}
	})
	switch {
	case e.kept:
		return e.value
	case !first:
		value, _ = compute()
	}
	return value
}

func (c *Cache[V]) entry(key string) *entry[V] {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries[key] == nil {
		if c.entries == nil || heapInUse() > maxHeap {
			c.entries = map[string]*entry[V]{}
		}
		c.entries[key] = &entry[V]{}
	}
	return c.entries[key]
}

func heapInUse() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// Place is a key for a file's bytes, under whatever name they were read. It holds as long
// as they stay in memory unchanged, which a study sees to by reading each file once.
func Place(contents []byte) string {
	return fmt.Sprintf("%p+%d", unsafe.SliceData(contents), len(contents))
}
