package cli

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/spec"
)

func newListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list [KIND] [NAME]",
		Short: "List the " + strings.Join(choice.Kinds(), ", "),
		Long: "List what an experiment can name. A KIND (" + strings.Join(choice.Kinds(), ", ") + ") shows more of each,\n" +
			"and a NAME shows one in full, with its parameters.",
		Example: `  admmsim list
  admmsim list algorithms
  admmsim list mb-adm
  admmsim list faults --json`,
		Args: cobra.MaximumNArgs(2), ValidArgs: choice.Kinds(),
		RunE: func(cmd *cobra.Command, args []string) error {
			kinds, name := choice.Kinds(), ""
			if len(args) > 0 && slices.Contains(kinds, args[0]) {
				kinds, args = args[:1], args[1:]
			}
			switch len(args) {
			case 1:
				name = args[0]
			case 2:
				return usageErrorf("%w", spec.Unknown("kind", args[0], kinds))
			}
			items, text, err := list(kinds, name)
			if err != nil {
				return err
			}
			return printResult(cmd, asJSON, items, text)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return cmd
}

// list returns the items of some kinds, or only those with a name. The fewer are asked for, the more it says of each.
func list(kinds []string, name string) (all []choice.Item, text string, err error) {
	var b strings.Builder
	known := slices.Clone(kinds)
	for _, kind := range kinds {
		items, err := choice.List(kind)
		if err != nil {
			return nil, "", err
		}
		for _, item := range items {
			known = append(known, item.Name)
		}
		items = slices.DeleteFunc(items, func(item choice.Item) bool { return name != "" && item.Name != name })
		all = append(all, items...)
		switch {
		case len(items) == 0:
		case name == "" && len(kinds) > 1:
			writeNames(&b, kind, items)
		case name == "" && kind == "algorithms":
			writeLines(&b, items)
		default:
			writeItems(&b, kind, items)
		}
	}
	if len(all) == 0 {
		return nil, "", usageErrorf("%w", spec.Unknown("name", name, known))
	}
	if name == "" && (len(kinds) > 1 || kinds[0] == "algorithms") {
		b.WriteString("For one in full, with its parameters, run admmsim list NAME.\n")
	}
	return all, b.String(), nil
}

func writeLines(b *strings.Builder, items []choice.Item) {
	table := tabwriter.NewWriter(b, 0, 0, 2, ' ', 0)
	for _, item := range items {
		fmt.Fprintf(table, "%s\t%s\n", item.Name, item.Help)
	}
	table.Flush()
	b.WriteByte('\n')
}

func writeNames(b *strings.Builder, kind string, items []choice.Item) {
	var names []string
	for _, item := range items {
		name := item.Name
		if kind == "faults" && item.Flags[0] != "fault" {
			name += " (--" + strings.Join(item.Flags, ", --") + ")"
		}
		names = append(names, name)
	}
	fmt.Fprintf(b, "%s\n%s\n\n", kind, wrap(strings.Join(names, ", "), "  "))
}

func writeItems(b *strings.Builder, kind string, items []choice.Item) {
	for _, item := range items {
		fmt.Fprintf(b, "%s  (--%s)\n", item.Name, strings.Join(item.Flags, ", --"))
		about := item.Help
		if item.Credit != "" {
			about += "; " + item.Credit
		}
		fmt.Fprintln(b, wrap(about, "    "))
		if item.Exact != nil {
			fmt.Fprintln(b, wrap(fmt.Sprintf("takes %s; runs under %s; %s: %s",
				item.Takes, strings.Join(item.Schedulers, ", "), exactness(item), item.OnLoss), "    "))
		}
		writeParameters(b, item.Parameters)
	}
	if kind == "faults" {
		b.WriteString("Every fault also takes:\n")
		writeParameters(b, choice.ScopeParameters())
	}
	if kind == "algorithms" {
		b.WriteString("The full citations are in the manual's docs/bibliography.md.\n")
	}
}

func exactness(algorithm choice.Item) string {
	if *algorithm.Exact {
		return "exact under loss"
	}
	return "not exact under loss"
}

func writeParameters(b *strings.Builder, parameters []choice.Parameter) {
	for _, p := range parameters {
		fmt.Fprintf(b, "      %-10s %s [%s]\n", p.Name+"=", p.Help, p.Default)
	}
	b.WriteByte('\n')
}
