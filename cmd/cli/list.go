package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/spec"
)

func newListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list [KIND]",
		Short: "List the " + strings.Join(choice.Kinds(), ", "),
		Long:  "List what an experiment can name. With a KIND (" + strings.Join(choice.Kinds(), ", ") + "), show the parameters too.",
		Example: `  admmsim list
  admmsim list algorithms
  admmsim list faults --json`,
		Args: cobra.MaximumNArgs(1), ValidArgs: choice.Kinds(),
		RunE: func(cmd *cobra.Command, kinds []string) error {
			detailed := len(kinds) > 0
			if !detailed {
				kinds = choice.Kinds()
			} else if !slices.Contains(choice.Kinds(), kinds[0]) {
				return usageErrorf("%w", spec.Unknown("kind", kinds[0], choice.Kinds()))
			}
			var all []choice.Item
			var b strings.Builder
			for _, kind := range kinds {
				items, err := choice.List(kind)
				if err != nil {
					return err
				}
				all = append(all, items...)
				if detailed {
					writeItems(&b, kind, items)
				} else {
					writeNames(&b, kind, items)
				}
			}
			if !detailed {
				b.WriteString("For their parameters, run admmsim list KIND.\n")
			}
			return printResult(cmd, asJSON, all, b.String())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return cmd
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
