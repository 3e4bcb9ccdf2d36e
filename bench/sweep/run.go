package sweep

import (
	"context"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/work"
)

// Options say where a study runs and who watches. None changes its rows.
type Options struct {
	Dir      string        // where it is saved and resumed from; "" keeps nothing on disk
	Workers  int           // runs at a time on this machine; 0 means one a core
	Executor work.Executor // a cluster's Execute; nil: this machine's cores

	ReadFile func(path string) ([]byte, error) // nil: the disk

	// Progress sees each job's row once, one at a time, beginning with those
	// that the folder already holds. Searches count as jobs: their rows have a Tuning.
	Progress func(done, total int, row work.Row)
	// Watch gives an observer for each run that the default Executor starts.
	// Several runs go on at once.
	Watch func(work.Job) bench.Observer
	Note  func(line string) // tells the user what was done to the input, and warns
}

// Run checks the whole study, and then does the jobs that its folder does not
// hold yet. The folder may be that of a smaller study, all of whose runs this one has.
// Those that another build, processor or plug-in made are kept in its earlier/N, and made again.
// If ctx is cancelled on the way, the results so far come back with
// the context's error. A fault in the study, or a folder that is refused, is a
// [bench.InputError]. A panic in a job, or in a function of the options, comes
// back as an error with its stack, and the folder keeps the rows so far.
func Run(ctx context.Context, study Study, o Options) (*Results, error) {
	if o.Executor == nil {
		o.Executor = work.Local(o.Workers, o.Watch)
	}
	g, err := newGrid(ctx, study, o)
	if err != nil {
		return nil, err
	}
	s := &session{grid: g, Options: o, rows: map[int]work.Row{}, total: g.runs() + len(g.searchJobs())}
	mine := g.header()
	if err := s.open(ctx, mine); err != nil {
		return nil, err
	}
	err = s.execute(ctx, mine.queueName()+"-tune", g.searchJobs())
	if err == nil {
		s.notePoorSearches()
		err = s.execute(ctx, mine.queueName(), g.runJobs(s.tuning))
	}
	results := s.results()
	if s.folder != nil {
		s.saveErr = s.folder.close(results, err == nil, s.saveErr, s.note)
	}
	switch {
	case s.saveErr != nil:
		return nil, fmt.Errorf("cannot save the study: %w; the runs saved so far are kept, so put that right and repeat the command", s.saveErr)
	case err != nil && ctx.Err() != nil:
		return results, ctx.Err()
	case err != nil:
		return nil, err
	}
	return results, nil
}

// session is one call of Run.
type session struct {
	*grid
	Options
	total   int
	rows    map[int]work.Row
	folder  *folder
	saveErr error
	// callbackErr is the first panic in Note or Progress. It ends the study.
	callbackErr error
}

// callBack calls one of the user's functions, unless one has already panicked.
func (s *session) callBack(name string, f func()) {
	if s.callbackErr != nil {
		return
	}
	s.callbackErr = contain.Call(name, func() error {
		f()
		return nil
	})
}

func (s *session) note(line string) {
	if s.Note != nil {
		s.callBack("Options.Note", func() { s.Note(line) })
	}
}

// open finishes the checks and takes up what is saved. A folder is claimed only
// by a study that is valid, so that a mistake does not bar the corrected command.
func (s *session) open(ctx context.Context, mine header) error {
	var held holding
	var err error
	if s.Dir != "" {
		if held, err = s.inspect(s.Dir, mine); err != nil {
			return err
		}
	}
	if !held.same {
		if err := s.checkSeeds(ctx, s.Workers, held.carried); err != nil {
			return err
		}
	}
	for _, line := range s.notes {
		s.note(line)
	}
	if s.Dir == "" {
		return nil
	}
	if s.folder, err = openFolder(s.Dir); err != nil {
		return err
	}
	saved, err := s.folder.load(s.grid, mine, s.note)
	if err != nil {
		s.folder.release()
		return err
	}
	saved = slices.DeleteFunc(saved, func(row work.Row) bool { return s.check(row) != nil })
	if len(saved) > 0 {
		s.note(fmt.Sprintf("carrying on: %s holds %s of %s", s.Dir, phrase.Grouped(len(saved)), phrase.Count(s.total, "job")))
	}
	for _, row := range saved {
		s.keep(row)
	}
	if len(s.rows) < s.total {
		err = s.folder.removeDerived() // a report must not stand beside newer rows
	}
	if err == nil {
		err = s.folder.startTable(s.results())
	}
	if err != nil {
		s.folder.release()
		return cannotSave(err)
	}
	return nil
}

// execute hands the executor those of the jobs that have no row yet.
func (s *session) execute(ctx context.Context, id string, jobs []work.Job) error {
	hasRow := func(j work.Job) bool { _, ok := s.rows[j.Index]; return ok }
	jobs = slices.DeleteFunc(jobs, hasRow)
	if len(jobs) == 0 || s.callbackErr != nil {
		return s.callbackErr
	}
	err := contain.Call("Options.Executor", func() error { return s.Executor(ctx, id, slices.Clone(jobs), s.files, s.record) })
	if s.callbackErr != nil {
		return s.callbackErr
	}
	if left := len(slices.DeleteFunc(jobs, hasRow)); err == nil && left > 0 {
		return fmt.Errorf("the executor returned with %s not done", phrase.Count(left, "job"))
	}
	return err
}

// check refuses a row that is not the end of one of the study's jobs.
func (s *session) check(row work.Row) error {
	switch search := row.Index >= s.runs(); {
	case s.pointOf(row.Index) == nil, search != (row.Tuning != nil):
		return fmt.Errorf("row %d belongs to no job of this study", row.Index)
	case !search && !finished(row.Status):
		return fmt.Errorf("row %d has the status %q, which is not that of a finished run", row.Index, row.Status)
	}
	return nil
}

func (s *session) record(row work.Row) error {
	if _, repeat := s.rows[row.Index]; repeat || s.saveErr != nil {
		return s.saveErr
	}
	if err := s.check(row); err != nil {
		return err
	}
	if err := s.admit(&row); err != nil {
		return err
	}
	row.Values = s.pointOf(row.Index).values
	if s.folder != nil {
		if s.saveErr = s.folder.add(s.Study, row); s.saveErr != nil {
			return s.saveErr
		}
	}
	s.keep(row)
	return s.callbackErr
}

func (s *session) keep(row work.Row) {
	if _, repeat := s.rows[row.Index]; repeat {
		return
	}
	row.Values = s.pointOf(row.Index).values // a path among them may have moved since it was saved
	kept := row
	kept.Counts = nil
	s.rows[row.Index] = kept
	if s.Progress != nil {
		s.callBack("Options.Progress", func() { s.Progress(len(s.rows), s.total, row) })
	}
}

func (s *session) tuning(point int) *work.Tuning { return s.rows[s.runs()+point].Tuning }

func (s *session) notePoorSearches() {
	for i, p := range s.points {
		if t := s.tuning(i); t != nil && t.Best.Converged == 0 {
			s.note(fmt.Sprintf("at %s no %s converged; it runs with the one that left the least error", s.place(p.values), t.Names()))
		} else if t != nil && t.DefaultWins() {
			s.note(fmt.Sprintf("at %s the default %s, derived anew for each seed, beats the one value that it runs with", s.place(p.values), t.Names()))
		}
	}
}

func (s *session) results() *Results { return newResults(s.Study, s.rows) }
