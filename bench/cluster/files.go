package cluster

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/phrase"
)

const (
	bucketPrefix = "admmsim-"
	inputsObject = "inputs"
	maxInputs    = 2*inputfile.MaxBytes + 1<<20 // a graph and a table, both at their limit
	objectChunk  = 128 << 10
	slowestLink  = 256 << 10 // bytes a second; a slower transfer counts as broken
)

// inputs is the files of a run or a study, by the submitter's names for them.
type inputs map[string][]byte

// read is a worker's only way to a file. A name is a key, and never a path.
func (in inputs) read(name string) ([]byte, error) {
	if content, ok := in[name]; ok {
		return content, nil
	}
	return nil, fmt.Errorf("%s: not among the files that were sent, and a worker reads none of its own", name)
}

// pack writes each name and content after its length. The same files give the
// same bytes in every process, which a resumed study needs and gob does not do.
func (in inputs) pack() (packed []byte, err error) {
	for _, name := range slices.Sorted(maps.Keys(in)) {
		for _, field := range [][]byte{[]byte(name), in[name]} {
			if len(packed)+4+len(field) > maxInputs {
				return nil, phrase.LimitError("--nats", "the size in bytes of all input files", maxInputs)
			}
			packed = append(wire.AppendUint32(packed, uint32(len(field))), field...)
		}
	}
	return packed, nil
}

func unpack(packed []byte) (inputs, error) {
	in := inputs{}
	for len(packed) > 0 {
		var fields [2][]byte
		for i := range fields {
			if len(packed) < 4 || int64(wire.Uint32(packed)) > int64(len(packed)-4) {
				return nil, errors.New("the input files are malformed")
			}
			end := 4 + int(wire.Uint32(packed))
			fields[i], packed = packed[4:end:end], packed[end:]
		}
		in[string(fields[0])] = fields[1]
	}
	return in, nil
}

// digest names content in a way that fits in a subject.
func digest(parts ...[]byte) string {
	hash := sha256.New()
	for _, part := range parts {
		hash.Write(part)
	}
	return hex.EncodeToString(hash.Sum(nil)[:12])
}

// transfer is retry for a call that moves so many bytes, and may take longer.
func (c *Cluster) transfer(ctx context.Context, size int, call func(context.Context) error) error {
	return c.retry(ctx, func(context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, c.options.Patience+time.Duration(size/slowestLink)*time.Second)
		defer cancel()
		return call(ctx)
	})
}

// storeInputs puts packed files in a bucket of their own, unless they are there.
// With a lifetime above 0, the server drops them after it.
func (c *Cluster) storeInputs(ctx context.Context, id string, packed []byte, lifetime time.Duration) error {
	if len(packed) == 0 {
		return nil
	}
	err := c.transfer(ctx, len(packed), func(ctx context.Context) error {
		store, err := openOrCreate(c, len(packed)+len(packed)/4+objectChunk, // each chunk has a header
			func() (jetstream.ObjectStore, error) { return c.js.ObjectStore(ctx, bucketPrefix+id) },
			func(replicas int, maxBytes int64) (jetstream.ObjectStore, error) {
				return c.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: bucketPrefix + id, TTL: lifetime, Replicas: replicas, MaxBytes: maxBytes})
			})
		if err != nil {
			return err
		}
		_, err = store.GetInfo(ctx, inputsObject)
		if errors.Is(err, jetstream.ErrObjectNotFound) {
			options := &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(objectChunk, c.maxMessageBytes()))}
			_, err = store.Put(ctx, jetstream.ObjectMeta{Name: inputsObject, Opts: options}, bytes.NewReader(packed))
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("storing %s of input files on the NATS server: %w", phrase.Count(len(packed), "byte"), err)
	}
	return nil
}

// fetchInputs gets what storeInputs put. The store checks its SHA-256.
func (c *Cluster) fetchInputs(ctx context.Context, id string, size int) (inputs, error) {
	if size == 0 {
		return nil, nil
	}
	if size < 0 || size > maxInputs {
		return nil, phrase.LimitError("", "the size in bytes of all input files", maxInputs)
	}
	var packed []byte
	err := c.transfer(ctx, size, func(ctx context.Context) error {
		store, err := c.js.ObjectStore(ctx, bucketPrefix+id)
		if err != nil {
			return err
		}
		object, err := store.Get(ctx, inputsObject)
		if err != nil {
			return err
		}
		defer object.Close()
		packed, err = io.ReadAll(io.LimitReader(object, int64(size)+1))
		if err == nil && len(packed) != size {
			err = fmt.Errorf("they do not have the %d bytes announced", size)
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("fetching the input files: %w", err)
	}
	return unpack(packed)
}

// remove takes the files and the queue of a run or a study off the server.
func (c *Cluster) remove(ctx context.Context, id string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), c.options.Patience)
	defer cancel()
	err := c.retry(ctx, func(ctx context.Context) error {
		// The queue goes last, as it is what workers look for when they tidy up.
		if err := c.js.DeleteObjectStore(ctx, bucketPrefix+id); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
		return c.deleteStream(ctx, queuePrefix+id)
	})
	if err != nil {
		c.notef("could not remove %s from the NATS server: %v", id, err)
	}
}

func (c *Cluster) deleteStream(ctx context.Context, name string) error {
	if err := c.js.DeleteStream(ctx, name); !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	return nil
}
