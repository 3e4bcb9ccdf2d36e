package stress

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/bfs"
	"github.com/admmsim/admmsim/internal/trait"
)

// faultKind is one kind of fault that a scenario may have.
type faultKind struct {
	flag     string // loss, delay, compute or fault
	draw     func(sampler) string
	onAgent  bool
	lossy    bool
	corrupts bool // it flips bits unnoticed
	upsets   trait.Upset
}

const (
	absence = trait.Absence
	amnesia = trait.Absence | trait.Amnesia
)

func always(text string) func(sampler) string { return func(sampler) string { return text } }

func (d sampler) upAndDown() string {
	return fmt.Sprintf("up=%v,down=%v", d.ticks(2, 30), d.ticks(1, 15))
}

func (d sampler) distribution() string {
	mean := d.ticks(1, 3)
	return oneOf(d, mean.String(), fmt.Sprint("uniform:max=", 2*mean), fmt.Sprint("exp:mean=", mean),
		fmt.Sprintf("normal:mean=%v,sd=%[1]v", mean), fmt.Sprintf("lognormal:mean=%v,sd=%[1]v", mean), fmt.Sprint("pareto:mean=", mean))
}

var faultKinds = []faultKind{
	{flag: "loss", lossy: true, draw: func(d sampler) string { return d.percent(1, 100) }},
	{flag: "loss", lossy: true, draw: func(d sampler) string {
		return fmt.Sprintf("burst:rate=%s,length=%d", d.percent(5, 60), d.between(2, 20))
	}},
	{flag: "loss", lossy: true, draw: func(d sampler) string {
		return fmt.Sprintf("gilbert-elliott:p=%s,r=%s,bad=%s,good=%s", d.percent(1, 50), d.percent(5, 50), d.percent(50, 100), d.percent(0, 20))
	}},
	{flag: "delay", draw: sampler.distribution},
	{flag: "compute", onAgent: true, draw: sampler.distribution},
	{flag: "fault", draw: func(d sampler) string { return "duplicate:p=" + d.percent(10, 100) }},
	{flag: "fault", draw: func(d sampler) string { return fmt.Sprintf("jitter:max=%v,p=%s", d.ticks(1, 20), d.percent(10, 100)) }},
	{flag: "fault", lossy: true, draw: func(d sampler) string {
		return fmt.Sprintf("bandwidth:rate=%dbit,queue=%d", 256*time.Second/d.ticks(0, 4), d.between(1, 4))
	}},
	{flag: "fault", lossy: true, draw: func(d sampler) string { return "corrupt:checksum=true,p=" + d.percent(1, 50) }},
	{flag: "fault", lossy: true, draw: always("link-down")},
	{flag: "fault", lossy: true, draw: func(d sampler) string { return "flap:" + d.upAndDown() }},
	{flag: "fault", onAgent: true, lossy: true, draw: func(d sampler) string {
		return "partition:direction=" + oneOf(d, "both", "both", "in", "out")
	}},
	{flag: "fault", onAgent: true, draw: func(d sampler) string { return fmt.Sprint("straggler:factor=", d.between(2, 20)) }},
	{flag: "fault", onAgent: true, upsets: absence, draw: always("pause")},
	{flag: "fault", onAgent: true, lossy: true, upsets: absence, draw: always("crash:state=keep")},
	{flag: "fault", onAgent: true, lossy: true, upsets: amnesia, draw: always("crash:state=forget")},
	{flag: "fault", onAgent: true, lossy: true, upsets: absence, draw: func(d sampler) string { return "churn:state=keep," + d.upAndDown() }},
	{flag: "fault", onAgent: true, lossy: true, upsets: amnesia, draw: func(d sampler) string { return "churn:state=forget," + d.upAndDown() }},
	{flag: "fault", upsets: trait.Damage, draw: func(d sampler) string { return "noise:sd=" + oneOf(d, "1e-4", "0.01", "0.1") }},
	{flag: "fault", upsets: trait.Damage, draw: func(d sampler) string {
		return fmt.Sprintf("quantize:bits=%d,rounding=%s", d.between(6, 16), oneOf(d, "nearest", "stochastic"))
	}},
	{flag: "fault", upsets: trait.Damage, corrupts: true, draw: always("corrupt:p=1%")},
}

// drawFaults adds up to five faults, each within a window of time, or else some
// that last. Now and then an agent also crashes for good.
func (s *scenario) drawFaults(d sampler) {
	s.Compute = []string{d.tick.String()}
	if d.chance(0.3) {
		s.Compute[0] = fmt.Sprintf("uniform:min=%v,max=%v", d.tick/2, 2*d.tick)
	}
	if d.chance(0.4) {
		s.Delay = []string{oneOf(d, d.tick.String(), fmt.Sprint("uniform:max=", 2*d.tick), fmt.Sprint("exp:mean=", d.tick/2))}
	}
	if s.faultFree.Schedule.Deadline > 0 {
		s.upsets |= trait.Lateness
	}
	if s.faultFree.Schedule.GiveUp > 0 {
		s.upsets |= trait.GivingUp
	}
	windows := d.between(1, 5)
	if s.lasting {
		s.drawLastingFaults(d)
		windows = oneOf(d, 0, 0, 1)
	}
	for range windows {
		kind := oneOf(d, faultKinds...)
		text := kind.draw(d)
		at := oneOf(d, 0, d.ticks(0, 10), d.ticks(0, 40))
		length := d.ticks(0, 120)
		s.addFault(kind, text, fmt.Sprintf(",at=%v,for=%v%s", at, length, s.drawScope(d, kind.onAgent)))
		s.faultsEnd = max(s.faultsEnd, at+length)
	}
	if d.chance(0.03) || s.faultFree.Schedule.GiveUp > 0 && d.chance(0.3) {
		s.drawLastingCrash(d)
	}
}

// addFault takes further parameters with a comma before each.
func (s *scenario) addFault(kind faultKind, text, parameters string) {
	s.upsets |= kind.upsets
	s.lossy = s.lossy || kind.lossy
	s.corrupted = s.corrupted || kind.corrupts
	if parameters != "" && !strings.Contains(text, ":") {
		parameters = ":" + parameters[1:]
	}
	list := map[string]*[]string{"loss": &s.Loss, "delay": &s.Delay, "compute": &s.Compute, "fault": &s.Fault}[kind.flag]
	*list = append(*list, text+parameters)
}

func (s *scenario) drawScope(d sampler, onAgent bool) string {
	network := s.faultFree.Network
	switch agent := d.IntN(network.Len()); {
	case d.chance(0.5) || network.Len() < 2:
		return ""
	case !onAgent && d.chance(0.5):
		receivers := slices.DeleteFunc(slices.Clone(network.Neighbors(agent)), func(j int) bool { return !network.HasArc(agent, j) })
		return ",links=" + network.Name(agent) + oneOf(d, "-", ">") + network.Name(oneOf(d, receivers...))
	}
	var names []string
	for _, agent := range d.Perm(network.Len())[:d.between(1, network.Len()-1)] {
		names = append(names, network.Name(agent))
	}
	return ",agents=" + strings.Join(names, "+")
}

func (s *scenario) drawLastingCrash(d sampler) {
	crashed, at := d.IntN(s.faultFree.Network.Len()), d.ticks(0, 40)
	s.Fault = append(s.Fault, fmt.Sprintf("crash:agents=%s,at=%v", s.faultFree.Network.Name(crashed), at))
	s.faultsEnd = max(s.faultsEnd, at)
	s.upsets |= absence
	s.lossy, s.losesAgent = true, true
	// Only a consensus problem has an optimum without one of its agents.
	ownOptimum := s.faultFree.Schedule.GiveUp > 0 && s.faultFree.Algorithm.Class == problem.ClassConsensus
	// On a one-way link the sender never learns that nobody listens.
	s.cannotAgree = !ownOptimum || s.faultFree.Network.Directed() || crashed == s.faultFree.Graph.Len() || !s.connectedWithout(crashed)
}

func (s *scenario) connectedWithout(crashed int) bool {
	network := s.faultFree.Network
	search := bfs.New(network)
	search.Exclude(crashed)
	reached := search.From((crashed + 1) % network.Len())
	return len(reached) == network.Len()-1
}
