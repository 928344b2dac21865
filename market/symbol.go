package market

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Symbol is a stock's ticker, or an option series in compact OSI form such as
// SPY301220C00450000.
type Symbol string

var (
	tickerPattern = regexp.MustCompile(`^[A-Z0-9][A-Z0-9._/+=^#*-]{0,13}$`)
	osiPattern    = regexp.MustCompile(`^([A-Z][A-Z0-9]{0,5})(\d{6})([CP])(\d{8})$`)
)

const (
	osiDate    = "20060102"
	strikeUnit = Dollar / 1000
	maxStrike  = 99_999_999 * strikeUnit
)

// ParseSymbol checks text's form, and puts it in upper case.
func ParseSymbol(text string) (Symbol, error) {
	s := Symbol(strings.ToUpper(strings.TrimSpace(text)))
	if _, ok := s.Series(); !ok && !tickerPattern.MatchString(string(s)) {
		return "", fmt.Errorf("%q is neither a ticker of up to 14 characters, such as AAPL, nor a compact OSI symbol, such as SPY301220C00450000", text)
	}
	return s, nil
}

// Series is an option contract's terms.
type Series struct {
	Root   Symbol
	Expiry Date
	Put    bool
	Strike Price
}

// Series returns the terms that an OSI symbol spells.
func (s Symbol) Series() (Series, bool) {
	const shortest = len("A301220C00450000")
	if len(s) < shortest {
		return Series{}, false
	}
	m := osiPattern.FindStringSubmatch(string(s))
	if m == nil {
		return Series{}, false
	}
	expiry, err := time.Parse(osiDate, "20"+m[2])
	strike, _ := strconv.Atoi(m[4]) // eight digits, by the pattern
	if err != nil || strike == 0 {
		return Series{}, false
	}
	return Series{Root: Symbol(m[1]), Expiry: NewDate(expiry.Date()), Put: m[3] == "P", Strike: Price(strike) * strikeUnit}, true
}

// Symbol returns the series in compact OSI form, or why OSI cannot spell it.
func (s Series) Symbol() (Symbol, error) {
	if s.Strike <= 0 || s.Strike > maxStrike || s.Strike%strikeUnit != 0 {
		return "", fmt.Errorf("strike %s is not a multiple of 0.001 from 0.001 to %s", s.Strike, maxStrike)
	}
	right := "C"
	if s.Put {
		right = "P"
	}
	symbol := Symbol(fmt.Sprintf("%s%s%s%08d", s.Root, s.Expiry.utc().Format(osiDate)[2:], right, s.Strike/strikeUnit))
	if spelt, ok := symbol.Series(); !ok || spelt != s {
		return "", fmt.Errorf("root %q expiring %s is no series: a root has up to six capitals or digits, and a year is 2000 to 2099", s.Root, s.Expiry)
	}
	return symbol, nil
}
