package sweep

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/work"
)

// A study's folder is its journal: a header on the first line, and then a row a
// line. Every other file is made anew from that.
const journalName = "study.jsonl"

type header struct {
	Format  int    `json:"format"`
	ID      string `json:"id"`
	Command string `json:"command"`
	Study   Study  `json:"study"`
	// MadeBy is the program that ran the sweep. Each row has its own plug-ins and inputs.
	MadeBy *origin.MadeBy `json:"made_by,omitempty"`
	Code   origin.Code    `json:"code,omitempty"`
	// Inputs are the files, as "digest/name". They only serve to name one that has changed.
	Inputs []string `json:"inputs,omitempty"`

	outdated bool  // the rows were made under other rules than today's
	typed    Study // as its command has it, without what the rules of its day implied
}

var (
	errNoJournal = errors.New("its " + journalName + " is not that of a study")
	errNoHeader  = errors.New("its sweep stopped before it had saved anything")
)

// readHeader reads a journal's first line, and returns its length too.
func readHeader(journal *bufio.Reader) (h header, length int, err error) {
	line, err := journal.ReadBytes('\n')
	switch {
	case errors.Is(err, io.EOF) && beginsHeader(line):
		return h, 0, errNoHeader
	case errors.Is(err, io.EOF):
		return h, 0, errNoJournal
	case err != nil:
		return h, 0, err
	}
	var stored header
	invalid := json.Unmarshal(line, &stored)
	if err := migrate.Check(stored.Format); err != nil {
		return h, 0, &bench.InputError{Err: err}
	}
	today, outdated, err := migrate.Study(line)
	if cmp.Or(invalid, err, json.Unmarshal(today, &h), h.Study.expand(), stored.Study.expand()) != nil || h.Format < 1 || h.ID == "" {
		return h, 0, errNoJournal
	}
	h.outdated, h.typed = outdated, stored.Study
	h.Study.stored, h.typed.stored = true, true
	return h, len(line), nil
}

// beginsHeader reports whether a line could be a header that was cut short.
func beginsHeader(line []byte) bool {
	opening := []byte(`{"format":0,"id":"`)
	line = digits.ReplaceAll(line, []byte("0"))
	return bytes.HasPrefix(opening, line) || bytes.HasPrefix(line, opening)
}

var digits = regexp.MustCompile(`\d+`)

// readRows reads the rest of a journal. It returns the length of the whole lines,
// and the number of those that are no rows.
func readRows(journal *bufio.Reader) (rows []work.Row, length int64, damaged int, err error) {
	for {
		line, err := journal.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return rows, length, damaged, nil // what has no newline was cut short
		} else if err != nil {
			return nil, 0, 0, err
		}
		length += int64(len(line))
		var row work.Row
		if json.Unmarshal(line, &row) != nil {
			damaged++
			continue
		}
		rows = append(rows, row)
	}
}

func writeJournal(w io.Writer, h header, rows []work.Row) error {
	encoder := json.NewEncoder(w)
	err := encoder.Encode(h)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = encoder.Encode(rows[i])
	}
	return err
}

// HoldsStudy reports whether dir is the folder of some study.
func HoldsStudy(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, journalName))
	return err == nil
}

// Load reads the finished runs from a study's folder, of any format. It runs nothing,
// changes nothing and needs no input file, and a sweep may be at work in the folder.
// Any error is a [bench.InputError].
func Load(dir string) (*Results, error) {
	r, err := load(dir)
	if err != nil {
		return nil, &bench.InputError{Err: fmt.Errorf("%s: %w", dir, err)}
	}
	return r, nil
}

func load(dir string) (*Results, error) {
	file, err := os.Open(filepath.Join(dir, journalName))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	journal := bufio.NewReader(file)
	h, _, err := readHeader(journal)
	if err != nil {
		return nil, err
	}
	saved, _, _, err := readRows(journal)
	if err != nil {
		return nil, err
	}
	rows := map[int]work.Row{}
	for _, row := range saved {
		if _, repeat := rows[row.Index]; !repeat && (row.Tuning != nil || finished(row.Status)) {
			rows[row.Index] = row
		}
	}
	return newResults(h.Study, rows), nil
}
