package cli

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/admmsim/admmsim/bench"
)

const (
	barRefresh = 100 * time.Millisecond
	longRun    = 500 * time.Millisecond // a shorter one shows no bar
)

func onTerminal() bool { return term.IsTerminal(int(os.Stderr.Fd())) }

// ansi is whether a terminal can be told to erase a whole line, with any ^C on it.
const ansi = runtime.GOOS != "windows"

// overBar is what a line of standard error starts with, to take the place of any bar.
func overBar() string {
	switch {
	case fromPython:
		return pythonMark
	case !onTerminal():
		return ""
	case ansi:
		return "\r\033[K"
	}
	return "\r"
}

// newBar draws a bar on standard error, if that is a terminal. Call its Finish
// or Clear before printing anything but notes.
func newBar(total int, description string) *progressbar.ProgressBar {
	w := io.Discard
	if onTerminal() {
		w = os.Stderr
	}
	if fromPython {
		w = pythonBar{}
	}
	return progressbar.NewOptions(total,
		progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(description), progressbar.OptionSetWidth(24),
		progressbar.OptionThrottle(barRefresh), progressbar.OptionShowCount(), progressbar.OptionClearOnFinish(),
		progressbar.OptionSetRenderBlankState(true), progressbar.OptionUseANSICodes(ansi),
		progressbar.OptionSetSpinnerChangeInterval(0)) // the spinner's own goroutine races with Add
}

// showProgress draws a bar for a run once it has proved long.
func showProgress(rounds int) bench.Observer {
	if !onTerminal() && !fromPython {
		return bench.Observer{}
	}
	var bar *progressbar.ProgressBar
	next := time.Now().Add(longRun)
	// A bar that cannot be drawn is no reason to end a run.
	return bench.Observer{
		Round: func(p *bench.Progress) error {
			if now := time.Now(); now.After(next) {
				next = now.Add(barRefresh)
				if bar == nil {
					bar = newBar(rounds, "")
				}
				bar.Describe(fmt.Sprintf("error %.1e", p.Error))
				_ = bar.Set(p.Round)
			}
			return nil
		},
		End: func(*bench.Result) error {
			if bar != nil {
				_ = bar.Finish()
			}
			return nil
		},
	}
}
