// Package inputfile reads the bytes of a user's file, up to a limit on its size,
// with errors that say what to do.
package inputfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/admmsim/admmsim/internal/phrase"
)

// MaxBytes limits the size of a file, also after gzip is undone.
const MaxBytes = 512 << 20

// Read reads a file, a pipe or a device of at most [MaxBytes].
func Read(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, Explain(path, err)
	}
	defer f.Close()
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, Explain(path, err)
	case info.IsDir():
		return nil, fmt.Errorf("%s: this is a folder; name a file in it", path)
	case info.Size() > MaxBytes:
		return nil, TooLarge(path)
	}
	return ReadAll(path, f, int(info.Size()))
}

// ReadAll reads r to its end. A stream has no size to check beforehand, so
// it is read in pieces, which are joined only once it has proved small enough.
func ReadAll(path string, r io.Reader, expected int) ([]byte, error) {
	var pieces [][]byte
	total := 0
	for size := expected + bytes.MinRead; ; size = min(2*size, 4<<20) {
		piece := make([]byte, size)
		var n int
		var err error
		for n < size && err == nil {
			var more int
			more, err = r.Read(piece[n:])
			n += more
		}
		pieces = append(pieces, piece[:n])
		total += n
		switch {
		case total > MaxBytes:
			return nil, TooLarge(path)
		case err == nil:
		case !errors.Is(err, io.EOF):
			return nil, Explain(path, err)
		case len(pieces) == 1:
			return pieces[0], nil
		default:
			return bytes.Join(pieces, nil), nil
		}
	}
}

// TooLarge is the error for a file of more than [MaxBytes].
func TooLarge(path string) error {
	return phrase.LimitError(path, "the file's size in bytes", MaxBytes)
}

// readError keeps its cause for [errors.Is] without repeating the cause's words.
type readError struct {
	message string
	cause   error
}

func (e readError) Error() string { return e.message }
func (e readError) Unwrap() error { return e.cause }

// Explain words an error that came while path was being read.
func Explain(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return readError{path + ": no such file; check the name and the folder", err}
	case errors.Is(err, io.ErrUnexpectedEOF):
		return readError{path + ": the file is cut short; fetch it again", err}
	}
	return fmt.Errorf("%s: cannot be read: %w", path, err)
}

// ReadOnce returns a reader that asks read, or the disk if that is nil, only
// once for each path. So a pipe can serve twice, and a file that changes
// meanwhile does not matter. Goroutines may share it.
func ReadOnce(read func(path string) ([]byte, error)) func(path string) ([]byte, error) {
	if read == nil {
		read = Read
	}
	var readers sync.Map
	return func(path string) ([]byte, error) {
		reader, _ := readers.LoadOrStore(path, sync.OnceValues(func() ([]byte, error) { return read(path) }))
		return reader.(func() ([]byte, error))()
	}
}
