//go:build unix

package sweep

import (
	"errors"
	"os"
	"syscall"
)

// openLocked opens or creates a file that nobody else can lock until it is
// closed or the process dies.
func openLocked(path string) (*os.File, error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	// Any other error is from a file system without locks, as on some clusters,
	// where a study must still be able to run.
	if err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, errors.Join(errLocked, f.Close())
	}
	return f, nil
}
