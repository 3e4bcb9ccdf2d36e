package report

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const maxPixels = 100_000_000

// PNG returns a figure as a PNG file, with so many pixels to the inch. Its text is that of [PDF].
func PNG(f Figure, dpi int) ([]byte, error) {
	s, err := f.withText(spell).compose()
	if err != nil {
		return nil, err
	}
	squareInches := float64(s.width/vg.Inch) * float64(s.height()/vg.Inch)
	if dpi < 30 || squareInches*float64(dpi)*float64(dpi) > maxPixels {
		return nil, fmt.Errorf("a PNG of this size takes from 30 to %.0f pixels to the inch, not %d", math.Floor(math.Sqrt(maxPixels/squareInches)), dpi)
	}
	canvas := vgimg.NewWith(vgimg.UseWH(s.width, s.height()), vgimg.UseDPI(dpi))
	s.paint(draw.New(pngCanvas{canvas}))
	var file bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&file); err != nil {
		return nil, err
	}
	return withResolution(file.Bytes(), dpi), nil
}

// pngCanvas places each letter itself, as vgimg kerns by the same number of pixels at any size.
type pngCanvas struct{ *vgimg.Canvas }

func (c pngCanvas) FillString(face font.Face, at vg.Point, line string) {
	var sofar string
	for _, r := range line {
		letter := string(r)
		sofar += letter
		c.Canvas.FillString(face, at.Add(vg.Point{X: face.Width(sofar) - face.Width(letter)}), letter)
	}
}

// withResolution adds the chunk that gives a PNG its size on paper, which image/png does not write.
func withResolution(png []byte, dpi int) []byte {
	const afterHeader = 33 // the signature and the chunk IHDR
	const inMetres = 1
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(float64(dpi)/0.0254)))
	chunk := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{inMetres})
	length := binary.BigEndian.AppendUint32(nil, uint32(len(chunk)-len("pHYs")))
	checksum := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(chunk))
	return slices.Concat(png[:afterHeader], length, chunk, checksum, png[afterHeader:])
}
