//go:build unix

package plugin

import (
	"os"
	"syscall"
)

const defaultPython = "python3"

// A plug-in leads a process group. So the terminal's Ctrl-C reaches the simulator
// alone, which can end the run in order, and a signal reaches all that the plug-in
// has started. Sending one fails only if the group has ended.

func terminate(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGTERM) }

func kill(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
