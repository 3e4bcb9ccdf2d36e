package faults

import (
	"fmt"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

var scriptEntry = Entry{
	Name: "script", Kinds: []Kind{KindLoss},
	Help: "loses exactly the messages that a file lists",
	New:  func() Model { return &script{} },
}

type script struct {
	File   string `param:"file" is:"file,required" help:"columns round,from,to and optionally resend (0 is the first transmission)"`
	Period int    `param:"period" is:"positive" auto:"it plays once" help:"the file's rounds 1 to this one repeat for ever"`
}

type scriptedLoss struct {
	Link
	step, resend int
}

func (m *script) Bind(s Setting) (Effect, error) {
	f, err := text.Open(m.File, s.ReadFile)
	if err != nil {
		return Effect{}, err
	}
	names := []string{"round", "from", "to", "resend"}
	cells := table.Split(f, table.Options{Known: names})
	if f.Err != nil {
		return Effect{}, f.Err
	}
	if cells.Header == nil && len(cells.Rows) == 0 {
		return Effect{}, fmt.Errorf("%s is empty; expected the columns round,from,to", m.File)
	}
	s.noteEach(f.Notes)
	columns := []int{0, 1, 2, 3}
	if cells.Header != nil {
		for i, name := range names {
			columns[i] = cells.Column(name)
			if columns[i] < 0 && name != "resend" {
				return Effect{}, fmt.Errorf("%s:%d: no column is named %s; expected round,from,to", m.File, cells.HeaderLine, name)
			}
		}
	}
	lost, lastRound := map[scriptedLoss]bool{}, 0
	for _, row := range cells.Rows {
		loss, err := readLoss(s.Network, row.Cells, columns)
		if err != nil {
			return Effect{}, cells.Errorf(row.Line, "%v", err)
		}
		if m.Period > 0 && loss.step > m.Period {
			return Effect{}, cells.Errorf(row.Line, "round %d lies beyond period=%d", loss.step, m.Period)
		}
		lost[loss] = true
		lastRound = max(lastRound, loss.step)
	}
	return Effect{Traits: Intermittent | KillsLinks, LastRound: lastRound, Transmit: func(t *Transmission) {
		step := t.Step
		if m.Period > 0 {
			step = (step-1)%m.Period + 1
		}
		if lost[scriptedLoss{Link{t.From, t.To}, step, t.Resend}] {
			t.Drop(CauseLoss)
		}
	}}, nil
}

func readLoss(n Network, cells []string, columns []int) (loss scriptedLoss, err error) {
	if len(cells) <= max(columns[0], columns[1], columns[2]) {
		return loss, fmt.Errorf("expected round, from and to, found %s", phrase.Count(len(cells), "cell"))
	}
	loss.step, err = spec.Whole(text.Name(cells[columns[0]]))
	if err != nil || loss.step < 1 {
		return loss, fmt.Errorf("a round is a whole number from 1, found %s", phrase.Quote(cells[columns[0]]))
	}
	loss.From, err = n.find(cells[columns[1]])
	if err != nil {
		return loss, err
	}
	loss.To, err = n.find(cells[columns[2]])
	if err != nil {
		return loss, err
	}
	if !n.joined(loss.From, loss.To) {
		return loss, fmt.Errorf("the graph has no link from %q to %q", n.Name(loss.From), n.Name(loss.To))
	}
	if c := columns[3]; c >= 0 && c < len(cells) && cells[c] != "" {
		loss.resend, err = spec.Whole(text.Name(cells[c]))
		if err != nil || loss.resend < 0 {
			return loss, fmt.Errorf("a resend is a whole number from 0, found %s", phrase.Quote(cells[c]))
		}
	}
	return loss, nil
}
