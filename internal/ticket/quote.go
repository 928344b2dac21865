package ticket

import (
	"errors"
	"fmt"
	"strings"

	"github.com/edgesim/edgesim/market"
)

// defaultQuoteSize is the size of a quote that gives none.
const defaultQuoteSize = 100

// ParseQuote reads "500 @ 10.00 x 10.01". A size is 100 unless given, and "none"
// is a missing side.
func ParseQuote(text string) (market.Quote, error) {
	w := Split(text)
	q, err := w.Quote()
	if err == nil && !w.Empty() {
		err = fmt.Errorf("the quote should end before %q", w.Rest())
	}
	return Sized(q), err
}

// Quote reads BID x ASK, each a Level.
func (w *Words) Quote() (q market.Quote, err error) {
	if q.Bid, err = w.Level("the bid"); err != nil {
		return q, err
	}
	if !w.Take("x", "×") {
		return q, errors.New(`a quote has an x between its bid and its offer, as in "10.00 x 10.01" or "500 @ 10.00 x none"`)
	}
	q.Ask, err = w.Level("the offer")
	return q, err
}

// Level reads [SIZE @] PRICE, or "none". A size left out is zero.
func (w *Words) Level(what string) (l market.Level, err error) {
	if len(w.rest) < 2 || w.rest[1] != "@" {
		l.Price, err = w.PriceOrNone(what)
		return l, err
	}
	if l.Size, err = w.Quantity(what + "'s size"); err != nil {
		return l, err
	}
	if l.Size == 0 {
		return l, fmt.Errorf(`%s has no size; write "none" for a missing side`, what)
	}
	w.Next()
	l.Price, err = w.Price(what)
	return l, err
}

// PriceOrNone reads a price, or "none" as no price.
func (w *Words) PriceOrNone(what string) (market.Price, error) {
	if w.Take("none") {
		return 0, nil
	}
	return w.Price(what)
}

// Sized gives the default size to the sides that have only a price.
func Sized(q market.Quote) market.Quote {
	for _, l := range []*market.Level{&q.Bid, &q.Ask} {
		if l.Price != 0 && l.Size == 0 {
			l.Size = defaultQuoteSize
		}
	}
	return q
}

// FormatQuote writes what Words.Quote reads.
func FormatQuote(q market.Quote) string {
	var sides []string
	for _, l := range []market.Level{q.Bid, q.Ask} {
		switch {
		case l.Price == 0:
			sides = append(sides, "none")
		case l.Size == 0:
			sides = append(sides, l.Price.String())
		default:
			sides = append(sides, fmt.Sprint(l.Size, " @ ", l.Price))
		}
	}
	return strings.Join(sides, " x ")
}
