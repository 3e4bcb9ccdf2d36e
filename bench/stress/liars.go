package stress

import (
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/trait"
)

// drawBadData gives some runs liars, or rare and large noise. No method claims to
// withstand either, but the engine and the verdict must.
func (s *scenario) drawBadData(d sampler) {
	graph := s.faultFree.Graph
	usersOwn := origin.IsUsers(origin.Fault, "byzantine") || origin.IsUsers(origin.Fault, "noise")
	if !d.chance(0.1) || graph.Len() < 2 || s.faultFree.Traits.IntegerMessages || usersOwn {
		return
	}
	text := "noise:sd=10,p=" + d.percent(1, 10)
	if d.chance(0.8) {
		for _, agent := range slices.Sorted(slices.Values(d.Perm(graph.Len())[:d.between(1, graph.Len()/2)])) {
			s.liars = append(s.liars, graph.Name(agent))
		}
		text = fmt.Sprintf("byzantine:attack=%s,size=%s,agents=%s",
			oneOf(d, "noise", "constant", "flip"), oneOf(d, "0", "0.1", "1", "100"), strings.Join(s.liars, "+"))
	}
	var window string
	if d.chance(0.3) {
		at, length := d.ticks(0, 40), d.ticks(0, 120)
		window = fmt.Sprintf(",at=%v,for=%v", at, length)
		s.faultsEnd = max(s.faultsEnd, at+length)
	}
	s.addFault(faultKind{flag: "fault", upsets: trait.Damage, corrupts: true}, text, window)
}

// checkLiars requires that the result names the agents that were told to lie.
func (r *record) checkLiars() error {
	if !slices.Equal(r.result.Liars, r.liars) {
		return fmt.Errorf("the liars are %v, and the result has %v", r.liars, r.result.Liars)
	}
	return nil
}
