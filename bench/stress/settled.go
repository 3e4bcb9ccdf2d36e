package stress

import (
	"context"
	"fmt"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
)

// The recorded run stops at its first round within the tolerance, so that the other
// checks see every step that its agents took. This one runs it again as a user would.

// checkSettling requires that a converged run accounts for just its own packets, and
// that its error does not leave the tolerance in three times as many rounds.
func (r *record) checkSettling(ctx context.Context, engine bench.Engine) error {
	e := r.result.Experiment
	e.Stop = ""
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		return err
	}
	setup.SkipDiagnosis = true
	var packets int64
	settled, err := setup.RunOn(ctx, engine, bench.Observer{Events: func(events []channel.Event) error {
		packets += int64(len(events))
		return nil
	}})
	switch {
	case err != nil:
		return err
	case packets != settled.Messages.Sent+settled.Messages.Duplicated:
		return fmt.Errorf("there are %d events for the messages %+v", packets, settled.Messages)
	case settled.Status != bench.Converged && r.recovers:
		return fmt.Errorf("the error is within the tolerance in round %d, but the run is %s", r.result.Rounds, settled.Status)
	case settled.Status != bench.Converged:
		return nil
	}
	tol := *e.Tol
	e.Rounds, e.Tol = 3*settled.Rounds, new(0.0)
	if setup, err = bench.Prepare(e, nil); err != nil {
		return err
	}
	setup.SkipDiagnosis = true
	_, err = setup.RunOn(ctx, engine, bench.Observer{Round: func(p *bench.Progress) error {
		if p.Round >= settled.Rounds && !(p.Error <= tol) {
			return fmt.Errorf("the run converged in round %d, but has an error of %.3g in round %d", settled.Rounds, p.Error, p.Round)
		}
		return nil
	}})
	return err
}
