package data

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/admmsim/admmsim/internal/memo"
	"github.com/admmsim/admmsim/internal/text"
)

// Cache keeps tables that have been read, for runs that each deal the same rows in their own way.
// Goroutines may share it. The zero value is empty, and nil keeps nothing.
type Cache struct{ readings memo.Cache[reading] }

type reading struct {
	rows             *Rows
	err              error
	notes, testNotes []string
}

// Read is [Read]. The caller may change the numbers that it gets.
func (c *Cache) Read(f *text.File, req Request) (*Rows, error) {
	if c == nil || req.AgentColumn != "" { // the owners depend on the graph
		return Read(f, req)
	}
	test := req.TestRows
	if test == nil {
		test = &text.File{}
	}
	r := c.readings.Get(req.key(f, test), func() (reading, bool) {
		rows, err := Read(f, req)
		return reading{rows, err, f.Notes, test.Notes}, err == nil
	})
	f.Notes, test.Notes = slices.Clone(r.notes), slices.Clone(r.testNotes)
	if r.err != nil {
		return nil, r.err
	}
	own := *r.rows
	own.Cells, own.Test, own.Names, own.Classes = slices.Clone(own.Cells), slices.Clone(own.Test), slices.Clone(own.Names), slices.Clone(own.Classes)
	return &own, nil
}

// key has all that decides a reading. Of a path it has only the last element, as a study's jobs know files by other folders.
func (r Request) key(f, test *text.File) string {
	header := "found"
	if r.Header != nil {
		header = fmt.Sprint(*r.Header)
	}
	r.File, r.Test, r.Deal = filepath.Base(f.Path), filepath.Base(test.Path), ""
	r.Header, r.Agent, r.Dropped, r.TestRows = nil, nil, nil, nil
	return fmt.Sprintf("%#v %s %d ", r, header, len(f.Text)) + f.Text + test.Text
}
