package spec

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// BitRate is in bits a second.
type BitRate float64

var (
	rateSyntax   = regexp.MustCompile(`^(.*[\d.]) ?([kKmMgG]?)((?i:bits?|bytes?|b))(?i:ps|/s)?$`)
	ratePrefixes = map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
)

// UnmarshalText reads a number with its unit.
func (r *BitRate) UnmarshalText(text []byte) error {
	parts := rateSyntax.FindStringSubmatch(string(text))
	if parts == nil {
		return fmt.Errorf("expected a number and a unit, such as 250kbit, 10Mbps or 2kB/s, found %q", text)
	}
	rate, err := Number(parts[1])
	if err != nil {
		return err
	}
	rate *= ratePrefixes[strings.ToLower(parts[2])]
	if unit := parts[3]; unit == "B" || strings.HasPrefix(strings.ToLower(unit), "byte") {
		rate *= 8
	}
	if rate < 1 || rate > 1e15 {
		return fmt.Errorf("a rate lies between 1bit and 1000000Gbit, found %s", text)
	}
	*r = BitRate(rate)
	return nil
}

// MarshalText uses the largest prefix that leaves a whole number.
func (r BitRate) MarshalText() ([]byte, error) {
	for _, prefix := range []string{"G", "M", "k"} {
		size := ratePrefixes[strings.ToLower(prefix)]
		if count := int64(float64(r) / size); float64(count)*size == float64(r) {
			return fmt.Appendf(nil, "%d%sbit", count, prefix), nil
		}
	}
	return append(strconv.AppendFloat(nil, float64(r), 'f', -1, 64), "bit"...), nil
}
