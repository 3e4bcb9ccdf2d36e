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
	paths := flags.StringArray("plugin", nil, "load the methods, problems and measures of a Python `FILE`, or of an executable; repeatable")
	timeout := flags.Duration("plugin-timeout", 30*time.Second, "the `TIME` that a plug-in may take to load, or over one call")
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
				noteIfUnused(cmd, args, path, p)
			}
			return run(cmd, args)
		}
	}
}

func noteIfUnused(cmd *cobra.Command, files []string, path string, p *plugin.Plugin) {
	methods, problems := p.Methods(), p.Problems()
	switch {
	case len(methods) > 0 && mayChoose(cmd, files, "algorithm"), len(problems) > 0 && mayChoose(cmd, files, "problem"):
	case len(methods) > 0:
		printNotes(cmd, fmt.Sprintf("%s adds %s, but no --algorithm chooses that", path, strings.Join(methods, ", ")))
	case len(problems) > 0:
		printNotes(cmd, fmt.Sprintf("%s adds %s, but no --problem chooses that", path, strings.Join(problems, ", ")))
	}
}

// mayChoose is false if the command will surely leave the setting at its default.
func mayChoose(cmd *cobra.Command, files []string, setting string) bool {
	flag, vary := cmd.Flags().Lookup(setting), cmd.Flags().Lookup("vary")
	varied := vary != nil && strings.Contains(strings.ToLower(vary.Value.String()), setting+"=")
	return flag == nil || flag.Changed || varied || len(files) > 0 || cmd.Name() == "stress" && setting == "algorithm"
}
