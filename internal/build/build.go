// Package build identifies the running program by its contents. A version number
// cannot do that: it stays the same when somebody edits a method and builds again.
package build

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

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
		digest, err = Digest(path)
	}
	if err != nil {
		return "", fmt.Errorf("cannot read this program's own file, to tell it from other builds: %w", err)
	}
	return digest, nil
})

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
		sum, err := sumOf(path)
		if err != nil {
			return "", err
		}
		all.Write(sum)
	}
	return hex.EncodeToString(all.Sum(nil)[:12]), nil
}

func sumOf(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return nil, err
	}
	return hash.Sum(nil), nil
}
