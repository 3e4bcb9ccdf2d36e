package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/output"
	"github.com/admmsim/admmsim/internal/report"
)

type plotCommand struct {
	plot report.Plot
	out  string
	dpi  int
}

func newPlotCommand() *cobra.Command {
	var c plotCommand
	cmd := &cobra.Command{
		Use:   "plot DIR... --out FILE",
		Short: "Draw one figure for a paper, from stored runs or sweeps",
		Long: `Draw one figure from folders that run --out or sweep --out has written. Nothing is run again.

With --x rounds, time or bytes, each point of a sweep is a curve: the median of its seeds, with a
band between the quartiles. With a varied key as --x, the figure shows how the runs ended.
With two keys as --x and --y, and a measure as --z, it is a heat map.
Several folders are the values of one more key, "folder".

Labels and titles take simple mathematics, such as $\alpha_k$.

The figure has the width that you give, and type of 8 and 9 points, so print it without scaling.`,
		Example: `  admmsim plot study --x bytes --y error --where loss=0.2 --width 3.5in --out error.pdf
  admmsim plot study --x loss --y rounds --label 'relaxed-admm=Relaxed ADMM' --out rounds.svg
  admmsim plot ring grid --color ring=darkorange --ylabel '$\|x^k - x^*\|$' --out both.pdf
  admmsim plot stragglers --x S --y tau --z time --out map.pdf`,
		Args: cobra.MinimumNArgs(1),
		RunE: c.run,
	}
	flags, p := cmd.Flags(), &c.plot
	flags.SortFlags = false
	flags.StringVar(&c.out, "out", "", "write the figure to `FILE`, which ends in .pdf, .svg or .png")
	flags.StringVar(&p.X, "x", "", "rounds, time, bytes, any other measure, or a varied `KEY` (default: rounds, or time under async)")
	flags.StringVar(&p.Y, "y", "error", "a `MEASURE`: error, disagreement, violation, rounds, time, bytes or a column such as broadcast_bytes; against a key also converged or objective")
	flags.StringVar(&p.Z, "z", "", "draw a heat map of this `MEASURE`, over the keys --x and --y")
	addChoosingFlags(cmd, &p.Where, &p.Label)
	flags.StringArrayVar(&p.Color, "color", nil, "colour a curve, as `NAME=COLOUR`, such as extra=#0072b2 or extra=black; repeatable")
	flags.StringVar(&p.Title, "title", "", "`TEXT` above the figure (default: none)")
	flags.StringVar(&p.XLabel, "xlabel", "", "`TEXT` on the x axis")
	flags.StringVar(&p.YLabel, "ylabel", "", "`TEXT` on the y axis")
	flags.StringVar(&p.ZLabel, "zlabel", "", "`TEXT` on a heat map's colour scale")
	flags.StringVar(&p.XScale, "xscale", "", "the x axis's `SCALE`: log or linear (default: to suit the values)")
	flags.StringVar(&p.YScale, "yscale", "", "the y axis's `SCALE`, likewise")
	flags.StringVar(&p.ZScale, "zscale", "", "the `SCALE` of a heat map's colours, likewise")
	flags.StringVar(&p.XLim, "xlim", "", "the x axis's ends, as `LO..HI`, in rounds, seconds, bytes or the key's values")
	flags.StringVar(&p.YLim, "ylim", "", "the y axis's ends, as `LO..HI`; one end may be left out")
	flags.StringVar(&p.Width, "width", "3.5in", "a `LENGTH` in in, cm, mm or pt")
	flags.StringVar(&p.Height, "height", "", "the `LENGTH` from top to bottom, with the legend (default: to suit the width)")
	flags.IntVar(&c.dpi, "dpi", 300, "`N` pixels to the inch, in a PNG")
	return cmd
}

func addChoosingFlags(cmd *cobra.Command, where, label *[]string) {
	cmd.Flags().StringArrayVar(where, "where", nil, "keep only the points with these values, as `KEY=a,b`; repeatable")
	cmd.Flags().StringArrayVar(label, "label", nil, "rename a curve, a value or a folder, as `NAME=TEXT`; repeatable")
}

func loadFolders(dirs []string) (names []string, all []*sweep.Results, err error) {
	for _, dir := range dirs {
		results, err := report.Load(dir)
		if err != nil {
			return nil, nil, usageErrorf("%w", err)
		}
		names, all = append(names, filepath.Clean(dir)), append(all, results)
	}
	return names, all, nil
}

func (c *plotCommand) run(cmd *cobra.Command, args []string) error {
	encode, known := map[string]func(report.Figure) ([]byte, error){
		".pdf": report.PDF,
		".svg": report.SVG,
		".png": func(f report.Figure) ([]byte, error) { return report.PNG(f, c.dpi) },
	}[strings.ToLower(filepath.Ext(c.out))]
	if c.out == "" {
		return usageErrorf("plot needs --out FILE, such as --out figure.pdf")
	} else if !known {
		return usageErrorf("--out %s: the name must end in .pdf, .svg or .png", c.out)
	}
	names, results, err := loadFolders(args)
	if err != nil {
		return err
	}
	c.plot.Folders = names
	figure, notes, err := c.plot.Draw(results...)
	if err != nil {
		return usageErrorf("%w", err)
	}
	file, err := encode(figure)
	if err != nil {
		return usageErrorf("--out %s: %w", c.out, err)
	}
	if err := output.Replace(c.out, file); err != nil {
		return usageErrorf("--out %s: %w", c.out, err)
	}
	printNotes(cmd, notes...)
	return nil
}
