package links

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// Delivery are the parameters of a table of delivery or loss, or of a k7 trace.
type Delivery struct {
	Columns
	Values  string `param:"values" is:"delivery|loss" auto:"by the heading; delivery if there is none" help:"what a table's probabilities are of"`
	Percent *bool  `param:"percent" auto:"by the heading" help:"whether its numbers run to 100"`
	Rows    string `param:"rows" is:"volleys|changes" auto:"by the content" help:"whether a k7 trace lists all who heard each volley, or each row changes only its own link"`
}

// ReadDelivery reads the probability with which each link delivers. A k7 trace gives its links' means.
func ReadDelivery(f *text.File, p Delivery) (*Measurements, error) {
	if IsK7(f.Text) {
		trace, err := ReadK7(f, p)
		if err != nil {
			return nil, err
		}
		return &Measurements{Links: trace.Means, Nodes: NodesOf(trace.Means)}, nil
	}
	if p.Rows != "" {
		return nil, fmt.Errorf("rows is for a k7 trace, and %s is not one; leave it out", f.Path)
	}
	r := deliveryReader{&reader{quantity: "delivery probability", isNamed: NamesDelivery}, p}
	r.number = func(cell string) (float64, error) { return r.Number(strings.TrimSuffix(cell, "%")) }
	return &r.Measurements, r.read(f, p.Columns, r.matrix, r.list)
}

type deliveryReader struct {
	*reader
	given Delivery
}

const ofDelivery, ofLoss = "delivery", "loss"

// A chance is what a heading says about the numbers under it.
type chance struct {
	of      string // ofDelivery, ofLoss, or "" if it does not say
	percent bool
}

var (
	lossWords     = text.Set("loss losses lost plr per fer bler drop drops dropped ploss pdrop erasure outage failure failures fail failed missed")
	errorWords    = text.Set("error errors err miss") // a loss only beside a word for a rate
	deliveryWords = text.Set("delivery delivered pdr prr psr success successes successful succ reception received recv rcvd reliability")
	percentWords  = text.Set("percent percentage pct perc pc")
	rateWords     = text.Set("rate rates ratio probability probabilities prob proba pr p fraction frac chance share")
	packetWords   = text.Set("packet packets pkt pkts frame frames message messages msg msgs count counts num number n of probes")
	plainWords    = text.Set("link links the in as mean avg average measured estimated est matrix table transmission")
	sentWords     = text.Set("sent transmitted tx attempts total")
)

// readChance understands a heading only if it knows all of its words, since one more
// can make it another thing: path loss, bit error rate, no loss.
func readChance(heading string) chance {
	words := text.Words(heading, lossWords, errorWords, deliveryWords, percentWords, rateWords, packetWords, plainWords)
	c := chance{percent: percentWords.Any(words)}
	rest := text.Without(words, lossWords, errorWords, deliveryWords, percentWords, rateWords, packetWords, plainWords)
	switch strings.Join(rest, " ") {
	case "", "0 1":
	case "0 100":
		c.percent = true
	default:
		return c
	}
	lost := lossWords.Any(text.Without(words, text.Set("per"))) || errorWords.Any(words) && (rateWords.Any(words) || c.percent)
	lost = lost || slices.Equal(text.Without(words, percentWords, rateWords, plainWords), append([]string{"per"}, rest...))
	switch delivered := deliveryWords.Any(words); {
	case lost && !delivered:
		c.of = ofLoss
	case delivered && !lost && !errorWords.Any(words):
		c.of = ofDelivery
	}
	return c
}

// NamesDelivery reports whether a heading says that its column is of delivery or loss.
func NamesDelivery(heading string) bool { return readChance(heading).of != "" }

// probability returns a reader of cells into the probability of delivery.
func (c chance) probability(t *table.Table) cellReader {
	return func(cell string) (float64, error) {
		number, percent := strings.CutSuffix(cell, "%")
		p, err := t.Number(number)
		if percent || c.percent {
			p /= 100
		}
		if err == nil && (p < 0 || p > 1) {
			err = fmt.Errorf("a probability lies between 0 and 1, found %s; write percentages with %%, or add percent=true", cell)
		}
		if c.of == ofLoss {
			p = 1 - p
		}
		return p, err
	}
}

// settle lets the user's parameters win over what the file says.
func (r deliveryReader) settle(said chance) chance {
	c := said
	c.of = cmp.Or(r.given.Values, said.of)
	if r.given.Percent != nil {
		c.percent = *r.given.Percent
	}
	if said.of != "" && c.of != said.of {
		r.assumef("the values as %s, as values= says, though the file says %s", c.of, said.of)
	}
	return c
}

// fromPreamble reads a title or comment such as "packet loss (%)". It also reports
// whether some line speaks of loss and none of delivery.
func (r deliveryReader) fromPreamble() (said chance, speaksOfLoss bool) {
	var words []string
	for _, line := range r.Preamble {
		if c := readChance(line); c.of != "" {
			return c, false
		}
		words = append(words, text.Words(line)...)
		speaksOfLoss = speaksOfLoss || slices.Contains(strings.Fields(line), "PER")
	}
	speaksOfLoss = speaksOfLoss || lossWords.Any(text.Without(words, text.Set("per"))) || errorWords.Any(words) && rateWords.Any(words)
	return chance{}, speaksOfLoss && !deliveryWords.Any(words)
}

var percentInProse = regexp.MustCompile(`(?i)\bin (per ?cent|%)|[(\[]%[)\]]|\bpercentages\b|\bunits?\s*[:=]\s*(percent|%)`)

// withPercent believes a title or comment such as "all values in percent".
func (r deliveryReader) withPercent(said chance) chance {
	if !said.percent && r.given.Percent == nil && slices.ContainsFunc(r.Preamble, percentInProse.MatchString) {
		said.percent = true
		r.assumef("the numbers as percentages, as the text above them says")
	}
	return said
}

func (r deliveryReader) matrix(m *table.Matrix) {
	said := readChance(m.Corner)
	if said.of == "" {
		said, _ = r.fromPreamble()
	}
	c := r.settle(r.withPercent(said))
	diagonalIs := func(x float64) bool { return m.Square != nil && !m.Square.DiagonalIs(0) && m.Square.DiagonalIs(x) }
	switch {
	case c.of != "":
	case diagonalIs(1):
		c.of = ofDelivery
	case diagonalIs(100):
		c = r.settle(chance{ofDelivery, true})
	default:
		r.Failf(0, "cannot tell whether this matrix is of loss or of delivery; say which with values=loss or values=delivery")
	}
	r.assumef("it as a matrix of %s with the senders as rows", c.of)
	zero := 0.0
	if c.of == ofLoss {
		zero = 1
	}
	r.readMatrix(m, c.probability(r.Table.Table), zero)
}

func (r deliveryReader) list() {
	ends, column := r.findColumns(r.bestColumn)
	if counted, sent, c := r.countColumns(ends, column); sent >= 0 {
		r.assumef("%s out of %s as the %s", r.Describe(counted), r.Describe(sent), c.of)
		r.readList(ends, counted, r.ratio(counted, sent, c))
		return
	}
	column = r.valueColumn(ends, column)
	said := readChance(r.Heading(column))
	speaksOfLoss := false
	if r.Header == nil {
		said, speaksOfLoss = r.fromPreamble()
	}
	r.takeUnitsFromColumn(column, func(unit string) bool { return unit == "%" })
	c := r.settle(r.withPercent(said))
	switch {
	case c.of == "" && (r.Header != nil || speaksOfLoss):
		r.Failf(0, "cannot tell whether %s holds loss or delivery; say which with values=loss or values=delivery", r.Describe(column))
	case r.Header == nil || said.of == "" && r.given.Column == "":
		r.assumef("%s as the probability of %s", r.Describe(column), cmp.Or(c.of, ofDelivery))
	}
	r.readList(ends, column, c.probability(r.Table.Table).in(column))
}

// bestColumn takes a rate before a count, and requires several rates to agree.
func (r deliveryReader) bestColumn(named []int) int {
	columns := slices.DeleteFunc(slices.Clone(named), r.mayCount)
	if len(columns) == 0 {
		return named[0]
	}
	in := func(k int) func(table.Row) (float64, error) {
		return readChance(r.Header[k]).probability(r.Table.Table).in(k)
	}
	best := columns[0]
	for _, k := range columns[1:] {
		if !r.agree(in(best), in(k), func(float64) float64 { return 0.011 }) {
			r.Failf(0, "%s and %s disagree; name the one to use with column=", r.Describe(best), r.Describe(k))
		}
		if readChance(r.Header[best]).of == ofLoss && readChance(r.Header[k]).of == ofDelivery {
			best = k
		}
	}
	return best
}

var countedWords = text.Set("lost losses drops dropped failures failed missed delivered successes received recv rcvd rx")

// mayCount reports whether a column is whole numbers under a heading such as "received".
func (r deliveryReader) mayCount(k int) bool {
	rest := text.Without(text.Words(r.Heading(k), countedWords, packetWords), packetWords)
	return len(rest) == 1 && countedWords[rest[0]] && !slices.ContainsFunc(r.Sample(k), text.Fraction)
}

// countColumns finds the numbers of packets sent, and received or lost, unless headed
// is a column of rates. Without them, sent is −1.
func (r deliveryReader) countColumns(ends Ends, headed int) (counted, sent int, c chance) {
	counted, sent = headed, -1
	for _, k := range r.Columns(ends.From, ends.To) {
		if rest := text.Without(text.Words(r.Heading(k), sentWords, packetWords), packetWords); len(rest) == 1 && sentWords[rest[0]] {
			sent = k
		}
		if counted < 0 && r.mayCount(k) {
			counted = k
		}
	}
	if counted < 0 || sent < 0 || !r.mayCount(counted) {
		return -1, -1, c
	}
	return counted, sent, r.settle(chance{of: cmp.Or(readChance(r.Header[counted]).of, ofDelivery)})
}

func (r deliveryReader) ratio(counted, sent int, c chance) func(row table.Row) (float64, error) {
	return func(row table.Row) (float64, error) {
		part, errPart := r.Number(row.Cell(counted))
		whole, errWhole := r.Number(row.Cell(sent))
		switch {
		case errPart != nil || errWhole != nil:
			return 0, cmp.Or(errPart, errWhole)
		case part < 0 || whole <= 0 || part > whole:
			return 0, fmt.Errorf("%s of %s packets is no share of them; correct or remove the line", phrase.Quote(row.Cell(counted)), phrase.Quote(row.Cell(sent)))
		case c.of == ofLoss:
			return 1 - part/whole, nil
		}
		return part / whole, nil
	}
}
