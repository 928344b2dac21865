package market

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// Price is dollars per share or contract, in millionths: fine enough for the
// midpoint of two sub-dollar quotes. Zero is no price. Offsets and fee rates
// are signed.
type Price int64

// Money is an amount of dollars, in millionths.
type Money int64

// Quantity is a number of shares or contracts.
type Quantity int32

// Units and limits. MaxPrice times MaxQuantity fits in Money.
const (
	Cent     Price = 10_000
	Dollar   Price = 100 * Cent
	MaxPrice Price = 1_000_000 * Dollar

	MaxQuantity Quantity = 999_999
)

const (
	decimals     = 6
	maxPriceText = 40
)

// ParsePrice reads a plain decimal, which may be negative. It refuses excess
// precision rather than rounding it.
func ParsePrice(text string) (Price, error) {
	d, err := parseDecimal(text)
	if err != nil {
		return 0, err
	}
	if d.Abs().GreaterThan(decimal.NewFromInt(int64(MaxPrice))) {
		return 0, fmt.Errorf("%s is beyond the highest price, %s", text, MaxPrice)
	}
	return Price(d.IntPart()), nil
}

// parseDecimal returns text in millionths. Exponents are refused: FIX has
// none, and a large one would cost unbounded time.
func parseDecimal(text string) (decimal.Decimal, error) {
	digits := strings.Replace(strings.TrimPrefix(strings.TrimPrefix(text, "+"), "-"), ".", "", 1)
	if digits == "" || len(text) > maxPriceText || strings.Trim(digits, "0123456789") != "" {
		return decimal.Decimal{}, fmt.Errorf("%q is not a decimal number such as 10.25", text)
	}
	d, err := decimal.NewFromString(text)
	if err != nil {
		return d, fmt.Errorf("%q is not a decimal number such as 10.25", text)
	}
	if d = d.Shift(decimals); !d.IsInteger() {
		return d, fmt.Errorf("%s has more than %d decimal places", text, decimals)
	}
	return d, nil
}

// Times returns the value of q at this price.
func (p Price) Times(q Quantity) Money { return Money(p) * Money(q) }

// Append appends the price with at least two decimal places.
func (p Price) Append(b []byte) []byte {
	if p < 0 {
		b, p = append(b, '-'), -p
	}
	b = append(strconv.AppendInt(b, int64(p/Dollar), 10), '.')
	rest := p % Dollar
	for unit := Dollar / 10; rest > 0 || unit >= Cent; unit /= 10 {
		b = append(b, byte('0'+rest/unit))
		rest %= unit
	}
	return b
}

func (p Price) String() string               { return string(p.Append(nil)) }
func (p Price) MarshalText() ([]byte, error) { return p.Append(nil), nil }

func (p *Price) UnmarshalText(text []byte) (err error) {
	*p, err = ParsePrice(strings.TrimSpace(string(text)))
	return err
}

// Per returns the average price of q, rounded half up to a millionth; zero if
// q is zero.
func (m Money) Per(q Quantity) Price {
	if q == 0 {
		return 0
	}
	return Price((m + Money(q)/2) / Money(q))
}

func (m Money) String() string               { return Price(m).String() }
func (m Money) MarshalText() ([]byte, error) { return Price(m).Append(nil), nil }

func (m *Money) UnmarshalText(text []byte) error {
	d, err := parseDecimal(strings.TrimSpace(string(text)))
	if err != nil {
		return err
	}
	if !d.BigInt().IsInt64() {
		return fmt.Errorf("%s is too large an amount", text)
	}
	*m = Money(d.IntPart())
	return nil
}
