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
	"slices"
	"strings"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/atomicfile"
	"github.com/admmsim/admmsim/internal/output"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/work"
)

const (
	runsName    = "runs.csv"
	summaryName = "summary.csv"
	curvesName  = "curves.csv"
	figuresName = "figures"

	// A row that is written survives a kill. A power cut may take the rows of
	// this long, which are then run again.
	syncEvery = time.Second
)

// derivedNames are what a study and its report write beside the journal.
var derivedNames = []string{runsName, summaryName, curvesName, output.Report.Name, figuresName}

// derivedKinds leave out curves.csv, which may be the user's own in a folder from before sweeps wrote one.
var derivedKinds = []output.Kind{
	output.Report,
	{Name: runsName, Ours: output.Begins(`.*seed,status,rounds,sim_seconds,`)},
	{Name: summaryName, Ours: output.Begins(`.*runs,share_converged,`)},
}

func refusal(dir, why string) error {
	return &bench.InputError{Err: fmt.Errorf("--out %s: %s", dir, why)}
}

// holding is how much of a study a folder holds. It is zero if the folder holds none.
type holding struct {
	same         bool        // it holds this very study, and the journal goes on
	headerLength int         // in bytes
	carried      renumbering // otherwise, the rows that go into a new journal
	stale        string      // why some rows do not, if that is so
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
	held, err := g.match(dir, mine, bufio.NewReader(f))
	if err != nil {
		return held, err
	}
	if _, err := output.Earlier(dir, derivedKinds); err != nil {
		return held, refusal(dir, err.Error())
	}
	return held, nil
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
	case theirs.ID == mine.ID && !theirs.outdated && mine.MadeBy.MachineChange(theirs.MadeBy) == "":
		return holding{same: true, headerLength: length}, nil
	}
	carried, err := g.findWithin(theirs)
	if err != nil {
		return holding{}, refusal(dir, fmt.Sprintf("%v. So it holds a different study (%.300s), and a folder can only gain runs; choose another folder",
			err, theirs.Command))
	}
	switch machine := mine.MadeBy.MachineChange(theirs.MadeBy); {
	case theirs.outdated:
		return holding{stale: "they were made under the rules of an earlier release"}, nil
	case machine != "":
		return holding{stale: machine}, nil
	case theirs.Study.Tune && theirs.Study.Seeds != g.Seeds:
		return holding{carried: carried, stale: "--tune chooses a penalty over all the seeds"}, nil
	}
	return holding{carried: carried}, nil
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
	claim    *output.Folder
	journal  *os.File
	table    *os.File // runs.csv, which grows in the order that runs finish
	shown    Results  // the rows that it has
	measures []string // and its columns for their measures
	lastSync time.Time
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

// openFolder claims dir, until the folder is released or the process dies.
func openFolder(dir string) (*folder, error) {
	claim, err := output.Open(dir, nil)
	if err != nil {
		return nil, refusal(dir, err.Error())
	}
	return &folder{dir: dir, claim: claim}, nil
}

func cannotSave(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot save the study: %w", err)
}

// load returns the folder's rows as g numbers them, and leaves the journal ready to be appended to.
func (f *folder) load(g *grid, mine header, note func(string)) ([]work.Row, error) {
	if err := f.openJournal(); err != nil {
		return nil, cannotSave(err)
	}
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
		note(fmt.Sprintf("%s has %s that cannot be read; any run that is missing is done again", f.journal.Name(), phrase.Count(damaged, "line")))
	}
	stored := len(rows)
	if !held.same {
		rows = held.carried.apply(rows)
	}
	rows, why := g.dropStale(rows)
	if held.same && len(rows) == stored {
		return rows, cannotSave(os.Truncate(f.journal.Name(), int64(held.headerLength)+length)) // after the last whole line
	}
	if why = cmp.Or(held.stale, why); len(rows) < stored {
		kept, err := f.keepEarlier()
		if err != nil {
			return nil, cannotSave(err)
		}
		note(fmt.Sprintf("%s of the %s in %s must be done again: %s; the folder as it was is kept in %s, which plot opens",
			phrase.Grouped(stored-len(rows)), phrase.Count(stored, "job"), f.dir, cmp.Or(why, "a plug-in's penalty has changed"), kept))
	}
	rows = g.adopt(rows)
	return rows, cannotSave(f.replaceJournal(mine, rows))
}

func (f *folder) openJournal() (err error) {
	f.journal, err = os.OpenFile(f.path(journalName), os.O_RDWR|os.O_APPEND|os.O_CREATE, 0o666)
	return err
}

// replaceJournal puts the journal of another study in place of the old one, whole or not at all.
func (f *folder) replaceJournal(h header, rows []work.Row) error {
	if err := f.removeDerived(); err != nil { // after a kill they would pass for the new study's
		return err
	}
	_ = f.journal.Close() // nothing was written to it, and Windows replaces no open file
	if err := f.replace(journalName, func(w io.Writer) error { return writeJournal(w, h, rows) }); err != nil {
		return err
	}
	return f.openJournal()
}

// derivedFiles lists the files that were made from the journal. A figure is known by
// the report's link to it, so the report comes after its figures.
func (f *folder) derivedFiles() ([]string, error) {
	names, err := output.Earlier(f.dir, derivedKinds)
	if _, missing := os.Stat(f.path(curvesName)); missing == nil && f.ownsCurves() {
		names = append(names, curvesName)
	}
	return names, err
}

func (f *folder) removeDerived() error {
	names, err := f.derivedFiles()
	for i := 0; i < len(names) && err == nil; i++ {
		err = os.Remove(f.path(names[i]))
	}
	return err
}

// ownsCurves is false if curves.csv is the user's own, as it may be in a folder
// from before sweeps wrote one.
func (f *folder) ownsCurves() bool {
	file, err := os.Open(f.path(curvesName))
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	defer file.Close()
	heading, _ := bufio.NewReader(file).ReadString('\n') // a part of one will not match
	heading = strings.Replace(heading, ","+relaxedColumn, "", 1)
	return strings.HasSuffix(heading, "\n") && strings.Contains(heading, strings.Join(curveColumns, ","))
}

// startTable writes runs.csv with the rows so far, and keeps it open for more.
func (f *folder) startTable(r *Results) (err error) {
	f.shown, f.measures = Results{Study: r.Study, Rows: slices.Clip(r.Rows)}, work.MeasureNames(r.Rows)
	fixedColumns := func(w io.Writer) error { return csv.NewWriter(w).WriteAll(r.runRecords()) }
	if err := f.replace(runsName, fixedColumns); err != nil {
		return err
	}
	f.table, err = os.OpenFile(f.path(runsName), os.O_WRONLY|os.O_APPEND, 0)
	return err
}

func (f *folder) add(s Study, row work.Row) error {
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
	f.shown.Rows = append(f.shown.Rows, row)
	if len(row.Measures.AddNames(f.measures)) > len(f.measures) { // the table needs more columns
		return cmp.Or(f.table.Close(), f.startTable(&f.shown))
	}
	return csv.NewWriter(f.table).WriteAll([][]string{s.runRecord(row, f.measures)})
}

// close puts runs.csv in order, and writes the other tables. A study that is not
// complete gets no summary, which would favour the runs that end soonest.
func (f *folder) close(r *Results, complete bool, saveErr error, note func(string)) error {
	defer f.release()
	err := cmp.Or(saveErr, f.journal.Sync(), f.table.Close())
	if _, foreign := f.derivedFiles(); foreign != nil { // the study may have taken days
		return cmp.Or(err, foreign)
	}
	err = cmp.Or(err, f.replace(runsName, r.WriteRuns))
	if err != nil {
		// It may be short, and the journal has every row.
		_ = os.Remove(f.path(runsName))
		return err
	}
	if f.ownsCurves() {
		err = f.replace(curvesName, r.writeCurves)
	} else {
		note(f.path(curvesName) + " is not the sweep's own, and is left as it is; move it, and repeat the command to get the sweep's")
	}
	if err != nil || !complete {
		return err
	}
	return f.replace(summaryName, r.writeSummary)
}

// release gives up the lock. What matters in the journal has been synced.
func (f *folder) release() {
	_ = f.journal.Close()
	f.claim.Close()
}

// replace writes a file whole or not at all.
func (f *folder) replace(name string, write func(io.Writer) error) error {
	return atomicfile.WriteFrom(f.path(name), write)
}
