package record

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/sheet"
)

// These tables have millions of rows, so a row is put together from cells that are already text.

// Events writes a row of CSV for each packet, when it meets its fate. The cause
// says why it was dropped, or is "corrupted" for one that went on damaged.
func Events(w io.Writer) bench.Observer {
	const header = "sent_seconds,seconds,from,to,round,resend,duplicate,bytes,fate,cause\n"
	sent, at := lastCells[time.Duration]{write: appendSeconds}, lastCells[time.Duration]{write: appendSeconds}
	copies := lastCells[packetCopy]{write: appendCopy}
	return packets(w, header, func(row []byte, e *channel.Event, from, to string) []byte {
		cause := e.Cause.String()
		if e.Corrupted && e.Fate != channel.Dropped {
			cause = "corrupted"
		}
		row = append(row, sent.of(e.SentAt)...)
		row = append(row, at.of(e.At)...)
		row = append(append(row, from...), to...)
		row = append(row, copies.of(packetCopy{e.Step, e.Resend, e.Bytes, e.Duplicate})...)
		row = append(append(row, e.Fate...), ',')
		return append(append(row, cause...), '\n')
	})
}

// Losses writes what the loss models dropped, in the form that the loss model
// "script" reads.
func Losses(w io.Writer) bench.Observer {
	return packets(w, "round,from,to,resend\n", func(row []byte, e *channel.Event, from, to string) []byte {
		if e.Cause != faults.CauseLoss {
			return row
		}
		return fmt.Appendf(row, "%d,%s%s%d\n", e.Step, from, to, e.Resend)
	})
}

// packets writes what appendRow makes of each event. That gets the agents' names as cells, each with its comma.
func packets(w io.Writer, header string, appendRow func(rows []byte, e *channel.Event, from, to string) []byte) bench.Observer {
	const enough = 64 << 10 // bytes for one write
	var names []string
	var rows []byte
	flush := func() error {
		_, err := w.Write(rows)
		rows = rows[:0]
		return err
	}
	return bench.Observer{
		Start: func(s *bench.Setup) (err error) {
			rows = append(rows, header...)
			names, err = asCells(agentNames(s))
			return err
		},
		Events: func(events []channel.Event) error {
			for i := range events {
				e := &events[i]
				if rows = appendRow(rows, e, names[e.From], names[e.To]); len(rows) >= enough {
					if err := flush(); err != nil {
						return err
					}
				}
			}
			return nil
		},
		End: func(*bench.Result) error { return flush() },
	}
}

// asCells quotes each text as CSV needs, and adds a comma.
func asCells(texts []string) (cells []string, err error) {
	var line bytes.Buffer
	out := csv.NewWriter(&line)
	for _, text := range texts {
		line.Reset()
		if err := out.WriteAll([][]string{{text, ""}}); err != nil {
			return nil, err
		}
		cells = append(cells, string(line.Bytes()[:line.Len()-1]))
	}
	return cells, nil
}

// lastCells keeps the text of a value, as the next row usually has the same.
type lastCells[T comparable] struct {
	write func([]byte, T) []byte
	value T
	text  []byte
}

func (c *lastCells[T]) of(value T) []byte {
	if value != c.value || c.text == nil {
		c.value, c.text = value, c.write(c.text[:0], value)
	}
	return c.text
}

func appendSeconds(text []byte, t time.Duration) []byte {
	return append(sheet.AppendNumber(text, t.Seconds()), ',')
}

// packetCopy says which copy of which message a packet is.
type packetCopy struct {
	step, resend, bytes int
	duplicate           bool
}

func appendCopy(text []byte, p packetCopy) []byte {
	text = append(strconv.AppendInt(text, int64(p.step), 10), ',')
	text = append(strconv.AppendInt(text, int64(p.resend), 10), ',')
	text = append(strconv.AppendBool(text, p.duplicate), ',')
	return append(strconv.AppendInt(text, int64(p.bytes), 10), ',')
}
