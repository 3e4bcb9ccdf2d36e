package falsify

import (
	"context"
	"slices"
)

// maxShrinkRuns bounds the work on a pattern that needs very many of its losses.
const maxShrinkRuns = 1000

// shrink takes losses out of a pattern for as long as it gives the same outcome, by delta
// debugging (Zeller and Hildebrandt, 2002): first in halves, then in ever smaller pieces.
// It reports whether it got so far that no single loss can go.
func (s *search) shrink(ctx context.Context, best trial) (_ trial, minimal bool, err error) {
	losses, runs := best.losses(), 0
	for size := (len(losses) + 1) / 2; ; size = max(min(size, len(losses))/2, 1) {
		before := len(losses)
		for from := 0; from < len(losses) && size < len(losses); runs++ {
			if runs == maxShrinkRuns {
				return best, false, nil
			}
			rest := slices.Concat(losses[:from], losses[min(from+size, len(losses)):])
			trials, err := s.tryAll(ctx, []pattern{best.only(rest)})
			switch {
			case err != nil:
				return best, false, err
			case trials[0].status == best.status && trials[0].frozen == best.frozen && !trials[0].reached:
				best, losses = trials[0], rest
			default:
				from += size
			}
		}
		if size == 1 && len(losses) == before {
			return best, true, nil
		}
	}
}
