package sweep

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"strconv"

	"github.com/admmsim/admmsim/internal/atomicfile"
)

// Rows that today's code would not make never mix with those that it makes, and none
// is thrown away. Before a folder loses a row, it is copied to earlier/N within itself.
const earlierName = "earlier"

// keepEarlier copies the journal and all that was made from it, and returns the copy's folder.
// The copy appears whole or not at all, and the folder's own files are only read.
func (f *folder) keepEarlier() (string, error) {
	earlier := f.path(earlierName)
	if err := os.MkdirAll(earlier, 0o777); err != nil {
		return "", err
	}
	last, err := greatestNumber(earlier)
	if err != nil {
		return "", err
	}
	// A sweep may have made the copy, and been killed before it replaced the journal.
	if kept := filepath.Join(earlier, strconv.Itoa(last)); sameJournal(f.dir, kept) {
		return kept, nil
	}
	draft := filepath.Join(earlier, ".admmsim-draft")
	if err := os.RemoveAll(draft); err != nil {
		return "", err
	}
	derived, err := f.derivedFiles()
	if err != nil {
		return "", err
	}
	for _, name := range append(derived, journalName) {
		if err := copyFile(f.path(name), filepath.Join(draft, name)); err != nil {
			return "", err
		}
	}
	kept := filepath.Join(earlier, strconv.Itoa(last+1))
	return kept, os.Rename(draft, kept)
}

// greatestNumber returns the greatest number that is a name in dir, or 0.
func greatestNumber(dir string) (last int, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if n, err := strconv.Atoi(entry.Name()); err == nil {
			last = max(last, n)
		}
	}
	return last, err
}

func sameJournal(dir, otherDir string) bool {
	one, err := os.ReadFile(filepath.Join(dir, journalName))
	other, otherErr := os.ReadFile(filepath.Join(otherDir, journalName))
	return cmp.Or(err, otherErr) == nil && bytes.Equal(one, other)
}

func copyFile(from, to string) error {
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(to, content)
}
