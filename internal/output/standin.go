package output

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Moving files one by one takes about a millisecond, in which another program would find some missing.
// So a stand-in is made first: a folder of hard links that looks as the real one will. The two
// swap names in one step, the real one changes out of sight, and they swap back.

// maxLinks keeps a stand-in cheap.
const maxLinks = 1000

var errNoStandIn = errors.New("this folder cannot have a stand-in")

// behindStandIn calls change with the path that the folder then has. If the system or the folder
// allows no stand-in, the folder changes in plain sight.
func behindStandIn(dir string, earlier, drafts []string, change func(dir string) error) error {
	s, err := newStandIn(dir, earlier, drafts)
	if s != nil {
		defer s.remove()
	}
	if err != nil || exchange(s.real, s.path) != nil {
		return change(dir)
	}
	err = change(s.path)
	if backErr := exchange(s.real, s.path); backErr != nil {
		s.links = nil // the real folder is where the stand-in was
		return cmp.Or(err, backErr)
	}
	return cmp.Or(err, s.handOver())
}

type standIn struct {
	real, path string
	links      map[string]fs.FileInfo // by name
}

func newStandIn(dir string, earlier, drafts []string) (*standIn, error) {
	dir, err := filepath.EvalSymlinks(dir)
	if err != nil || sameFile(dir, ".") { // a kill would leave the user's shell in the hidden one
		return nil, errNoStandIn
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	staying, err := stayingFiles(dir, slices.Concat(earlier, drafts))
	if err != nil {
		return nil, err
	}
	s := &standIn{real: dir, links: map[string]fs.FileInfo{}}
	if s.path, err = os.MkdirTemp(filepath.Dir(dir), ".admmsim-stand-in-"); err != nil {
		return nil, err
	}
	info, err := os.Stat(dir)
	if err == nil {
		err = os.Chmod(s.path, info.Mode())
	}
	return s, cmp.Or(err, s.link(dir, staying), s.link(filepath.Join(dir, draftName), drafts))
}

// stayingFiles refuses a folder with more in it than plain files and figures, where other programs may be at work.
func stayingFiles(dir string, leaving []string) (names []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case name == draftName:
			return fs.SkipDir
		case err != nil || slices.Contains(leaving, name) || entry.IsDir() && (name == "." || name == figuresName):
			return err
		case !entry.Type().IsRegular() || len(names) == maxLinks:
			return errNoStandIn
		}
		names = append(names, name)
		return nil
	})
	return names, err
}

func (s *standIn) link(from string, names []string) error {
	for _, name := range names {
		path := filepath.Join(s.path, name)
		err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.Link(filepath.Join(from, name), path))
		if err == nil {
			s.links[name], err = os.Lstat(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// handOver gives the real folder any file that another program has saved to the stand-in.
func (s *standIn) handOver() error {
	names, err := filesIn(s.path)
	for _, name := range names {
		if info, statErr := os.Lstat(filepath.Join(s.path, name)); statErr == nil && !os.SameFile(info, s.links[name]) {
			err = cmp.Or(err, move(name, s.path, s.real))
			delete(s.links, name)
		}
	}
	return err
}

// remove takes away the links and then the empty folders, so it can lose nothing.
func (s *standIn) remove() {
	for name := range s.links {
		_ = os.Remove(filepath.Join(s.path, name))
	}
	_ = os.Remove(filepath.Join(s.path, figuresName))
	_ = os.Remove(s.path)
}
