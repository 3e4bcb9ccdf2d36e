package sweep

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/atomicfile"
)

const (
	runsName    = "runs.csv"
	summaryName = "summary.csv"
	curvesName  = "curves.csv"

	// A row that is written survives a kill. A power cut may take the rows of
	// this long, which are then run again.
	syncEvery = time.Second
)

// derivedNames are what a study and its report write beside the journal.
var derivedNames = []string{runsName, summaryName, curvesName, "report.html", "figures"}

var errLocked = errors.New("locked")

func refusal(dir, why string) error {
	return &bench.InputError{Err: fmt.Errorf("--out %s: %s", dir, why)}
}

// holding is how much of a study a folder holds.
type holding struct {
	headerLength int         // 0 if the folder holds no study
	grown        renumbering // nil unless it holds another study, which is a part of this one
}

// inspect refuses dir if it holds anything that the study would overwrite or
// contradict. It changes nothing.
func (g *grid) inspect(dir string, mine header) (holding, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return holding{}, refusal(dir, "this is a file; name a folder")
	}
	path := filepath.Join(dir, journalName)
	switch info, err := os.Lstat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return holding{}, requireUnused(dir)
	case err != nil:
		return holding{}, err
	case !info.Mode().IsRegular():
		return holding{}, notOurs(dir, journalName)
	}
	f, err := os.Open(path)
	if err != nil {
		return holding{}, err
	}
	defer f.Close()
	return g.match(dir, mine, bufio.NewReader(f))
}

// match reads a journal's header, and compares its study with g.
func (g *grid) match(dir string, mine header, journal *bufio.Reader) (holding, error) {
	theirs, length, err := readHeader(journal)
	_, tooNew := errors.AsType[*bench.InputError](err)
	switch {
	case errors.Is(err, errNoHeader):
		return holding{}, requireUnused(dir)
	case errors.Is(err, errNoJournal):
		return holding{}, notOurs(dir, journalName)
	case tooNew:
		return holding{}, refusal(dir, err.Error())
	case err != nil:
		return holding{}, err
	case theirs.outdated:
		return holding{}, refusal(dir, "its runs were made under the rules of an earlier release; choose another folder")
	case theirs.ID == mine.ID:
		return holding{headerLength: length}, nil
	}
	grown, err := g.findWithin(theirs)
	if err != nil {
		return holding{}, refusal(dir, fmt.Sprintf("it holds a different study (%.300s): %v. A folder can only gain runs; for other changes choose another folder",
			theirs.Command, err))
	}
	return holding{length, grown}, nil
}

func requireUnused(dir string) error {
	for _, name := range derivedNames {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return notOurs(dir, name)
		}
	}
	return nil
}

func notOurs(dir, name string) error {
	return refusal(dir, "it holds a "+name+" that is no part of this study, and would be overwritten; choose another folder")
}

// folder is a study's folder, locked against other processes.
type folder struct {
	dir      string
	journal  *os.File
	table    *os.File // runs.csv, which grows in the order that runs finish
	lastSync time.Time
}

// openFolder claims dir.
func openFolder(dir string) (*folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot save the study: %w", err)
	}
	journal, err := openLocked(filepath.Join(dir, journalName))
	switch {
	case errors.Is(err, errLocked):
		return nil, refusal(dir, "another sweep is at work in it; wait for that one, or choose another folder")
	case err != nil:
		return nil, fmt.Errorf("cannot save the study: %w", err)
	}
	return &folder{dir: dir, journal: journal}, nil
}

// load returns the folder's rows as g numbers them, and leaves the journal ready to be appended to.
func (f *folder) load(g *grid, mine header, note func(string)) ([]Row, error) {
	lines := bufio.NewReader(f.journal)
	held, err := g.match(f.dir, mine, lines) // again, now that nobody else can write
	if err != nil {
		return nil, err
	}
	rows, length, damaged, err := readRows(lines)
	if err != nil {
		return nil, err
	}
	if damaged > 0 {
		note(damageNote(f.journal.Name(), damaged))
	}
	if held.grown != nil {
		rows = g.adopt(held.grown.apply(rows))
		err = f.grow(mine, rows)
	} else {
		err = f.resume(mine, int64(held.headerLength)+length)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot save the study: %w", err)
	}
	return rows, nil
}

// resume cuts the journal off after its last whole line.
func (f *folder) resume(h header, end int64) error {
	if err := f.journal.Truncate(end); err != nil {
		return err
	}
	if _, err := f.journal.Seek(end, io.SeekStart); err != nil || end > 0 {
		return err
	}
	return cmp.Or(writeJournal(f.journal, h, nil), f.journal.Sync())
}

// grow puts the journal of a larger study in place of the old one, whole or not at all.
func (f *folder) grow(h header, rows []Row) error {
	draft := "." + journalName + ".grown"
	defer os.Remove(filepath.Join(f.dir, draft))
	if err := f.replace(draft, func(w io.Writer) error { return writeJournal(w, h, rows) }); err != nil {
		return err
	}
	// After a kill these would pass for the larger study's.
	stale := []string{summaryName}
	if f.ownsCurves() {
		stale = append(stale, curvesName)
	}
	for _, name := range stale {
		if err := os.Remove(filepath.Join(f.dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	journal, err := replaceLocked(f.journal, filepath.Join(f.dir, draft), filepath.Join(f.dir, journalName))
	if err != nil {
		return err
	}
	f.journal = journal
	_, err = f.journal.Seek(0, io.SeekEnd)
	return err
}

// ownsCurves is false if curves.csv is the user's own, as it may be in a folder
// from before sweeps wrote one.
func (f *folder) ownsCurves() bool {
	file, err := os.Open(filepath.Join(f.dir, curvesName))
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	defer file.Close()
	heading, _ := bufio.NewReader(file).ReadString('\n') // a part of one will not match
	return strings.HasSuffix(heading, strings.Join(curveColumns, ",")+"\n")
}

// startTable writes runs.csv with the rows so far, and keeps it open for more.
func (f *folder) startTable(r *Results) (err error) {
	fixedColumns := func(w io.Writer) error { return csv.NewWriter(w).WriteAll(r.runRecords()) }
	if err := f.replace(runsName, fixedColumns); err != nil {
		return err
	}
	f.table, err = os.OpenFile(filepath.Join(f.dir, runsName), os.O_WRONLY|os.O_APPEND, 0)
	return err
}

func (f *folder) add(s Study, row Row) error {
	if err := json.NewEncoder(f.journal).Encode(row); err != nil {
		return err
	}
	if time.Since(f.lastSync) > syncEvery {
		if err := f.journal.Sync(); err != nil {
			return err
		}
		f.lastSync = time.Now()
	}
	if row.Tuning != nil {
		return nil
	}
	return csv.NewWriter(f.table).WriteAll([][]string{s.runRecord(row)})
}

// close puts runs.csv in order, and writes the other tables. A study that is not
// complete gets no summary, which would favour the runs that end soonest.
func (f *folder) close(r *Results, complete bool, saveErr error, note func(string)) error {
	defer f.release()
	err := cmp.Or(saveErr, f.journal.Sync(), f.table.Close(), f.replace(runsName, r.WriteRuns))
	if err != nil {
		// It may be short, and the journal has every row.
		_ = os.Remove(filepath.Join(f.dir, runsName))
		return err
	}
	if err := f.writeCurves(r, note); err != nil || !complete {
		return err
	}
	return f.replace(summaryName, r.WriteSummary)
}

func (f *folder) writeCurves(r *Results, note func(string)) error {
	path := filepath.Join(f.dir, curvesName)
	if !f.ownsCurves() {
		note(path + " is not the sweep's own, and is left as it is; move it, and repeat the command to get the sweep's")
		return nil
	}
	if _, complete := r.sharedRounds(); !complete {
		note(path + " has only the rounds that every run has stored, as an earlier release stored long runs on no common grid")
	}
	return f.replace(curvesName, r.WriteCurves)
}

// release gives up the lock. What matters in the journal has been synced.
func (f *folder) release() { _ = f.journal.Close() }

// replace writes a file whole or not at all.
func (f *folder) replace(name string, write func(io.Writer) error) error {
	return atomicfile.WriteFrom(filepath.Join(f.dir, name), write)
}
