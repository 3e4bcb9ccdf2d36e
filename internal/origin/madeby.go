package origin

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/admmsim/admmsim/internal/build"
)

// MadeBy is all that decides a run's numbers, besides its settings.
type MadeBy struct {
	Build     string            `json:"build"` // a digest of the program, with any Go code of the user's
	Version   string            `json:"version,omitempty"`
	Processor string            `json:"processor"` // the architecture and the kernels
	Inputs    []Input           `json:"inputs,omitempty"`
	Plugins   map[string]Plugin `json:"plugins,omitempty"` // by choice, such as "algorithm mine"
}

// Input is a file that a run has read.
type Input struct {
	Path   string `json:"path"`
	Digest string `json:"digest"`
}

// Plugin identifies the code of one choice that a plug-in has added.
type Plugin struct {
	Code     string            `json:"code"`               // a digest of its file, and of what that loads
	Versions string            `json:"versions,omitempty"` // of Python and NumPy
	Reads    map[string]string `json:"reads,omitempty"`    // the digest of each file that its runs have read
}

// Here describes this program on this processor.
func Here() *MadeBy {
	id, _ := build.ID() // a program that may not read its own file has none, and so matches no other
	return &MadeBy{Build: id, Version: build.Version(), Processor: build.Processor()}
}

// Making describes this program with the plug-ins among an experiment's choices, and the inputs.
func Making(inputs []Input, algorithm, problem string, faults ...[]string) *MadeBy {
	m := Here()
	m.Inputs = slices.Clone(inputs)
	keys := keysOf(algorithm, problem, faults...)
	mu.RLock()
	defer mu.RUnlock()
	for _, key := range keys {
		p := sources[key].Plugin
		if sources[key].path == "" {
			continue
		}
		if p.Reads = maps.Clone(p.Reads); len(p.Reads) == 0 {
			p.Reads = nil // as it comes back from JSON
		}
		if m.Plugins == nil {
			m.Plugins = map[string]Plugin{}
		}
		m.Plugins[key] = p
	}
	return m
}

// Each of the following says in words what differs from what made some results, or "" if nothing does.

// MachineChange compares the builds and the processors.
func (m *MadeBy) MachineChange(was *MadeBy) string {
	switch {
	case was == nil || was.Build == "":
		return "there is no record of the earlier build"
	case m.Processor != was.Processor:
		return fmt.Sprintf("the processor and its kernels were %s, and are %s", was.Processor, m.Processor)
	case m.Build != was.Build:
		return "this is another build of the program"
	}
	return ""
}

// InputChange compares the inputs that have the same path.
func (m *MadeBy) InputChange(was *MadeBy) string {
	for _, input := range m.Inputs {
		if slices.ContainsFunc(was.Inputs, func(old Input) bool { return old.Path == input.Path && old.Digest != input.Digest }) {
			return input.Path + " has changed"
		}
	}
	return ""
}

// PluginChange compares the plug-ins' code and versions, and the files that they read then with those on the disk.
func (m *MadeBy) PluginChange(was *MadeBy, disk Disk) string {
	for _, key := range slices.Concat(slices.Sorted(maps.Keys(m.Plugins)), slices.Sorted(maps.Keys(was.Plugins))) {
		switch now, then := m.Plugins[key], was.Plugins[key]; {
		case now.Code == "":
			return "the " + key + " was a plug-in's"
		case then.Code == "":
			return "the " + key + " was no plug-in's"
		case now.Code != then.Code:
			return "the plug-in of the " + key + " has changed"
		case now.Versions != then.Versions:
			return fmt.Sprintf("the %s ran on %s, and runs on %s", key, cmp.Or(then.Versions, "other versions"), cmp.Or(now.Versions, "others"))
		}
	}
	if path, key := disk.Differs(was); path != "" {
		return fmt.Sprintf("%s, which the %s reads, has changed", path, key)
	}
	return ""
}
