package fix

import (
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	timeLayout = "20060102-15:04:05"
	maxDigits  = 18 // so that no number overflows
)

// ParseInt reads a FIX int: digits, with an optional minus and leading zeros.
func ParseInt(value []byte) (int, bool) {
	sign := 1
	if len(value) > 0 && value[0] == '-' {
		sign, value = -1, value[1:]
	}
	for len(value) > 1 && value[0] == '0' {
		value = value[1:]
	}
	if len(value) == 0 || len(value) > maxDigits {
		return 0, false
	}
	n := 0
	for _, c := range value {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = n*10 + int(c-'0')
	}
	return sign * n, true
}

// ParseTime reads a UTCTimestamp, with or without a fraction of a second.
func ParseTime(value []byte) (time.Time, bool) {
	// The layout alone would admit a one-digit hour, and a comma for the point.
	if n := len(timeLayout); len(value) < n || value[11] != ':' || len(value) > n && value[n] != '.' {
		return time.Time{}, false
	}
	t, err := time.Parse(timeLayout, string(value))
	return t, err == nil
}

// AppendTime appends a UTCTimestamp in milliseconds, the finest that FIX 4.2
// and 4.4 allow.
func AppendTime(b []byte, t time.Time) []byte {
	t = t.UTC()
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	milli := t.Nanosecond() / int(time.Millisecond)
	b = two(two(two(two(b, year/100), year%100), int(month)), day)
	b = two(append(b, '-'), hour)
	b = two(append(b, ':'), minute)
	b = two(append(b, ':'), second)
	return two(append(b, '.', byte('0'+milli/100)), milli%100)
}

func two(b []byte, n int) []byte { return append(b, byte('0'+n/10), byte('0'+n%10)) }

// Printable shows wire bytes with | for SOH, and escapes whatever else a
// terminal or a log would not show as text.
func Printable(wire []byte) string {
	var text strings.Builder
	text.Grow(len(wire))
	for len(wire) > 0 {
		r, size := utf8.DecodeRune(wire)
		switch {
		case r == SOH:
			text.WriteByte('|')
		case strconv.IsPrint(r) && (r != utf8.RuneError || size > 1):
			text.WriteRune(r)
		default:
			text.WriteString(strings.Trim(strconv.Quote(string(wire[:size])), `"`))
		}
		wire = wire[size:]
	}
	return text.String()
}
