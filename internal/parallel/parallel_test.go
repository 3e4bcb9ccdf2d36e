package parallel_test

import (
	"errors"
	"testing"

	"github.com/admmsim/admmsim/internal/parallel"
)

func TestTheLowestTasksErrorWinsThoughItComesLast(t *testing.T) {
	low, high := errors.New("low"), errors.New("high")
	highFailed := make(chan struct{})
	err := parallel.Each(t.Context(), 2, 2, func(i int) error {
		if i == 0 {
			<-highFailed
			return low
		}
		defer close(highFailed)
		return high
	})
	if !errors.Is(err, low) {
		t.Error(err)
	}
}

func TestNoTaskBeginsAfterAFailure(t *testing.T) {
	begun := 0
	err := parallel.Each(t.Context(), 1, 10, func(i int) error {
		begun++
		if i == 2 {
			panic("out of cheese")
		}
		return nil
	})
	if err == nil || begun != 3 {
		t.Errorf("%d tasks began, and the error is %v", begun, err)
	}
}
