package memory

import (
	"fmt"
	"os"
	"syscall"
)

// addressSpace is the bytes that ulimit -v leaves beyond what Go has set aside for itself, or 0 if that is unknown.
func addressSpace() uint64 {
	const slack = 128 << 20 // the heap grows by 64 MiB at a time, and threads need stacks
	var most syscall.Rlimit
	var pages uint64
	status, err := os.ReadFile("/proc/self/statm")
	if err == nil {
		_, err = fmt.Sscan(string(status), &pages)
	}
	if err != nil || syscall.Getrlimit(syscall.RLIMIT_AS, &most) != nil {
		return 0
	}
	taken := pages*uint64(os.Getpagesize()) + slack
	return max(most.Cur, taken+slack/2) - taken
}
