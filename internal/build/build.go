// Package build identifies the running program by its contents. A version number
// cannot do that: it stays the same when somebody edits a method and builds again.
package build

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sys/cpu"

	"github.com/admmsim/admmsim/internal/kernel"
)

// ID is a digest of the program's executable. Copies of one file have the same,
// wherever they lie. The file is read at the first call only.
func ID() (string, error) { return id() }

var id = sync.OnceValues(func() (string, error) {
	path, err := executable()
	var digest string
	if err == nil {
		digest, err = quickDigest(path)
	}
	if err != nil {
		return "", fmt.Errorf("cannot read this program's own file, to tell it from other builds: %w", err)
	}
	return digest, nil
})

// quickDigest is for a large file that every run reads: SHA-256 would take longer than a small run does.
func quickDigest(path string) (string, error) {
	sum, err := sumOf(path, xxhash.New())
	return hex.EncodeToString(sum), err
}

func executable() (string, error) {
	if runtime.GOOS == "linux" {
		return "/proc/self/exe", nil // what is running, even if a new build has replaced the file
	}
	return os.Executable()
}

// Version is that of admmsim within this program. It is empty if the program does not know.
func Version() string { return version() }

var version = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == "github.com/admmsim/admmsim" && m.Version != "(devel)" && m.Replace == nil {
				return m.Version
			}
		}
	}
	return ""
})

// Processor names the architecture and all that changes rounding on it: our own
// kernels, and the features by which Go's package math chooses its.
func Processor() string {
	name := runtime.GOARCH + "+" + kernel.Name()
	switch {
	case cpu.X86.HasAVX && cpu.X86.HasFMA:
		name += "+fma"
	case cpu.S390X.HasVX:
		name += "+vx"
	}
	return name
}

// Digest identifies the contents of the files, in their order.
func Digest(paths ...string) (string, error) {
	all := sha256.New()
	for _, path := range paths {
		sum, err := sumOf(path, sha256.New())
		if err != nil {
			return "", err
		}
		all.Write(sum)
	}
	return hex.EncodeToString(all.Sum(nil)[:12]), nil
}

// Sum identifies some bytes. It is the beginning of what sha256sum prints for them.
func Sum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:12])
}

func sumOf(path string, h hash.Hash) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if _, err := io.Copy(h, file); err != nil {
		return nil, err
	}
	return h.Sum(nil), nil
}
