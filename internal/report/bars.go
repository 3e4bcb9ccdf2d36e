package report

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// barChart has a horizontal bar for each of some counts, with its share of them all.
type barChart struct {
	nameLabel, countLabel string
	bars                  []bar
}

type bar struct {
	name  string
	count int64
	color color.Color
}

const barRow vg.Length = 17

func (b barChart) height() vg.Length { return barRow * vg.Length(len(b.bars)+1) }

// words says how long a bar is: "28 (87.5%)".
func (b barChart) words(count int64) string {
	if count == 0 {
		return "0"
	}
	var total int64
	for _, bar := range b.bars {
		total += bar.count
	}
	return grouped(count) + " (" + threeDigits(100*float64(count)/float64(total)) + "%)"
}

func (b barChart) paint(c draw.Canvas) {
	names := labelStyle.Width(b.nameLabel)
	var texts vg.Length
	var longest int64
	for _, bar := range b.bars {
		names, texts = max(names, labelStyle.Width(bar.name)), max(texts, labelStyle.Width(b.words(bar.count)))
		longest = max(longest, bar.count)
	}
	x, y := c.Min.X+names+6, c.Max.Y-barRow/2
	heading := style(labelStyle.Font.Size, muted)
	write(c, heading, draw.XRight, x-6, y, b.nameLabel)
	write(c, heading, draw.XLeft, x, y, b.countLabel)
	for _, bar := range b.bars {
		y -= barRow
		var length vg.Length
		if bar.count > 0 {
			length = max(vg.Length(bar.count)/vg.Length(longest)*(c.Max.X-x-texts-4), 0.5)
			fill(c, bar.color, rectangle(x, y-6, length, 12))
		}
		write(c, labelStyle, draw.XRight, x-6, y, bar.name)
		write(c, tickStyle, draw.XLeft, x+length+4, y, b.words(bar.count))
	}
}
