// Package plugin adds methods, problems and measures that live in another program: a Python file, or any
// executable that speaks the protocol of docs/protocol.md.
//
// Such an agent is a goroutine like any other, whose Step waits for the program's
// answer. Each run that is under way has one process, which holds all its agents and
// gets the steps that are due together as one batch. Later runs use the process again,
// and Python then loads the user's modules afresh. Costs and measures are in further processes, the hosts.
package plugin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/origin"
)

// Plugin is a program whose methods and problems are in the catalogues.
type Plugin struct {
	ctx      context.Context
	name     string // the path as it was given
	path     string
	timeout  time.Duration
	methods  []string
	problems []string

	// What it was when it was loaded.
	files    []string // its own, and those that the greeting lists
	digest   string   // of the files
	versions string

	recipes sync.Map // of the problems that it has built, by a weak pointer to each

	hosting sync.Mutex
	hosts   []*host

	mu        sync.Mutex
	idle      []*process
	processes map[*process]bool // all that have not been ended; nil after Close
}

// Load starts a plug-in and adds what it declares to the catalogues, where that stays. Call
// it before any experiment runs. A file that ends in .py is run by $ADMMSIM_PYTHON, or
// else by python3 (python on Windows). Once ctx ends, the plug-in's runs are interrupted even if it hangs.
// It may take so long to load, and over each step. A fault in the plug-in is a [bench.InputError].
func Load(ctx context.Context, path string, timeout time.Duration) (*Plugin, error) {
	p := &Plugin{ctx: ctx, name: path, timeout: timeout, processes: map[*process]bool{}}
	err := p.load()
	if err == nil {
		return p, nil
	}
	p.Close()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, &bench.InputError{Err: fmt.Errorf("--plugin %s: %w", path, err)}
}

func (p *Plugin) load() (err error) {
	if p.path, err = filepath.Abs(p.name); err != nil {
		return err
	}
	switch info, err := os.Stat(p.path); {
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("there is no such file")
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("this is not a file; name a Python file or an executable")
	}
	first, hello, digest, err := p.start()
	if err != nil {
		return err
	}
	p.files, p.digest, p.versions = append([]string{p.path}, hello.Files...), digest, hello.Versions
	p.giveBack(first)
	return p.register(hello)
}

// register adds all that the greeting declares, or nothing.
func (p *Plugin) register(hello greeting) error {
	problems, problemsErr := hello.problemEntries(p)
	methods, methodsErr := hello.entries(p, problems)
	if err := cmp.Or(problemsErr, methodsErr, hello.checkMeasures()); err != nil {
		return err
	}
	for _, entry := range problems {
		problem.Register(entry)
		origin.NotePlugin(origin.Problem, entry.Name, p.path, p.digest, p.versions)
		p.problems = append(p.problems, entry.Name)
	}
	for _, entry := range methods {
		algorithms.Register(entry)
		origin.NotePlugin(origin.Algorithm, entry.Name, p.path, p.digest, p.versions)
		p.methods = append(p.methods, entry.Name)
	}
	for number, d := range hello.Measures {
		bench.RegisterMeasure(d.Name, p.measure(number, d.Name))
		origin.NotePlugin(origin.Measure, d.Name, p.path, p.digest, p.versions)
	}
	return nil
}

// Problems returns the names of the problems that the plug-in has added.
func (p *Plugin) Problems() []string { return slices.Clone(p.problems) }

// Methods returns the names of the methods that the plug-in has added.
func (p *Plugin) Methods() []string { return slices.Clone(p.methods) }

// start starts one more process, and identifies the files that it has loaded.
func (p *Plugin) start() (proc *process, hello greeting, digest string, err error) {
	cmd, cleanUp, err := commandFor(p.path)
	if err != nil {
		return nil, hello, "", err
	}
	defer cleanUp()
	before, err := build.Digest(p.path)
	if err != nil {
		return nil, hello, "", err
	}
	if proc, err = p.launch(cmd); err != nil {
		return nil, hello, "", err
	}
	stopWatching := proc.watch(p.ctx, p.timeout)
	hello, err = proc.greet()
	stopWatching()
	if err == nil {
		digest, err = build.Digest(append([]string{p.path}, hello.Files...)...)
	}
	if after, _ := build.Digest(p.path); err == nil && after != before { // a file that is gone has changed too
		err = errChanged
	}
	if err != nil {
		p.discard(proc)
		return nil, hello, "", err
	}
	return proc, hello, digest, nil
}

var (
	errChanged = errors.New("it has changed since it was loaded, and results of two versions must not be mixed; start the command again")
	errClosed  = errors.New("it has been closed")
)

// borrow returns a process that no run is using.
func (p *Plugin) borrow() (*process, error) {
	if err := p.ctx.Err(); err != nil {
		return nil, err
	}
	if proc := p.takeIdle(); proc != nil {
		return proc, nil
	}
	proc, hello, digest, err := p.start()
	if err == nil && (digest != p.digest || hello.Versions != p.versions) {
		p.discard(proc)
		return nil, errChanged
	}
	return proc, err
}

func (p *Plugin) takeIdle() *process {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	last := len(p.idle) - 1
	proc := p.idle[last]
	p.idle = p.idle[:last]
	return proc
}

func (p *Plugin) giveBack(proc *process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.processes[proc] {
		p.idle = append(p.idle, proc)
	}
}

func (p *Plugin) discard(proc *process) {
	proc.end()
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.processes, proc)
}

// Close ends the plug-in's processes, and waits for them. All that it has added then fails.
func (p *Plugin) Close() {
	p.mu.Lock()
	processes := p.processes
	p.processes, p.idle = nil, nil
	p.mu.Unlock()

	var ending sync.WaitGroup
	for proc := range processes {
		ending.Go(proc.end)
	}
	ending.Wait()

	p.hosting.Lock()
	defer p.hosting.Unlock()
	for _, h := range p.hosts {
		h.close()
	}
	p.hosts = nil
}
