package faults

import (
	"regexp"
	"strconv"
	"strings"
)

// The patterns go by shape, not by words, since Windows translates its ping.
var (
	pingTime    = regexp.MustCompile(`\pL([=<])(\d{1,9}(?:[.,]\d+)?) ?(?:ms|мс)`)
	pingSummary = regexp.MustCompile(`(\d{1,15}) packets transmitted, (\d{1,15}) |= ?(\d{1,15})[,，、][^=\n]+= ?(\d{1,15})[,，、][^=\n]+= ?\d+`)
	// Windows counts "Reply from 192.0.2.9: Destination host unreachable" as received.
	pingRefusal = regexp.MustCompile(`\d ?: +\pL[^=]*$`)

	plainSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")
)

// ping is the output of one or more runs of ping.
type ping struct {
	roundTrips     []float64 // in milliseconds
	rounded        int       // how many were given only as a bound, as in "time<1ms"
	sent, received float64   // by the closing summaries; 0 without one
}

func isPing(content string) bool {
	content = plainSpaces.Replace(content)
	return pingTime.MatchString(content) || pingSummary.MatchString(content)
}

func parsePing(content string) ping {
	var p ping
	var refusals float64 // since the last summary
	for line := range strings.Lines(plainSpaces.Replace(content)) {
		if reply := pingTime.FindStringSubmatch(line); reply != nil && !strings.Contains(line, "DUP!") {
			ms := digits(reply[2])
			if reply[1] == "<" {
				ms /= 2
				p.rounded++
			}
			p.roundTrips = append(p.roundTrips, ms)
		} else if summary := pingSummary.FindStringSubmatch(line); summary != nil {
			p.sent += digits(summary[1] + summary[3])
			p.received += digits(summary[2]) + max(digits(summary[4])-refusals, 0)
			refusals = 0
		} else if pingRefusal.MatchString(line) {
			refusals++
		}
	}
	return p
}

// digits reads a number that a pattern has already checked, or nothing as 0.
func digits(s string) float64 {
	x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	return x
}
