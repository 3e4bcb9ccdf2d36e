package sweep

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/work"
)

// dropStale leaves out every point that has a row from other code than today's, and says why it did.
// The rows are numbered as g numbers them.
func (g *grid) dropStale(rows []work.Row) (fresh []work.Row, why string) {
	stale := map[*point]bool{}
	for _, row := range rows {
		p := g.pointOf(row.Index)
		if p == nil || stale[p] || row.MadeBy == nil {
			continue
		}
		if change := p.madeBy.PluginChange(row.MadeBy, g.disk); change != "" {
			stale[p], why = true, cmp.Or(why, change)
		}
	}
	return slices.DeleteFunc(rows, func(row work.Row) bool { return stale[g.pointOf(row.Index)] }), why
}

// admit makes sure that a new row says what made it, and that its plug-ins read what is on this machine.
func (g *grid) admit(row *work.Row) error {
	if row.MadeBy == nil { // from an executor of the user's
		row.MadeBy = g.pointOf(row.Index).madeBy
	}
	if path, choice := g.disk.Differs(row.MadeBy); path != "" {
		return fmt.Errorf("the %s has read another %s than the rest of the study; keep that file the same on every machine, and repeat the command", choice, path)
	}
	return nil
}

// queueName is what an executor knows the study by. Rows that it still has under that name are as good as new ones.
func (h header) queueName() string {
	here := origin.Here()
	return build.Sum(fmt.Appendln(nil, h.ID, here.Build, here.Processor))
}
