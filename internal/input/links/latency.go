package links

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

// Latency are the parameters of a table of times.
type Latency struct {
	Unit      time.Duration `param:"unit" is:"positive" auto:"by the heading, or 1ms" help:"of a table's numbers"`
	RoundTrip *bool         `param:"round-trip" auto:"by the heading, or false" help:"a table holds round trips, which are halved; those of ping always are"`
	Columns
}

// ReadLatency reads each link's time in nanoseconds.
func ReadLatency(f *text.File, p Latency) (*Measurements, error) {
	r := latencyReader{&reader{quantity: "time", isNamed: func(heading string) bool { return readTiming(heading).sure }}, p}
	r.number = func(cell string) (float64, error) { return r.time(cell, 1) }
	if err := r.read(f, p.Columns, r.matrix, r.list); err != nil {
		return nil, err
	}
	r.NoteThousands()
	if i := slices.IndexFunc(r.Links, func(link Link) bool { return link.Value == 0 && link.From != link.To }); i >= 0 {
		r.Notef(r.Links[i].Line, "the time from %s to %s is zero; write NA for one that was not measured",
			phrase.Quote(r.Links[i].From), phrase.Quote(r.Links[i].To))
	}
	return &r.Measurements, nil
}

type latencyReader struct {
	*reader
	given Latency
}

// garbledMicro finds a µs that is not UTF-8, and would have given the unit.
var garbledMicro = regexp.MustCompile(`(^|\PL)\x{FFFD}s(ec\w*)?\b`)

// A timing is what a heading says about the times under it.
type timing struct {
	sure, possible bool // that it is a latency
	unit           time.Duration
	roundTrip      bool
	oneWay         bool
	rank           int // among several, the lowest is taken
}

var (
	timeUnits, unitWords = unitsByWord(map[time.Duration]string{
		time.Nanosecond:  "ns nsec nsecs nanos nanosec nanosecond nanoseconds",
		time.Microsecond: "us usec usecs micros microsec microsecond microseconds",
		time.Millisecond: "ms msec msecs millis millisec millisecond milliseconds",
		time.Second:      "s sec secs second seconds",
		time.Minute:      "minute minutes",
		time.Hour:        "hour hours",
	})
	prefixWords    = text.Set("nano micro milli")
	latencyWords   = text.Set("latency latencies delay delays owd lag latenz latence latencia")
	roundTripWords = text.Set("rtt rtts srtt ping pings round trip trips roundtrip rt rtd")
	wayWords       = text.Set("one two way oneway half")
	timeWords      = text.Set("time times duration t lat")
	typicalWords   = text.Set("link network net in the mean avg average measured matrix table propagation prop packet")
	extremeWords   = text.Set("min minimum max maximum best worst last")
	spreadWords    = text.Set("jitter std stddev stdev sd dev mdev var variance variation error")
)

func unitsByWord(spellings map[time.Duration]string) (map[string]time.Duration, text.WordSet) {
	units, words := map[string]time.Duration{}, text.WordSet{}
	for unit, list := range spellings {
		for word := range text.Set(list) {
			units[word], words[word] = unit, true
		}
	}
	return units, words
}

var (
	percentile    = regexp.MustCompile(`(?i)(^|[\W_])p(50|75|90|95|99|999)($|[\W_])`) // which ranks as an extreme
	minInBrackets = regexp.MustCompile(`(?i)[(\[]min[)\]]|\bin min$`)                 // minutes, or the minimum
)

func readTiming(heading string) timing {
	known := []text.WordSet{unitWords, latencyWords, roundTripWords, wayWords, timeWords, typicalWords, extremeWords, text.Set("median")}
	words := text.Words(percentile.ReplaceAllString(heading, " max "), known...)
	if i := slices.IndexFunc(words, func(word string) bool { return prefixWords[word] }); i >= 0 && i+1 < len(words) {
		words = slices.Replace(words, i, i+2, words[i]+words[i+1]) // micro-seconds
	}
	rest := text.Without(words, known...)
	var t timing
	units := 0
	for _, word := range words {
		if unitWords[word] {
			t.unit = timeUnits[word]
			units++
		}
	}
	// A number changes the meaning, as in "100 us" or "rtt/2", and a spread is no latency.
	if units > 1 || slices.ContainsFunc(rest, text.Numeric) || spreadWords.Any(rest) || units == 0 && minInBrackets.MatchString(heading) {
		return timing{}
	}
	t.oneWay = text.Set("one oneway owd half").Any(words)
	t.roundTrip = !t.oneWay && (roundTripWords.Any(words) || slices.Contains(words, "two"))
	named := latencyWords.Any(words) || roundTripWords.Any(words)
	t.sure = named && len(rest) == 0
	t.possible = named && t.unit != 0 || len(rest) == 0 && (named || t.unit != 0 || timeWords.Any(words))
	switch {
	case extremeWords.Any(words):
		t.rank = 4
	case slices.Contains(words, "median"):
		t.rank = 2
	}
	if t.roundTrip {
		t.rank++
	}
	return t
}

// ifPossible forgets what a heading seems to say, unless it may be of a latency.
func (t timing) ifPossible() timing {
	if !t.possible {
		return timing{}
	}
	return t
}

// unitInProse finds "in ms", "(us)" and "unit: seconds", but not "in US regions" or "us-east".
var unitInProse = regexp.MustCompile(`(?:\b[Ii]n |[(\[]|(?i:units?)\s*[:=]\s*)((?i:\pL+seconds|seconds)|[a-zµμ]+)(?:\s*$|\s*[)\],;:(]|\.(?:\s|$))`)

// fromPreamble adds what a title or a comment says, such as "round trips in seconds".
func (r latencyReader) fromPreamble(said timing) timing {
	for _, line := range r.Preamble {
		whole := readTiming(line).ifPossible()
		words := text.Words(line)
		if latencyWords.Any(words) || roundTripWords.Any(words) || timeWords.Any(words) || text.Set("unit units values").Any(words) {
			for _, match := range unitInProse.FindAllStringSubmatch(line, -1) {
				whole.unit = cmp.Or(whole.unit, readTiming(match[1]).unit)
			}
		}
		roundTrips := text.Set("rtt rtts roundtrip").Any(words) || strings.Contains(strings.Join(words, " "), "round trip")
		halved := text.Set("one oneway half halved 2 not").Any(words)
		said.unit = cmp.Or(said.unit, whole.unit)
		said.roundTrip = said.roundTrip || !said.oneWay && !halved && (whole.roundTrip || roundTrips)
	}
	return said
}

// settle lets the user's parameters win over what the file says, notes what nobody
// said, and returns a reader of cells into nanoseconds.
func (r latencyReader) settle(what string, said timing, ownUnits bool) cellReader {
	said = r.fromPreamble(said)
	if r.given.Unit == 0 && !ownUnits {
		r.RequireUTF8(0, table.Where(r.Preamble, garbledMicro.MatchString)...)
	}
	unit := cmp.Or(r.given.Unit, said.unit, time.Millisecond)
	r.RoundTrip = said.roundTrip
	if r.given.RoundTrip != nil {
		r.RoundTrip = *r.given.RoundTrip
	}
	how := "one-way times"
	if r.RoundTrip {
		how = "round trips, which are halved,"
	}
	taken := fmt.Sprintf("%s as %s in units of %v", what, how, unit)
	if ownUnits {
		taken = fmt.Sprintf("%s as %s in the units written with them", what, how)
	}
	switch {
	case said.unit != 0 && unit != said.unit:
		r.assumef("%s, as unit= says, though the file says %v", taken, said.unit)
	case said.roundTrip && !r.RoundTrip:
		r.assumef("%s, as round-trip= says, though the file says round trips", taken)
	case r.given.Unit == 0 || r.given.RoundTrip == nil:
		r.assumef("%s", taken)
	}
	return func(cell string) (float64, error) {
		ns, err := r.time(cell, unit)
		switch {
		case err != nil:
			return 0, err
		case ns < 0:
			return 0, fmt.Errorf("a time cannot be negative, found %s", phrase.Quote(cell))
		case ns > float64(spec.MaxDuration):
			return 0, phrase.LimitError("", "the time "+phrase.Quote(cell)+", in hours,", int(spec.MaxDuration.Hours()))
		}
		return math.Floor(ns + 0.5), nil
	}
}

// time reads a number that may carry its own unit, as in 7 or 7.5 ms.
func (r latencyReader) time(cell string, unit time.Duration) (ns float64, err error) {
	number := strings.TrimRightFunc(cell, unicode.IsLetter)
	if suffix := cell[len(number):]; suffix != "" {
		unit = timeUnits[strings.Join(text.Words(suffix), "")]
		if suffix == "m" {
			unit = time.Minute
		}
		if unit == 0 || !text.Numeric(strings.TrimSpace(number)) {
			return 0, fmt.Errorf("expected a time, found %s", phrase.Quote(cell))
		}
	}
	x, err := r.Number(number)
	return x * float64(unit), err
}

// carryUnits reports whether the times are written with their units, apart from zeros.
func (r latencyReader) carryUnits(cells []string) bool {
	bare := func(cell string) bool { return text.Numeric(cell) && text.Name(cell) != "0" }
	withUnit := func(cell string) bool { return !text.Numeric(cell) && r.isNumber(cell) }
	return slices.ContainsFunc(cells, withUnit) && !slices.ContainsFunc(cells, bare)
}

func (r latencyReader) matrix(m *table.Matrix) {
	said := readTiming(m.Corner).ifPossible()
	ownUnits := r.carryUnits(m.Rows[0].Cells[1:])
	r.readMatrix(m, r.settle("a matrix with the senders as rows", said, ownUnits), 0)
}

func (r latencyReader) list() {
	ends, column := r.findColumns(r.bestColumn)
	column = r.valueColumn(ends, column)
	said := readTiming(r.Heading(column)).ifPossible()
	r.takeUnitsFromColumn(column, func(unit string) bool { return r.isNumber("1"+unit) && !text.Numeric(unit) })
	ownUnits := r.carryUnits(r.Sample(column))
	if r.Header != nil && !said.possible && r.given.Unit == 0 && !ownUnits {
		r.Failf(0, "cannot tell what kind of time %s holds; say so with unit=1ms or the like, and round-trip=true for round trips", r.Describe(column))
	}
	r.readList(ends, column, r.settle(r.Describe(column), said, ownUnits).in(column))
}

// bestColumn takes a mean before a median or an extreme, and one way before a round trip.
func (r latencyReader) bestColumn(columns []int) int {
	rank := func(k int) int { return readTiming(r.Header[k]).rank }
	in := func(k int) func(table.Row) (float64, error) {
		unit := cmp.Or(readTiming(r.Header[k]).unit, time.Millisecond)
		return func(row table.Row) (float64, error) { return r.time(row.Cell(k), unit) }
	}
	best := slices.MinFunc(columns, func(a, b int) int { return rank(a) - rank(b) })
	for _, k := range columns {
		if k != best && rank(k) == rank(best) && !r.agree(in(best), in(k), func(x float64) float64 { return 0.01 * x }) {
			r.Failf(0, "both %s and %s may hold the time; name one with column=", r.Describe(best), r.Describe(k))
		}
	}
	return best
}
