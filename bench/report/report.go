// Package report saves figures of your own, drawn like those of the usual reports: one
// HTML file that works offline, and each figure as SVG and PDF for papers.
// Whatever text it is given stays text in every format.
package report

import "github.com/admmsim/admmsim/internal/report"

type (
	// Page has a Title, Figures, and the Command that repeats the work.
	// Its method Save(dir) writes dir/report.html and dir/figures.
	Page = report.Page

	// Figure draws its Series above a legend. Its Name is the stem of its files. It may have
	// a Title, an XLabel, a YLabel and a Note in small print; LogX and LogY make an axis logarithmic.
	Figure = report.Figure

	// Series is the curve through the points X, Y, with its Name in the legend. Markers
	// shows the points, and Method gives it the colour that an algorithm has in every figure.
	Series = report.Series
)
