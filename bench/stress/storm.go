package stress

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// gust is one kind of fault that a storm may bring.
type gust struct {
	flag    string // loss, delay, compute or fault
	draw    func(dice) string
	onAgent bool
	lossy   bool
	upsets  algorithms.Upset
}

const (
	absence = algorithms.Absence
	amnesia = algorithms.Absence | algorithms.Amnesia

	silentCorruption = "corrupt:p=1%"
)

func always(text string) func(dice) string { return func(dice) string { return text } }

func (d dice) spells() string { return fmt.Sprintf("up=%v,down=%v", d.ticks(2, 30), d.ticks(1, 15)) }

func (d dice) distribution() string {
	mean := d.ticks(1, 3)
	return oneOf(d, mean.String(), fmt.Sprint("uniform:max=", 2*mean), fmt.Sprint("exp:mean=", mean),
		fmt.Sprintf("normal:mean=%v,sd=%[1]v", mean), fmt.Sprintf("lognormal:mean=%v,sd=%[1]v", mean), fmt.Sprint("pareto:mean=", mean))
}

var gusts = []gust{
	{flag: "loss", lossy: true, draw: func(d dice) string { return d.percent(1, 100) }},
	{flag: "loss", lossy: true, draw: func(d dice) string {
		return fmt.Sprintf("burst:rate=%s,length=%d", d.percent(5, 60), d.between(2, 20))
	}},
	{flag: "loss", lossy: true, draw: func(d dice) string {
		return fmt.Sprintf("gilbert-elliott:p=%s,r=%s,bad=%s,good=%s", d.percent(1, 50), d.percent(5, 50), d.percent(50, 100), d.percent(0, 20))
	}},
	{flag: "delay", draw: dice.distribution},
	{flag: "compute", onAgent: true, draw: dice.distribution},
	{flag: "fault", draw: func(d dice) string { return "duplicate:p=" + d.percent(10, 100) }},
	{flag: "fault", draw: func(d dice) string { return fmt.Sprintf("jitter:max=%v,p=%s", d.ticks(1, 20), d.percent(10, 100)) }},
	{flag: "fault", lossy: true, draw: func(d dice) string {
		return fmt.Sprintf("bandwidth:rate=%dbit,queue=%d", 256*time.Second/d.ticks(0, 4), d.between(1, 4))
	}},
	{flag: "fault", lossy: true, draw: func(d dice) string { return "corrupt:checksum=true,p=" + d.percent(1, 50) }},
	{flag: "fault", lossy: true, draw: always("link-down")},
	{flag: "fault", lossy: true, draw: func(d dice) string { return "flap:" + d.spells() }},
	{flag: "fault", onAgent: true, lossy: true, draw: func(d dice) string {
		return "partition:direction=" + oneOf(d, "both", "both", "in", "out")
	}},
	{flag: "fault", onAgent: true, draw: func(d dice) string { return fmt.Sprint("straggler:factor=", d.between(2, 20)) }},
	{flag: "fault", onAgent: true, upsets: absence, draw: always("pause")},
	{flag: "fault", onAgent: true, lossy: true, upsets: absence, draw: always("crash:state=keep")},
	{flag: "fault", onAgent: true, lossy: true, upsets: amnesia, draw: always("crash:state=forget")},
	{flag: "fault", onAgent: true, lossy: true, upsets: absence, draw: func(d dice) string { return "churn:state=keep," + d.spells() }},
	{flag: "fault", onAgent: true, lossy: true, upsets: amnesia, draw: func(d dice) string { return "churn:state=forget," + d.spells() }},
	{flag: "fault", upsets: algorithms.Damage, draw: func(d dice) string { return "noise:sd=" + oneOf(d, "1e-4", "0.01", "0.1") }},
	{flag: "fault", upsets: algorithms.Damage, draw: func(d dice) string {
		return fmt.Sprintf("quantize:bits=%d,rounding=%s", d.between(6, 16), oneOf(d, "nearest", "stochastic"))
	}},
	{flag: "fault", upsets: algorithms.Damage, draw: always(silentCorruption)},
}

// drawStorm adds up to five faults, each within a window of the storm. What
// lasts into the calm is the ordinary time of steps and links, and now and then
// the crash of one agent.
func (s *scenario) drawStorm(d dice) {
	if s.Compute = []string{d.tick.String()}; d.chance(0.3) {
		s.Compute[0] = fmt.Sprintf("uniform:min=%v,max=%v", d.tick/2, 2*d.tick)
	}
	if d.chance(0.4) {
		s.Delay = []string{oneOf(d, d.tick.String(), fmt.Sprint("uniform:max=", 2*d.tick), fmt.Sprint("exp:mean=", d.tick/2))}
	}
	if s.calm.Schedule.Deadline > 0 {
		s.upsets |= algorithms.Lateness
	}
	if s.calm.Schedule.GiveUp > 0 {
		s.upsets |= algorithms.GivingUp
	}
	lists := map[string]*[]string{"loss": &s.Loss, "delay": &s.Delay, "compute": &s.Compute, "fault": &s.Fault}
	for range d.between(1, 5) {
		g := oneOf(d, gusts...)
		text, at, length := g.draw(d), oneOf(d, 0, d.ticks(0, 10), d.ticks(0, 40)), d.ticks(0, 120)
		separator := ","
		if !strings.Contains(text, ":") {
			separator = ":"
		}
		*lists[g.flag] = append(*lists[g.flag], fmt.Sprintf("%s%sat=%v,for=%v%s", text, separator, at, length, s.drawScope(d, g.onAgent)))
		s.stormEnd, s.upsets = max(s.stormEnd, at+length), s.upsets|g.upsets
		s.lossy, s.garbled = s.lossy || g.lossy, s.garbled || text == silentCorruption
	}
	if d.chance(0.03) || s.calm.Schedule.GiveUp > 0 && d.chance(0.3) {
		s.drawLastingCrash(d)
	}
}

func (s *scenario) drawScope(d dice, onAgent bool) string {
	network := s.calm.Network
	switch agent := d.IntN(network.Len()); {
	case d.chance(0.5) || network.Len() < 2:
		return ""
	case !onAgent && d.chance(0.5):
		return ",links=" + network.Name(agent) + oneOf(d, "-", ">") + network.Name(oneOf(d, network.Neighbors(agent)...))
	}
	var names []string
	for _, agent := range d.Perm(network.Len())[:d.between(1, network.Len()-1)] {
		names = append(names, network.Name(agent))
	}
	return ",agents=" + strings.Join(names, "+")
}

func (s *scenario) drawLastingCrash(d dice) {
	victim, at := d.IntN(s.calm.Network.Len()), d.ticks(0, 40)
	s.Fault = append(s.Fault, fmt.Sprintf("crash:agents=%s,at=%v", s.calm.Network.Name(victim), at))
	s.stormEnd, s.upsets = max(s.stormEnd, at), s.upsets|absence
	s.lossy, s.lasting = true, true
	// Only a consensus problem has an optimum without one of its agents.
	ownOptimum := s.calm.Schedule.GiveUp > 0 && s.calm.Algorithm.Class == problem.ClassConsensus
	s.stranded = !ownOptimum || victim == s.calm.Graph.Len() || !s.connectedWithout(victim)
}

func (s *scenario) connectedWithout(victim int) bool {
	network := s.calm.Network
	reached := []int{victim, (victim + 1) % network.Len()}
	for i := 1; i < len(reached); i++ {
		for _, peer := range network.Neighbors(reached[i]) {
			if !slices.Contains(reached, peer) {
				reached = append(reached, peer)
			}
		}
	}
	return len(reached) == network.Len()
}
