// Package output is how every command writes. It keeps three rules:
//
//   - A file that admmsim did not write is never replaced, and a command that would
//     have to is refused before it does its work.
//   - A file or a folder changes whole or not at all. It is written as a draft, which
//     takes its place when it is complete.
//   - One command at a time writes to a place.
//
// Our files are known by their contents, so they stay ours when they are copied or moved.
package output

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"

	"github.com/gofrs/flock"
)

// The names of our own working files end in these.
const (
	lockName  = ".admmsim-lock"
	draftName = ".admmsim-draft"
)

// Recognizer reports whether admmsim wrote the regular file at path.
type Recognizer func(path string) bool

// Begins recognises a file by a regular expression for its first bytes.
func Begins(pattern string) Recognizer {
	beginning := regexp.MustCompile(`\A` + pattern)
	return func(path string) bool {
		file, err := os.Open(path)
		if err != nil {
			return false
		}
		defer file.Close()
		head, err := io.ReadAll(io.LimitReader(file, 64<<10))
		return err == nil && beginning.Match(head)
	}
}

// Mentions reports whether the file at path has the text in it.
func Mentions(path, text string) bool {
	content, err := os.ReadFile(path)
	return err == nil && bytes.Contains(content, []byte(text))
}

// Refusal is an error in the place that the user named, from before anything was changed.
type Refusal struct{ error }

func (r Refusal) Unwrap() error { return r.error }

func refusef(format string, args ...any) error { return Refusal{fmt.Errorf(format, args...)} }

// unwritable keeps the names of our working files out of a message.
func unwritable(err error, kind string) error {
	if errors.Is(err, errBusy) {
		return err
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return refusef("%w; name a %s that can be written", err, kind)
}

// mayReplace reports whether something is at path, and refuses it unless it is ours.
// An empty file, as from mktemp, holds nobody's work.
func mayReplace(path string, ours Recognizer) (exists bool, err error) {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case err != nil:
		return false, unwritable(err, "place")
	case info.Mode().IsRegular() && (info.Size() == 0 || ours(path)):
		return true, nil
	}
	return true, refusef("it would replace %s, which is no earlier output of this kind; move that, or choose another name", path)
}

// refuseInputs keeps a command from replacing a file that it reads, even one of ours.
func refuseInputs(path string, inputs []string) error {
	if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, path) }) {
		return refusef("it would write over %s, which this experiment reads; choose another name", path)
	}
	return nil
}

func sameFile(path, otherPath string) bool {
	one, err := os.Stat(path)
	other, otherErr := os.Stat(otherPath)
	return err == nil && otherErr == nil && os.SameFile(one, other)
}

var errBusy = refusef("another admmsim is at work in it; wait for that one, or choose another name")

// lock claims a place until unlock is called or the process dies.
func lock(path string) (unlock func(), err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	_ = file.Close() // it is empty
	held := flock.New(path, flock.SetFlag(os.O_RDWR|os.O_CREATE), flock.SetPermissions(0o666))
	// An error is from a file system without locks, as on some clusters, where work must still go on.
	if locked, err := held.TryLock(); err == nil && (!locked || !isStillThere(held)) {
		_ = held.Close()
		return nil, errBusy
	}
	return func() {
		_ = os.Remove(path) // Windows keeps it, which does no harm
		_ = held.Close()
	}, nil
}

// isStillThere is false if the lock's last holder removed its file while it was being locked.
func isStillThere(held *flock.Flock) bool {
	locked, err := held.Stat()
	there, otherErr := os.Stat(held.Path())
	return err == nil && otherErr == nil && os.SameFile(locked, there)
}
