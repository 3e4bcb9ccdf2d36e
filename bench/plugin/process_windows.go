package plugin

import (
	"os"
	"syscall"
)

// defaultPython is the one name that an environment's interpreter has here.
const defaultPython = "python"

// processAttributes keeps the console's Ctrl-C for the simulator, which ends the run in order.
func processAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// terminate has no gentler way here.
func terminate(p *os.Process) { kill(p) }

// kill fails only if the process has ended.
func kill(p *os.Process) { _ = p.Kill() }
