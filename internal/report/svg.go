package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// SVG returns a figure as an SVG file.
func SVG(f Figure) ([]byte, error) {
	s, err := f.compose()
	if err != nil {
		return nil, err
	}
	canvas := &svgCanvas{Canvas: vgsvg.New(s.width, s.height())}
	s.paint(draw.New(canvas))
	return canvas.file(f.layout.width != 0)
}

// svgCanvas pins each text to the width that the layout gave it, so that a
// figure holds together in whatever font the reader has.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
	texts  strings.Builder
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.texts.WriteString(text)
	c.Canvas.FillString(face, at, text)
}

// file can search for tags, as vgsvg has escaped every < and " in the texts.
func (c *svgCanvas) file(embedFont bool) ([]byte, error) {
	var plain bytes.Buffer
	if _, err := c.WriteTo(&plain); err != nil {
		return nil, err
	}
	const family = `style="font-family:Liberation Sans`
	rest := bytes.ReplaceAll(plain.Bytes(), []byte(family), []byte(family+",Arial,Helvetica,sans-serif"))
	if embedFont {
		subset := fpdf.UTF8CutFont(slices.Clone(liberationsansregular.TTF), c.texts.String())
		face := fmt.Sprintf(`<style>@font-face{font-family:"Liberation Sans";src:url(data:font/ttf;base64,%s)}</style>`, base64.StdEncoding.EncodeToString(subset))
		rest = bytes.Replace(rest, []byte("<g"), []byte(face+"\n<g"), 1)
	}
	var svg []byte
	for _, width := range c.widths {
		var before []byte
		before, rest, _ = bytes.Cut(rest, []byte("<text "))
		svg = fmt.Appendf(svg, `%s<text textLength="%.1f" lengthAdjust="spacingAndGlyphs" `, before, width.Points())
	}
	return append(svg, rest...), nil
}
