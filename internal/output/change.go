package output

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A folder changes in three steps: the old files move aside, the draft is renamed as
// ready, and its files move in. So old and new files never lie side by side, and
// whatever step a kill cuts short, one of the two sets is whole and can be put in place.
const (
	asideName = ".admmsim-old"
	readyName = ".admmsim-new"
)

// rename is a variable so that a test can stop a change at every step.
var rename = os.Rename

// change replaces the earlier files with the draft. The file that is named
// as the mark leaves first and arrives last.
func change(dir string, earlier []string, mark string) error {
	var err error
	for i := 0; i < len(earlier) && err == nil; i++ {
		err = move(earlier[i], dir, filepath.Join(dir, asideName))
	}
	if err == nil {
		err = rename(filepath.Join(dir, draftName), filepath.Join(dir, readyName))
	}
	return cmp.Or(err, settle(dir, mark))
}

// settle ends a change that has begun: it goes on if the draft was ready, and else goes back.
func settle(dir string, last ...string) error {
	from := filepath.Join(dir, readyName)
	if _, err := os.Lstat(from); err != nil {
		from = filepath.Join(dir, asideName)
	}
	names, err := filesIn(from)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, isLast := range []bool{false, true} {
		for _, name := range names {
			if slices.Contains(last, name) != isLast {
				continue
			}
			if _, err := mayReplace(filepath.Join(dir, name), func(string) bool { return false }); err != nil {
				return err
			}
			if err := move(name, from, dir); err != nil {
				return err
			}
		}
	}
	for _, name := range []string{draftName, asideName, readyName} { // while the last is there, the old files cannot come back
		if err := os.RemoveAll(filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}

// Recover completes a folder whose command was killed while it changed it, for one that only reads it.
func Recover(dir string) {
	for _, name := range []string{asideName, readyName} {
		if _, err := os.Lstat(filepath.Join(dir, name)); err != nil {
			continue
		}
		if f, err := Open(dir, nil); err == nil { // otherwise the reader finds a file missing
			f.Close()
		}
	}
}

func move(name, from, to string) error {
	if err := os.MkdirAll(filepath.Dir(filepath.Join(to, name)), 0o777); err != nil {
		return err
	}
	return rename(filepath.Join(from, name), filepath.Join(to, name))
}

// filesIn names the files in dir and below it.
func filesIn(dir string) (names []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return err
	})
	return names, err
}
