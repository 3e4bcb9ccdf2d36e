package faults

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/admmsim/admmsim/internal/spec"
)

// Stack is the faults of one run, bound to its network. Models keep state in
// it, so it serves that run alone. The zero value has no faults.
type Stack struct {
	links, steps, outages []layer
	travel                int // where StageTravel begins in links
	outlook               Outlook

	network Network
	bound   []bound // every fault, in the order given

	past map[[2]int]pastOutages // by source and agent, for [Stack.DownUntil]
}

// layer is an effect, already confined to its scope, with its random stream.
type layer struct {
	Effect
	stream uint64
}

// bound is a fault with its layer.
type bound struct {
	Fault
	layer
	covers func(from, to int) bool
}

// Outlook is what is known of a stack before the run.
type Outlook struct {
	Settled   time.Duration // when every timed fault has begun and, if it ends, ended
	LastRound int           // the last round that a fault singles out
	Patience  time.Duration // how long untimed faults may hold every agent up
	MeanTries float64       // to get a message through the lasting faults; 0 if they lose none
	MeanStep  time.Duration // of the slowest step-time model
}

// NewStack binds faults to a network.
func NewStack(n Network, seed uint64, faults ...Fault) (*Stack, error) {
	n, err := n.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Stack{network: n}
	seen := map[string]int{}
	for _, f := range faults {
		if f.Model == nil {
			return nil, errors.New("a fault has no model; make it with faults.Parse")
		}
		// A stream is named for the fault, not for its place in the list, so
		// adding one fault does not move another.
		name := string(f.Kind) + " " + f.Name
		hash := fnv.New64a()
		fmt.Fprint(hash, seed, " ", name, " ", seen[name])
		seen[name]++
		if err := s.add(n, f, mix(hash.Sum64())); err != nil {
			return nil, fmt.Errorf("--%s %s: %w", f.Kind, f.Name, err)
		}
	}
	byStage := func(a, b layer) int { return cmp.Compare(a.Stage, b.Stage) }
	slices.SortStableFunc(s.links, byStage)
	slices.SortStableFunc(s.steps, byStage)
	for s.travel < len(s.links) && s.links[s.travel].Stage < StageTravel {
		s.travel++
	}
	s.noteTimesNearTheLimit(n)
	return s, nil
}

// noteTimesNearTheLimit tells of steps and delays so long that some may be cut.
func (s *Stack) noteTimesNearTheLimit(n Network) {
	const near, largeMessage = float64(spec.MaxDuration) / 100, 1 << 10
	step := float64(max(s.outlook.MeanStep, DefaultStep))
	for _, l := range s.steps {
		step *= max(l.stretch, 1)
	}
	const cut = "any %s that would take longer than the limit of 10,000 hours is cut to that, and with these faults some may"
	if step > near {
		n.Note(fmt.Sprintf(cut, "step"))
	}
	if float64(s.MeanDelay(largeMessage)) > near {
		n.Note(fmt.Sprintf(cut, "message"))
	}
}

func (s *Stack) add(n Network, f Fault, stream uint64) error {
	sel, err := f.Scope.resolve(n)
	if err != nil {
		return err
	}
	chosen := func(agent int) bool {
		return sel.hasAgent(agent) && (sel.agents != nil || !n.Hub || agent < n.Agents-1)
	}
	effect, err := f.Model.Bind(Setting{
		Network: n, Kind: f.Kind, Scope: f.Scope, Chosen: chosen, Covers: sel.hasLink,
		Rand: rand.New(rand.NewPCG(stream, 0)), given: f.given,
	})
	if err != nil {
		return err
	}
	if effect.Transmit == nil && sel.links != nil {
		return errors.New("it acts on agents, so give agents= instead of links=")
	}
	l := layer{confine(effect, f.Scope, sel, chosen), stream}
	s.bound = append(s.bound, bound{f, l, sel.hasLink})
	if l.Transmit != nil {
		s.links = append(s.links, l)
	}
	if l.Step != nil {
		s.steps = append(s.steps, l)
	}
	if l.Outage != nil {
		s.outages = append(s.outages, l)
	}
	o := &s.outlook
	o.Settled = max(o.Settled, f.Scope.At+f.Scope.For)
	o.LastRound = max(o.LastRound, l.LastRound)
	o.Patience = max(o.Patience, l.Patience)
	o.MeanStep = max(o.MeanStep, l.MeanStep)
	if l.MeanTries > 0 && f.Scope.For == 0 {
		o.MeanTries = max(o.MeanTries, 1) * l.MeanTries
	}
	return nil
}

func confine(e Effect, scope Scope, sel selection, chosen func(int) bool) Effect {
	confined := e
	if e.Transmit != nil && scope != (Scope{}) {
		confined.Transmit = func(t *Transmission) {
			if scope.Open(t.Now) && sel.hasLink(t.From, t.To) {
				e.Transmit(t)
			}
		}
	}
	if e.Step != nil && scope != (Scope{}) {
		confined.Step = func(s *Step) {
			if scope.Open(s.Now) && sel.hasAgent(s.Agent) {
				e.Step(s)
			}
		}
	}
	if e.Outage != nil {
		confined.Outage = func(agent, k int, after time.Duration, r *Rand) (Outage, bool) {
			if !chosen(agent) {
				return Outage{}, false
			}
			return e.Outage(agent, k, after, r)
		}
	}
	return confined
}

// Outlook returns what is known before the run.
func (s *Stack) Outlook() Outlook { return s.outlook }

// MeanDelay is the mean time on a link of a message of that size.
func (s *Stack) MeanDelay(bytes int) time.Duration {
	var sum time.Duration
	for _, l := range s.links {
		if l.MeanDelay != nil {
			sum += l.MeanDelay(bytes)
		}
	}
	return sum
}

// OutageSources is the number of faults that take agents down.
func (s *Stack) OutageSources() int { return len(s.outages) }

// Outage returns an agent's outage number k from one source, given the end of
// the one before.
func (s *Stack) Outage(source, agent, k int, after time.Duration) (Outage, bool) {
	return s.outages[source].outage(agent, k, after)
}

// outage asks one layer, with the draws that belong to that outage.
func (l *layer) outage(agent, k int, after time.Duration) (Outage, bool) {
	r := randAt(l.stream^linkKey(agent, agent), uint64(k))
	return l.Outage(agent, k, after, &r)
}
