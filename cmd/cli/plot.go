package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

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
		Use:   "plot DIR --out FILE",
		Short: "Draw one figure for a paper, from a stored run or sweep",
		Long: `Draw one figure from a folder that run --out or sweep --out has written. Nothing is run again.

With --x rounds, time or bytes, each point of a sweep is a curve: the median of its seeds, with a
band between the quartiles. With a varied key as --x, the figure shows how the runs ended.

The figure has the width that you give, and type of 8 and 9 points, so print it without scaling.`,
		Example: `  admmsim plot study --x bytes --y error --where loss=0.2 --width 3.5in --out error.pdf
  admmsim plot study --x loss --y rounds --label 'relaxed-admm=Relaxed ADMM' --out rounds.svg`,
		Args: cobra.ExactArgs(1),
		RunE: c.run,
	}
	flags, p := cmd.Flags(), &c.plot
	flags.SortFlags = false
	flags.StringVar(&c.out, "out", "", "write the figure to `FILE`, which ends in .pdf, .svg or .png")
	flags.StringVar(&p.X, "x", "", "rounds, time, bytes, another cost such as broadcast_bytes, or a varied `KEY` (default: rounds, or time under async)")
	flags.StringVar(&p.Y, "y", "error", "a `MEASURE`: error, disagreement, violation, rounds, time, bytes or a column such as broadcast_bytes; against a key also converged or objective")
	flags.StringArrayVar(&p.Where, "where", nil, "keep only the points with these values, as `KEY=a,b`; repeatable")
	flags.StringArrayVar(&p.Label, "label", nil, "rename a curve or a value, as `NAME=TEXT`; repeatable")
	flags.StringVar(&p.Title, "title", "", "`TEXT` above the figure (default: none)")
	flags.StringVar(&p.XLabel, "xlabel", "", "`TEXT` on the x axis")
	flags.StringVar(&p.YLabel, "ylabel", "", "`TEXT` on the y axis")
	flags.StringVar(&p.XScale, "xscale", "", "the x axis's `SCALE`: log or linear (default: to suit the values)")
	flags.StringVar(&p.YScale, "yscale", "", "the y axis's `SCALE`, likewise")
	flags.StringVar(&p.XLim, "xlim", "", "the x axis's ends, as `LO..HI`, in rounds, seconds, bytes or the key's values")
	flags.StringVar(&p.YLim, "ylim", "", "the y axis's ends, as `LO..HI`; one end may be left out")
	flags.StringVar(&p.Width, "width", "3.5in", "a `LENGTH` in in, cm, mm or pt")
	flags.StringVar(&p.Height, "height", "", "the `LENGTH` from top to bottom, with the legend (default: to suit the width)")
	flags.IntVar(&c.dpi, "dpi", 300, "`N` pixels to the inch, in a PNG")
	return cmd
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
	results, err := report.Load(args[0])
	if err != nil {
		return usageErrorf("%w", err)
	}
	figure, notes, err := c.plot.Draw(results)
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
