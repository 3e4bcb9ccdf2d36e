package cli

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/admmsim/admmsim/internal/spec"
)

func newRootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "admmsim",
		Short: "See what packet loss and asynchrony do to decentralized optimization",
		Example: `  admmsim run --loss 20%
  admmsim run --loss 20% --algorithm mb-adm:on-loss=hold
  admmsim list algorithms`,
		Version: version(), SilenceErrors: true, SilenceUsage: true,
		Args: knownCommand,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	root.AddCommand(
		newRunCommand(),
		newSweepCommand(),
		newPlotCommand(),
		newTableCommand(),
		stopPromptly(newExportCommand()),
		stopPromptly(newTuneCommand()),
		stopPromptly(newLimitCommand()),
		newFalsifyCommand(),
		stopPromptly(newAnalyzeCommand()),
		newReproduceCommand(),
		newStressCommand(),
		newWorkerCommand(),
		newListCommand(),
	)
	addPlugins(root)
	groupFlagsInHelp(root)
	root.SetFlagErrorFunc(explainFlagError)
	for _, cmd := range root.Commands() {
		if check := cmd.Args; check != nil {
			cmd.Args = func(cmd *cobra.Command, args []string) error {
				if err := check(cmd, args); err != nil {
					return usageErrorf("%s %w (%q); see admmsim %[1]s --help", cmd.Name(), err, args)
				}
				return nil
			}
		}
	}
	return root
}

func knownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var known []string
	for _, cmd := range root.Commands() {
		known = append(known, cmd.Name())
	}
	return usageErrorf("%w", spec.Unknown("command", args[0], known))
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if !cmd.HasParent() {
			if err := knownCommand(cmd, cmd.Flags().Args()); err != nil {
				return err
			}
		}
		name := unknown.GetSpecifiedName()
		if word := unknown.GetSpecifiedShortnames(); word != "" {
			name, _, _ = strings.Cut(word, "=") // the value may be a password
			err = fmt.Errorf("unknown flag: -%s", name)
		}
		var known []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { known = append(known, f.Name) })
		if near := spec.Nearest(name, known); near != "" {
			return usageErrorf("%w; did you mean --%s?", err, near)
		}
	}
	return usageErrorf("%w; see %s --help", err, cmd.CommandPath())
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
