package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/record"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/output"
	"github.com/admmsim/admmsim/internal/report"
)

// The files of a run.
var (
	resultFile = output.Kind{Name: "result.json", Ours: output.Begins(resultBeginning + `\w+",\s*"rounds": ?\d+,\s*"sim_seconds"`)}
	traceFile  = output.Kind{Name: "trace.csv", Ours: output.Begins(`round,sim_seconds,error,disagreement,violation,sent,`)}
	agentsFile = output.Kind{Name: "agents.csv", Ours: func(path string) bool {
		// Anybody's table might have these headings.
		return output.Begins(`round,agent,error[,\n]`)(path) && resultFile.Ours(filepath.Join(filepath.Dir(path), resultFile.Name))
	}}

	isEvents = output.Begins(`sent_seconds,seconds,from,to,round,resend,`)
	isLosses = output.Begins(`round,from,to,resend\n`)
)

const resultBeginning = `\{\s*"format": ?\d+,\s*"status": ?"`

// outputs is the files that a run writes. They are drafts until it has a result.
type outputs struct {
	dir, trace, events, losses string
	perAgent                   bool
	inputs                     []string

	folder   *output.Folder
	files    []*output.File // outside the folder
	timeline *report.Timeline
	replaces string // a file with finished work, whose place one of the drafts would take
}

func (o *outputs) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.dir, "out", "", "write result.json, trace.csv and report.html to `DIR`")
	cmd.Flags().BoolVar(&o.perAgent, "per-agent", false, "with --out, also write agents.csv: each agent's error by round, and the values that it exposes")
	cmd.Flags().StringVar(&o.trace, "trace", "", "write a row for each round to `FILE`, as in trace.csv")
	cmd.Flags().StringVar(&o.events, "events", "", "write every message's fate to `FILE`, as CSV")
	cmd.Flags().StringVar(&o.losses, "save-losses", "", "write the lost messages to `FILE`, for --loss script:file=")
}

// readInput reads a file, and remembers not to write over it.
func (o *outputs) readInput(path string) ([]byte, error) {
	o.inputs = append(o.inputs, path)
	return inputfile.Read(path)
}

// open claims every place before the run, so that a bad one costs no time.
func (o *outputs) open(setup *bench.Setup) ([]bench.Observer, error) {
	switch {
	case o.perAgent && o.dir == "":
		return nil, usageErrorf("--per-agent writes agents.csv to a folder; add --out DIR")
	case o.dir != "" && sweep.HoldsStudy(o.dir):
		return nil, usageErrorf("--out %s: it holds a sweep, whose report would be overwritten; choose another folder", o.dir)
	case o.trace != "" && (samePlace(o.trace, o.events) || samePlace(o.trace, o.losses)):
		return nil, usageErrorf("--trace %s: %w", o.trace, errWrittenTwice)
	case o.events != "" && samePlace(o.events, o.losses):
		return nil, usageErrorf("--save-losses %s: %w", o.losses, errWrittenTwice)
	}
	streams := slices.DeleteFunc([]stream{
		{"--trace", o.trace, traceFile.Ours, func(f *os.File) bench.Observer { return record.Trace(f) }},
		{"--events", o.events, isEvents, func(f *os.File) bench.Observer { return record.Events(f) }},
		{"--save-losses", o.losses, isLosses, func(f *os.File) bench.Observer { return record.Losses(f) }},
	}, func(s stream) bool { return s.path == "" })
	var observers []bench.Observer
	if o.dir != "" {
		var err error
		if observers, err = o.openFolder(setup, streams); err != nil {
			return nil, usageErrorf("--out %s: %w", o.dir, err)
		}
	}
	for _, s := range streams {
		file, err := o.create(s)
		if err != nil {
			return nil, usageErrorf("%s %s: %w", s.flag, s.path, err)
		}
		observers = append(observers, s.observer(file))
	}
	return observers, nil
}

// stream is a file that a flag of its own names.
type stream struct {
	flag, path string
	ours       output.Recognizer
	observer   func(*os.File) bench.Observer
}

func (o *outputs) openFolder(setup *bench.Setup, streams []stream) (observers []bench.Observer, err error) {
	kinds := []output.Kind{resultFile, traceFile, output.Report}
	if o.perAgent || agentsFile.Ours(filepath.Join(o.dir, agentsFile.Name)) { // an earlier run's would pass for this one's
		kinds = append(kinds, agentsFile)
	}
	for _, s := range streams {
		name := filepath.Base(s.path)
		switch {
		case !o.holds(s.path):
		case slices.ContainsFunc(kinds, func(k output.Kind) bool { return k.Name == name }):
			return nil, fmt.Errorf("%s %s: %w", s.flag, s.path, errWrittenTwice)
		default: // it changes with the rest
			kinds = append(kinds, output.Kind{Name: name, Ours: s.ours})
		}
	}
	if o.folder, err = output.Open(o.dir, kinds, o.inputs...); err != nil {
		return nil, err
	}
	if path := filepath.Join(o.dir, resultFile.Name); resultFile.Ours(path) && !output.Begins(resultBeginning+string(bench.Interrupted))(path) {
		o.replaces = path
	}
	trace, err := o.folder.Create(traceFile.Name)
	if err != nil {
		return nil, err
	}
	o.timeline = report.NewTimeline(setup)
	observers = []bench.Observer{record.Trace(trace), o.timeline.Observer()}
	if o.perAgent {
		agents, err := o.folder.Create(agentsFile.Name)
		if err != nil {
			return nil, err
		}
		observers = append(observers, record.Agents(agents))
	}
	return observers, nil
}

// holds reports whether the path is directly in the run's folder.
func (o *outputs) holds(path string) bool {
	return o.dir != "" && samePlace(filepath.Dir(path), o.dir)
}

// samePlace also compares paths at which there is nothing yet.
func samePlace(a, b string) bool {
	resolve := func(path string) string {
		path, _ = filepath.Abs(path)
		target, _ := filepath.EvalSymlinks(path)
		return cmp.Or(target, path)
	}
	return resolve(a) == resolve(b)
}

var errWrittenTwice = errors.New("this run writes something else there; choose another name")

func (o *outputs) create(s stream) (*os.File, error) {
	if o.holds(s.path) {
		if s.ours(s.path) && !resultFile.Ours(filepath.Join(o.dir, resultFile.Name)) {
			o.replaces = s.path
		}
		return o.folder.Create(filepath.Base(s.path))
	}
	file, err := output.Create(s.path, s.ours, o.inputs...)
	if err != nil {
		return nil, err
	}
	o.files = append(o.files, file)
	if file.Replaces {
		o.replaces = cmp.Or(o.replaces, s.path)
	}
	return file.File, nil
}

// save puts the drafts in place, with the result as it is shown. Those of an interrupted run displace no finished work.
func (o *outputs) save(cmd *cobra.Command, result, shown *bench.Result) error {
	if result.Status == bench.Interrupted && o.replaces != "" {
		printNotes(cmd, "nothing is saved of this interrupted run, which would replace "+o.replaces)
		return nil
	}
	if o.folder != nil {
		file, err := o.folder.Create(resultFile.Name)
		if err == nil {
			err = cmp.Or(printJSON(file, shown), report.AddRun(o.folder, result, o.timeline))
		}
		if err == nil {
			err = o.folder.Commit()
		}
		if err != nil {
			return err
		}
	}
	for _, file := range o.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

// close drops whatever has not been saved.
func (o *outputs) close() {
	for _, file := range o.files {
		file.Close()
	}
	if o.folder != nil {
		o.folder.Close()
	}
}
