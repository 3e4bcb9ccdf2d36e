package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const headingKey = "heading"

// setHeading puts flags in a group of their own in the help.
func setHeading(set *pflag.FlagSet, heading string, names ...string) {
	for _, name := range names {
		set.Lookup(name).Annotations = map[string][]string{headingKey: {heading}}
	}
}

// groupFlagsInHelp changes the part of cobra's template that lists a command's flags.
func groupFlagsInHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), "Flags:\n{{.LocalFlags.FlagUsages", "{{groupedFlags .LocalFlags", 1))
}

// plainValue hides that a value is boolean, for which pflag would print [=true|false].
type plainValue struct{ pflag.Value }

// groupedFlags lists the command's own flags, and then each group in the order in which it was added.
func groupedFlags(all *pflag.FlagSet) string {
	headings, groups := []string{"Flags"}, map[string]*pflag.FlagSet{}
	all.VisitAll(func(f *pflag.Flag) {
		heading, shown := "Flags", *f
		if given := f.Annotations[headingKey]; given != nil {
			heading = given[0]
		}
		if !slices.Contains(headings, heading) {
			headings = append(headings, heading)
		}
		if groups[heading] == nil {
			groups[heading] = &pflag.FlagSet{}
		}
		if f.Value.Type() == "bool" {
			shown.Value = plainValue{f.Value}
		}
		groups[heading].AddFlag(&shown)
	})
	var parts []string
	for _, heading := range headings {
		if group := groups[heading]; group != nil {
			parts = append(parts, heading+":\n"+group.FlagUsages())
		}
	}
	return strings.Join(parts, "\n")
}
