package faults

import (
	"fmt"
	"strings"
	"time"
)

// Scope confines a fault to a window of time, and to agents or links. Every
// fault takes these parameters.
type Scope struct {
	At     time.Duration `param:"at" is:"nonnegative" auto:"from the start" help:"when it begins"`
	For    time.Duration `param:"for" is:"positive" auto:"it lasts" help:"how long it goes on"`
	Agents string        `param:"agents" auto:"all" help:"names joined by +; for a link fault, the links to and from them"`
	Links  string        `param:"links" auto:"all" help:"joined by +: a-b for both ways, a>b for one"`
}

// End is when the window closes, or Forever.
func (s Scope) End() time.Duration {
	if s.For == 0 {
		return Forever
	}
	return s.At + s.For
}

// Open reports whether the window includes that time.
func (s Scope) Open(now time.Duration) bool { return now >= s.At && now < s.End() }

// selection is a scope's names, resolved. A nil map selects everything.
type selection struct {
	agents map[int]bool
	links  map[Link]bool
}

func (s selection) hasAgent(agent int) bool { return s.agents == nil || s.agents[agent] }

func (s selection) hasLink(from, to int) bool {
	return (s.hasAgent(from) || s.hasAgent(to)) && (s.links == nil || s.links[Link{from, to}])
}

func (s Scope) resolve(n Network) (selection, error) {
	var sel selection
	if s.Agents != "" {
		sel.agents = map[int]bool{}
		for name := range strings.SplitSeq(s.Agents, "+") {
			agent, err := n.find(name)
			if err != nil {
				return sel, fmt.Errorf("agents: %w", err)
			}
			sel.agents[agent] = true
		}
	}
	if s.Links != "" {
		sel.links = map[Link]bool{}
		for name := range strings.SplitSeq(s.Links, "+") {
			link, bothWays, err := n.findLink(name)
			if err != nil {
				return sel, fmt.Errorf("links: %w", err)
			}
			sel.links[link] = true
			if bothWays {
				sel.links[Link{link.To, link.From}] = true
			}
		}
	}
	return sel, nil
}

func (n Network) find(name string) (int, error) {
	agent, found := n.Index(strings.TrimSpace(name))
	if !found { // our own CSV files put an apostrophe before a name that looks like a formula
		agent, found = n.Index(strings.TrimPrefix(name, "'"))
	}
	if !found {
		return 0, fmt.Errorf("no agent is named %q; the names run from %q to %q", name, n.Name(0), n.Name(n.Agents-1))
	}
	return agent, nil
}

// findLink tries every - and > as the separator, since names may hold them too.
func (n Network) findLink(name string) (link Link, bothWays bool, err error) {
	err = fmt.Errorf("expected two agents' names as a-b or a>b, found %q", name)
	for i, separator := range name {
		if separator != '-' && separator != '>' {
			continue
		}
		from, fromErr := n.find(name[:i])
		to, toErr := n.find(name[i+1:])
		switch {
		case fromErr != nil || toErr != nil:
		case n.joined(from, to):
			return Link{from, to}, separator == '-', nil
		default:
			err = fmt.Errorf("there is no link between %q and %q", n.Name(from), n.Name(to))
		}
	}
	return Link{}, false, err
}
