//go:build !linux && !darwin

package output

import "errors"

// exchange cannot swap the names of two folders in one step on this system.
func exchange(_, _ string) error { return errors.ErrUnsupported }
