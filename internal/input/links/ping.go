package links

import (
	"regexp"
	"strconv"
	"strings"
)

// The patterns go by shape, not by words, since ping is translated. A letter may be
// garbled, as a console has an encoding of its own.
var (
	pingTime       = regexp.MustCompile(`[\pL\x{FFFD}]([=<])(\d{1,9}(?:[.,]\d+)?)[ \x{FFFD}]?(?:ms|мс|毫秒|ミリ秒)`)
	unixSummary    = regexp.MustCompile(`(\d{1,15}) packets transmitted, (\d{1,15}) |^[^\d=\n]{0,30}(\d{1,15}) +[\pL\x{FFFD}][^\d,，、=\n]*[,，、][^\d=\n]{0,30}(\d{1,15}) +[\pL\x{FFFD}].*\d ?%`)
	windowsSummary = regexp.MustCompile(`= ?(\d{1,15})[,，、][^=\n]+= ?(\d{1,15})[,，、][^=\n]+= ?\d+`)
	// Windows counts "Reply from 192.0.2.9: Destination host unreachable" as received.
	pingRefusal = regexp.MustCompile(`\d[^\d:：=]{0,12}(: +|： *)[\pL\x{FFFD}][^=]*$`)
	// It begins a run with "Pinging 192.0.2.1 with 32 bytes of data:".
	windowsBanner = regexp.MustCompile(`(?i)\s\d{1,5} ?[\pL\x{FFFD}][^=]*[:：]\s*$`)

	plainSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")
)

// Ping is the output of one or more runs of ping.
type Ping struct {
	RoundTrips     []float64 // in milliseconds
	Rounded        int       // how many were given only as a bound, as in "time<1ms"
	Sent, Received float64   // by the closing summaries; 0 without one
}

// IsPing judges decoded text by its beginning and its end.
func IsPing(content string) bool {
	const judged = 1 << 15
	if len(content) > 2*judged {
		content = content[:judged] + "\n" + content[len(content)-judged:]
	}
	content = plainSpaces.Replace(content)
	if pingTime.MatchString(content) || windowsSummary.MatchString(content) {
		return true
	}
	_, last, _ := strings.Cut(content, " ---\n")
	return unixSummary.MatchString(last) || strings.Contains(content, " packets transmitted, ")
}

// counts are packets sent and received.
type counts struct{ sent, received float64 }

// ReadPing reads text for which [IsPing] holds.
func ReadPing(content string) Ping {
	var p Ping
	var replies, refusals float64 // since the last summary
	var last counts               // the last summary of this run, which Control-Break prints on the way
	for line := range strings.Lines(plainSpaces.Replace(content)) {
		if reply := pingTime.FindStringSubmatch(line); reply != nil && !strings.Contains(line, "DUP!") {
			p.addReply(reply[1], reply[2])
			replies++
		} else if summary := unixSummary.FindStringSubmatch(line); summary != nil {
			p.Sent += digits(summary[1] + summary[3])
			p.Received += digits(summary[2] + summary[4])
			replies, refusals = 0, 0
		} else if summary := windowsSummary.FindStringSubmatch(line); summary != nil {
			total := counts{digits(summary[1]), digits(summary[2])}
			if total.sent < last.sent || total.received != last.received+replies+refusals {
				last = counts{}
			}
			p.Sent += total.sent - last.sent
			p.Received += max(total.received-last.received-refusals, 0)
			last = total
			replies, refusals = 0, 0
		} else if pingRefusal.MatchString(line) {
			refusals++
		} else if windowsBanner.MatchString(line) {
			last = counts{}
		}
	}
	return p
}

func (p *Ping) addReply(sign, time string) {
	ms := digits(time)
	if sign == "<" {
		ms /= 2
		p.Rounded++
	}
	p.RoundTrips = append(p.RoundTrips, ms)
}

// digits reads a number that a pattern has already checked, or nothing as 0.
func digits(s string) float64 {
	x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	return x
}
