package cli

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
)

// experimentFlags holds what was given for each setting of an experiment.
type experimentFlags []*settingFlag

// settingFlag keeps a flag's text, which the experiment itself reads later.
type settingFlag struct {
	bench.Setting
	values []string
}

func (f *settingFlag) String() string { return strings.Join(f.values, " ") }

func (f *settingFlag) Type() string {
	if f.Switch {
		return "bool"
	}
	return f.Value
}

func (f *settingFlag) Set(value string) error {
	if !f.Repeats {
		f.values = nil
	}
	f.values = append(f.values, value)
	return nil
}

// settingHeadings has the heading in the help of the settings from each of these on.
var settingHeadings = map[string]string{
	"algorithm": "The method", "graph": "The network", "problem": "The problem and its data", "loss": "Faults", "rounds": "Running and measuring",
}

func addExperimentFlags(cmd *cobra.Command) experimentFlags {
	cmd.Flags().SortFlags = false
	var flags experimentFlags
	var heading string
	for _, setting := range bench.Settings() {
		f, help := &settingFlag{Setting: setting}, setting.Help
		if setting.Repeats {
			help += "; repeatable"
		}
		if added := cmd.Flags().VarPF(f, setting.Key, "", help); setting.Switch {
			added.NoOptDefVal = "true"
		}
		heading = cmp.Or(settingHeadings[setting.Key], heading)
		setHeading(cmd.Flags(), heading, setting.Key)
		flags = append(flags, f)
	}
	return flags
}

// load reads the file that args may name, and lets the flags win over it.
func (flags experimentFlags) load(args []string) (file bench.File, err error) {
	if len(args) > 0 {
		if file, err = bench.Load(args[0]); err != nil {
			return file, err
		}
	}
	for _, f := range flags {
		if f.values == nil {
			continue
		}
		if err := file.Experiment.Set(f.Key, f.values...); err != nil {
			return file, err
		}
	}
	return file, nil
}
