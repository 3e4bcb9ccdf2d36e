package cli

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/internal/output"
	"github.com/admmsim/admmsim/internal/report"
)

type tableCommand struct {
	table report.PaperTable
	out   string
}

func newTableCommand() *cobra.Command {
	var c tableCommand
	cmd := &cobra.Command{
		Use:   "table DIR... --out FILE",
		Short: "Write a table for a paper, from stored runs or sweeps",
		Long: `Write the medians and quartiles of each point, from folders that run --out or sweep --out has written.

A .tex file has one tabular, which needs \usepackage{booktabs}. A .csv file has every number in full.`,
		Example: `  admmsim table study --where loss=0.2 --label 'mb-adm=MB-ADM' --out results.tex
  admmsim table ring grid --measures rounds,broadcast_bytes --out results.md`,
		Args: cobra.MinimumNArgs(1),
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&c.out, "out", "", "write the table to `FILE`, which ends in .tex, .md or .csv")
	flags.StringSliceVar(&c.table.Measures, "measures", nil, "the `MEASURES` to show, as plot's --y takes them (default rounds,time,bytes,error)")
	addChoosingFlags(cmd, &c.table.Where, &c.table.Label)
	return cmd
}

func (c *tableCommand) run(cmd *cobra.Command, args []string) error {
	encode, known := map[string]func(report.Tabulated) ([]byte, error){
		".tex": report.Tabulated.LaTeX,
		".md":  report.Tabulated.Markdown,
		".csv": report.Tabulated.CSV,
	}[strings.ToLower(filepath.Ext(c.out))]
	if c.out == "" {
		return usageErrorf("table needs --out FILE, such as --out results.tex")
	} else if !known {
		return usageErrorf("--out %s: the name must end in .tex, .md or .csv", c.out)
	}
	names, results, err := loadFolders(args)
	if err != nil {
		return err
	}
	c.table.Folders = names
	table, notes, err := c.table.Make(results...)
	if err != nil {
		return usageErrorf("%w", err)
	}
	file, err := encode(table)
	if err == nil {
		err = refuseStoredTable(c.out)
	}
	if err == nil {
		err = output.Replace(c.out, file)
	}
	if err != nil {
		return usageErrorf("--out %s: %w", c.out, err)
	}
	printNotes(cmd, notes...)
	return nil
}

// refuseStoredTable keeps a table from taking the place of a CSV file that is something else, such as a run's trace or a user's data.
func refuseStoredTable(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return nil // there is nothing to lose, or writing will say what is wrong
	}
	defer file.Close()
	heading, _ := bufio.NewReader(file).ReadString('\n') // a part of one will not match
	if strings.EqualFold(filepath.Ext(path), ".csv") && heading != "" && !strings.Contains(heading, ",runs,converged,relaxed_admm_runs") {
		return errors.New("that file is not one that table wrote; choose another name")
	}
	return nil
}
