package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench/plugin"
)

// addPlugins gives every command --plugin. That flag is the only way to start a
// user's program: no experiment holds it, so no file or job can.
func addPlugins(root *cobra.Command) {
	flags := root.PersistentFlags()
	paths := flags.StringArray("plugin", nil, "load the methods of a Python `FILE`, or of an executable; repeatable")
	timeout := flags.Duration("plugin-timeout", 30*time.Second, "the `TIME` that a plug-in may take to load, or over one step")
	for _, cmd := range root.Commands() {
		run := cmd.RunE
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			if *timeout <= 0 {
				return usageErrorf("--plugin-timeout %v: give a time above 0, such as 5m", *timeout)
			}
			for i, path := range *paths {
				if slices.Contains((*paths)[:i], path) {
					continue
				}
				p, err := plugin.Load(cmd.Context(), path, *timeout)
				if err != nil {
					return err
				}
				defer p.Close()
				if !choosesAlgorithm(cmd, args) {
					printNotes(cmd, fmt.Sprintf("%s adds %s, but no --algorithm chooses that", path, strings.Join(p.Methods(), ", ")))
				}
			}
			return run(cmd, args)
		}
	}
}

// choosesAlgorithm is false if the command will surely run the default algorithm.
func choosesAlgorithm(cmd *cobra.Command, files []string) bool {
	algorithm, vary := cmd.Flags().Lookup("algorithm"), cmd.Flags().Lookup("vary")
	varied := vary != nil && strings.Contains(strings.ToLower(vary.Value.String()), "algorithm=")
	return algorithm == nil || algorithm.Changed || varied || len(files) > 0 || cmd.Name() == "stress"
}
