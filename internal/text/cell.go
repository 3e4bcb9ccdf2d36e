package text

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Missing reports whether a cell is one of the usual marks for no value.
func Missing(cell string) bool {
	cell = strings.TrimSpace(cell)
	if len(cell) > len("missing") || cell != "" && isDigit(cell[len(cell)-1]) {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "?", "-", ".", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing":
		return true
	}
	return false
}

// Name returns the canonical form of a node's name. A whole number that was
// written as a float (2.0, 2,0, 2.000e+00 or 1e+05) becomes an integer. This is
// done on the digits, so long integers stay apart, as do 007 and 7, or 1e3 and 1000.
func Name(cell string) string {
	name := strings.TrimSpace(cell)
	if strings.ContainsFunc(name, func(c rune) bool { return c > unicode.MaxASCII }) {
		// Names that look alike are alike.
		name = norm.NFC.String(width.Fold.String(strings.ReplaceAll(name, "\u00a0", " ")))
	}
	unsigned := strings.TrimPrefix(name, "-")
	whole, rest := CutDigits(unsigned)
	if whole == "" || rest == "" {
		return name
	}
	fraction := ""
	if mark := rest[0]; mark == '.' || mark == ',' {
		fraction, rest = CutDigits(rest[1:])
		if mark == ',' && len(fraction) == 3 { // 1,000 is not 1
			return name
		}
	}
	shift := 0
	if rest != "" {
		n, err := strconv.ParseUint(rest[min(2, len(rest)):], 10, 5)
		if err != nil || !strings.EqualFold(rest[:2], "e+") {
			return name
		}
		shift = int(n)
	}
	fraction = strings.TrimRight(fraction, "0")
	if len(fraction) > shift {
		return name
	}
	return name[:len(name)-len(unsigned)] + whole + fraction + strings.Repeat("0", shift-len(fraction))
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// CutDigits cuts s after the digits that it starts with.
func CutDigits(s string) (digits, rest string) {
	i := 0
	for i < len(s) && isDigit(s[i]) {
		i++
	}
	return s[:i], s[i:]
}

// Numeric reports whether a cell is spelled as a number, even one that
// a table refuses as ambiguous or infinite.
func Numeric(cell string) bool {
	_, ok := ParseNumber(cell)
	return ok
}

var (
	groupedByComma = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})$`)
	groupedByPoint = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$`)
	groupedBySpace = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(['’\x{a0}\x{202f}]\d{3})+([.,]\d+)?$`)
	ungroup        = strings.NewReplacer("'", "", "’", "", "\u00a0", "", "\u202f", "", ",", ".")
)

// ParseNumber takes a lone comma as decimal. Infinity is a number; NaN is not.
func ParseNumber(s string) (float64, bool) {
	if x, ok := parseShortDecimal(s); ok {
		return x, true
	}
	if rest, ok := strings.CutPrefix(s, "−"); ok {
		s = "-" + rest
	}
	body := strings.TrimLeft(s, "+-")
	if body == "" || !isDigit(body[0]) && body[0] != '.' && body[0] != ',' {
		return math.Inf(1), strings.EqualFold(body, "inf") || strings.EqualFold(body, "infinity")
	}
	marks, commas := 0, 0
	for _, c := range body {
		switch c {
		case '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', 'e', 'E', '+', '-':
		case ',':
			commas++
			marks++
		case '.':
			marks++
		case '\'', '’', '\u00a0', '\u202f':
			marks += 2
		default:
			return 0, false
		}
	}
	switch {
	case marks <= 1:
		s = strings.Replace(s, ",", ".", commas)
	case groupedByComma.MatchString(s):
		s = strings.ReplaceAll(s, ",", "")
	case groupedByPoint.MatchString(s):
		s = ungroup.Replace(strings.ReplaceAll(s, ".", ""))
	case groupedBySpace.MatchString(s):
		s = ungroup.Replace(s)
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil || math.IsInf(x, 0)
}

// parseShortDecimal reads what fills most large tables: at most 15 digits and a point. The digits and the
// power of ten are then exact, so their quotient is rounded correctly.
func parseShortDecimal(s string) (x float64, ok bool) {
	body, negative := strings.CutPrefix(s, "-")
	if len(body) > 15 || body == "" || !isDigit(body[0]) {
		return 0, false
	}
	var digits int64
	decimals := 0
	for i := range len(body) {
		switch c := body[i]; {
		case isDigit(c):
			digits = 10*digits + int64(c-'0')
		case c == '.' && decimals == 0 && i < len(body)-1:
			decimals = len(body) - 1 - i
		default:
			return 0, false
		}
	}
	x = float64(digits) / math.Pow10(decimals)
	if negative {
		x = -x
	}
	return x, true
}

// Fraction reports whether a cell is a number that is not whole.
func Fraction(cell string) bool {
	x, ok := ParseNumber(strings.TrimSuffix(cell, "%"))
	return ok && (x != float64(int64(x)) || strings.HasSuffix(cell, "%"))
}

// Truth reads True and False, in any letter case, as 1 and 0.
func Truth(cell string) (digit string, ok bool) {
	switch {
	case strings.EqualFold(cell, "true"):
		return "1", true
	case strings.EqualFold(cell, "false"):
		return "0", true
	}
	return cell, false
}

// Gap reports whether an entry of a matrix is missing, or infinite as the distance to a node out of reach.
func Gap(cell string) bool {
	x, ok := ParseNumber(cell)
	return Missing(cell) || ok && math.IsInf(x, 1) || cell == "∞"
}

// Word reports whether a cell holds text: it is neither missing nor a number.
func Word(cell string) bool { return !Numeric(cell) && !Missing(cell) }
