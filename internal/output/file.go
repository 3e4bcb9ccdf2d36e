package output

import (
	"cmp"
	"os"
	"path/filepath"
)

// File is the draft of one file. A pipe, a device and the program's own output
// hold nothing that could be lost, and are written directly.
type File struct {
	*os.File
	Replaces bool // something that was written earlier

	path   string // empty if there is no draft
	ours   Recognizer
	unlock func()
}

// Create begins a file that may replace one that is ours, and none of the inputs.
// Any error is a [Refusal].
func Create(path string, ours Recognizer, inputs ...string) (*File, error) {
	info, err := os.Stat(path)
	exists := err == nil
	if own := ownOutput(info); own != nil {
		return &File{File: own}, nil
	}
	if exists && !info.Mode().IsRegular() {
		stream, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, unwritable(err, "file")
		}
		return &File{File: stream}, nil
	}
	if err := refuseInputs(path, inputs); err != nil {
		return nil, err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if _, err := mayReplace(path, ours); err != nil {
		return nil, err
	}
	f := &File{Replaces: exists && info.Size() > 0, path: path, ours: ours}
	hidden := filepath.Join(filepath.Dir(path), "."+filepath.Base(path))
	if f.unlock, err = lock(hidden + lockName); err != nil {
		return nil, unwritable(err, "file")
	}
	if f.File, err = os.Create(hidden + draftName); err != nil {
		f.unlock()
		return nil, unwritable(err, "file")
	}
	if exists {
		_ = f.Chmod(info.Mode().Perm()) // some file systems have no permissions
	}
	return f, nil
}

// ownOutput finds /dev/stdout, which the shell may have sent to a regular file.
func ownOutput(info os.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if own, err := stream.Stat(); err == nil && os.SameFile(own, info) {
			return stream
		}
	}
	return nil
}

// Commit puts the draft in the file's place.
func (f *File) Commit() error {
	if f.path == "" {
		return nil
	}
	_, err := mayReplace(f.path, f.ours) // the work may have taken hours
	if err = cmp.Or(err, f.Sync(), f.File.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), f.path)
}

// Close drops a draft that has not been committed.
func (f *File) Close() {
	if f.File != os.Stdout && f.File != os.Stderr {
		_ = f.File.Close() // Commit has reported any error that matters
	}
	if f.path != "" {
		_ = os.Remove(f.Name())
		f.unlock()
	}
}

// Replace writes the one file that a command exists to write, such as a figure, over whatever is there.
func Replace(path string, content []byte) error {
	f, err := Create(path, func(string) bool { return true })
	if err != nil {
		return err
	}
	defer f.Close()
	if _, err := f.Write(content); err != nil {
		return err
	}
	return f.Commit()
}
