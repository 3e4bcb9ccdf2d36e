package output

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Kind is a file that a command may write to a folder.
type Kind struct {
	Name string // may be a pattern, such as "scale-*.csv"
	Ours Recognizer
}

// Folder is a folder that is locked against other commands, with a draft of its new files.
// These take the place of all the earlier files of its kinds. Other files stay.
type Folder struct {
	dir    string
	kinds  []Kind
	drafts []*os.File
	names  []string // of the drafts
	unlock func()
}

// Open claims a folder, which it makes if need be. It refuses one that has somebody else's file,
// or one of the inputs, in the place of one of the kinds. The first kind is the file
// whose presence says that the folder is whole. Any error is a [Refusal].
func Open(dir string, kinds []Kind, inputs ...string) (*Folder, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, refusef("this is a file; name a folder")
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, unwritable(err, "folder")
	}
	f := &Folder{dir: dir, kinds: kinds}
	var err error
	if f.unlock, err = lock(f.path(lockName)); err != nil {
		return nil, unwritable(err, "folder")
	}
	if err := settle(dir); err != nil {
		f.unlock()
		return nil, unwritable(err, "folder")
	}
	earlier, err := Earlier(dir, kinds)
	for _, name := range earlier {
		err = cmp.Or(err, refuseInputs(f.path(name), inputs))
	}
	if err != nil {
		f.unlock()
		return nil, err
	}
	return f, nil
}

// Earlier names the files of these kinds in dir, with the figures of a [Report] before
// it. It changes nothing, and its error is a [Refusal] of a file that is not ours.
func Earlier(dir string, kinds []Kind) (names []string, err error) {
	for _, kind := range kinds {
		matches := []string{kind.Name}
		if strings.Contains(kind.Name, "*") {
			if matches, err = fs.Glob(os.DirFS(dir), kind.Name); err != nil {
				return nil, err
			}
		}
		if kind.Name == Report.Name {
			figures, err := ourFigures(dir)
			if err != nil {
				return nil, err
			}
			names = append(names, figures...)
		}
		for _, name := range matches {
			if exists, err := mayReplace(filepath.Join(dir, name), kind.Ours); err != nil {
				return nil, err
			} else if exists {
				names = append(names, name)
			}
		}
	}
	return names, nil
}

func (f *Folder) path(names ...string) string { return filepath.Join(f.dir, filepath.Join(names...)) }

// Create begins a new file, which the folder closes.
func (f *Folder) Create(name string) (*os.File, error) {
	path := f.path(draftName, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		f.drafts, f.names = append(f.drafts, file), append(f.names, name)
	}
	return file, err
}

// Write adds a whole file to the draft.
func (f *Folder) Write(name string, content []byte) error {
	file, err := f.Create(name)
	if err == nil {
		_, err = file.Write(content)
	}
	return err
}

// Commit puts the new files in the place of the earlier ones.
func (f *Folder) Commit() error {
	for _, file := range f.drafts {
		if err := cmp.Or(file.Sync(), file.Close()); err != nil {
			return err
		}
	}
	earlier, err := Earlier(f.dir, f.kinds) // again, as the work may have taken hours
	if err != nil {
		return err
	}
	for _, name := range f.names {
		if slices.Contains(earlier, name) {
			continue
		}
		if _, err := mayReplace(f.path(name), func(string) bool { return false }); err != nil {
			return err
		}
	}
	return behindStandIn(f.dir, earlier, f.names, func(dir string) error {
		return change(dir, earlier, f.kinds[0].Name)
	})
}

// Close drops a draft that has not been committed, and gives the folder up.
func (f *Folder) Close() {
	for _, file := range f.drafts {
		_ = file.Close() // Commit has reported any error that matters
	}
	_ = os.RemoveAll(f.path(draftName)) // or else the next command does
	f.unlock()
}
