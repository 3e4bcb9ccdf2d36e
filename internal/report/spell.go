package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Our font has the Latin, Greek and Cyrillic scripts. The reader of an SVG finds other
// characters in its own fonts, but in a PDF or PNG they are spelt as code points.

func fontLacks(r rune) bool {
	face := tickStyle.Handler.Cache().Lookup(sans, tickStyle.Font.Size)
	glyph, err := face.Face.GlyphIndex(nil, r)
	return !isMark(r) && (err != nil || glyph == 0 || r > math.MaxUint16)
}

func spell(line string) string {
	var spelt strings.Builder
	for _, r := range printable(line) {
		if fontLacks(r) {
			fmt.Fprintf(&spelt, "<%U>", r)
		} else {
			spelt.WriteRune(r)
		}
	}
	return spelt.String()
}

// withText returns a copy of the figure with its titles, labels and names changed.
func (f Figure) withText(change func(string) string) Figure {
	f.Series, f.levels = slices.Clone(f.Series), slices.Clone(f.levels)
	f.categories = slices.Clone(f.categories)
	texts := []*string{&f.Title, &f.Note, &f.XLabel, &f.YLabel}
	for i := range f.Series {
		texts = append(texts, &f.Series[i].Name)
	}
	for i := range f.levels {
		texts = append(texts, &f.levels[i].name)
	}
	for i := range f.categories {
		texts = append(texts, &f.categories[i])
	}
	if f.heat != nil {
		f.heat = new(*f.heat)
		f.heat.Columns, f.heat.Rows = slices.Clone(f.heat.Columns), slices.Clone(f.heat.Rows)
		texts = append(texts, &f.heat.Label)
		for _, names := range [][]string{f.heat.Columns, f.heat.Rows} {
			for i := range names {
				texts = append(texts, &names[i])
			}
		}
	}
	for _, text := range texts {
		*text = change(*text)
	}
	return f
}

// lackingCharacters lists those of a figure that are spelt, each once.
func (f Figure) lackingCharacters() (lacking []string) {
	f.withText(func(line string) string {
		for _, r := range printable(line) {
			if fontLacks(r) && !slices.Contains(lacking, string(r)) {
				lacking = append(lacking, string(r))
			}
		}
		return line
	})
	return lacking
}
